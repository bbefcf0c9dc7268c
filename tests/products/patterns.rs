//! Operands, from a seed.

use rand::{Rng, SeedableRng, rngs::SmallRng};

pub fn random(len: usize, seed: u64) -> Vec<u64> {
    let mut rng = SmallRng::seed_from_u64(seed);
    (0..len).map(|_| rng.random()).collect()
}

/// Alternating runs of zeros and ones, from a bit to the whole length long.
pub fn runs(len: usize, seed: u64) -> Vec<u64> {
    let (mut rng, mut limbs) = (SmallRng::seed_from_u64(seed), vec![0u64; len]);
    let longest = (64 * len).max(1) >> rng.random_range(0..6);
    let (mut bit, mut fill) = (0, if rng.random() { !0 } else { 0 });
    while bit < 64 * len {
        let end = (bit + rng.random_range(1..=longest)).min(64 * len);
        limbs[bit / 64] = limbs[bit / 64] & !(!0 << (bit % 64)) | fill << (bit % 64);
        limbs[bit / 64 + 1..end.div_ceil(64)].fill(fill);
        (bit, fill) = (end, !fill);
    }
    limbs
}

pub fn ones(len: usize) -> Vec<u64> {
    vec![!0; len]
}

pub fn top_bit(len: usize) -> Vec<u64> {
    [vec![0; len - 1], vec![1 << 63]].concat()
}

/// Random below, and zero above.
pub fn low_half(len: usize, seed: u64) -> Vec<u64> {
    [random(len / 2, seed), vec![0; len - len / 2]].concat()
}

/// Digits of `width` bits that cycle through `digits`.
pub fn repeated(len: usize, width: usize, digits: &[u64]) -> Vec<u64> {
    let bit = |i: usize| digits[i / width % digits.len()] >> (i % width) & 1;
    (0..len).map(|limb| (0..64).map(|i| bit(64 * limb + i) << i).sum()).collect()
}

/// Numbers of exactly so many limbs, with top limbs of every size.
pub fn assorted(len: usize, seed: u64) -> Vec<Vec<u64>> {
    let with_top = |mut x: Vec<u64>, top: u64| {
        x[len - 1] = top.max(1);
        x
    };
    let top = random(1, seed)[0];
    vec![
        with_top(random(len, seed), top),
        with_top(random(len, !seed), top >> (seed % 64)),
        with_top(runs(len, seed), runs(1, seed)[0]),
        with_top(vec![0; len], 1 << (seed % 64)),
        with_top(ones(len), !0 >> (seed % 3 * 31)),
    ]
}
