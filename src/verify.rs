//! `FASTMPN_VERIFY`: checks a product modulo a random prime, to catch faults of the hardware.
//!
//! One flipped bit always shows. Any other fault goes unseen only if the prime, one of 2^39,
//! divides the error.

use crate::arch::{Cpu, Field, Modulus, Simd, SimdTask, kernel};
use crate::host::team;
use crate::limb::{Crew, as_bytes, window};
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// With a shorter operand than this, reading the numbers once more would cost over 5%.
pub const MIN_LIMBS: usize = 10_000;

/// The limbs that a thread takes at a time.
const PART_LIMBS: usize = 3 << 16;

/// A prime, drawn at random.
#[derive(Clone, Copy, Debug)]
pub struct Verifier {
    modulus: Modulus,
}

impl Verifier {
    /// Among the primes that the vector arithmetic takes.
    pub fn random() -> Self {
        let random = RandomState::new();
        let mut candidates = (0u64..)
            .map(|i| Modulus::new((1 << 50) - 1 - 2 * (random.hash_one(i) % ((1 << 50) / 101))));
        Self { modulus: candidates.find(is_prime).expect("there are primes") }
    }

    /// The prime.
    pub fn prime(self) -> u64 {
        self.modulus.p
    }

    /// The residue that the product of two numbers with these residues has.
    pub fn product(self, x: u64, y: u64) -> u64 {
        self.modulus.mul(x, y)
    }

    /// The number modulo the prime.
    pub fn residue(self, crew: Crew, limbs: &[u64]) -> u64 {
        let (modulus, sum) = (&self.modulus, AtomicU64::new(0));
        team::for_each(crew.threads, limbs.chunks(PART_LIMBS).enumerate(), |(i, part)| {
            let term = modulus.mul(
                residue(crew.cpu, modulus, part),
                modulus.pow(2, 64 * (i * PART_LIMBS) as u64),
            );
            let _ = sum.fetch_update(Relaxed, Relaxed, |sum| Some((sum + term) % modulus.p));
        });
        sum.into_inner()
    }
}

/// Miller–Rabin, on bases that decide every number below 3.8·10^18.
fn is_prime(modulus: &Modulus) -> bool {
    let (p, twos) = (modulus.p, (modulus.p - 1).trailing_zeros());
    [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
        let first = modulus.pow(base, p >> twos);
        first == 1
            || std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)))
                .take(twos as usize)
                .any(|x| x == p - 1)
    })
}

/// Horner's rule, on digits of `bits` from the top one down.
fn horner(modulus: &Modulus, bits: u32, digits: impl Iterator<Item = u64>) -> u64 {
    digits.fold(0, |sum, digit| {
        ((u128::from(sum) << bits | u128::from(digit)) % u128::from(modulus.p)) as u64
    })
}

fn residue(cpu: Cpu, modulus: &Modulus, limbs: &[u64]) -> u64 {
    cpu.vectorize(Residue { modulus, limbs })
        .unwrap_or_else(|| horner(modulus, 64, limbs.iter().rev().copied()))
}

struct Residue<'a> {
    modulus: &'a Modulus,
    limbs: &'a [u64],
}

impl SimdTask for Residue<'_> {
    type Output = u64;

    /// Each lane of four vectors follows Horner's rule on every 4·`LANES`-th digit.
    fn run<S: Simd>(self, simd: S) -> u64 {
        const BITS: u32 = 48;
        let (Self { modulus, limbs }, step) = (self, 2 * S::LANES * BITS as usize / 8);
        let radix = modulus.encode(modulus.pow(2, 16 * step as u64), S::ROOT_FORMAT);
        let lanes = kernel!(simd, {
            let mut lanes = [0; 32];
            let (f, splitter, bytes) = (simd.field(modulus), simd.splitter(BITS), as_bytes(limbs));
            let (radix, mut sums) = (simd.splat_root(radix), [[simd.splat(0); 2]; 2]);
            for start in (0..bytes.len()).step_by(2 * step).rev() {
                for half in 0..2 {
                    let (at, mut room) = (start + half * step, None);
                    let later = bytes.as_ptr().wrapping_add(at.saturating_sub(2048));
                    simd.prefetch_words(later.cast(), 2 * S::LANES);
                    let digits = simd.split(splitter, window(bytes, at, &mut room));
                    for parity in 0..2 {
                        sums[half][parity] =
                            f.add(f.mul(sums[half][parity], radix), digits[parity]);
                    }
                }
            }
            let one = simd.splat_root(modulus.encode(1, S::ROOT_FORMAT));
            for (half, [even, odd]) in sums.into_iter().enumerate() {
                let (even, odd) = (f.canonical(f.mul(even, one)), f.canonical(f.mul(odd, one)));
                simd.interleave(
                    simd.to_integers(even),
                    simd.to_integers(odd),
                    &mut lanes[2 * S::LANES * half..],
                );
            }
            lanes
        });
        let shifted = |sum| horner(modulus, BITS, [sum, 0].into_iter());
        lanes[..4 * S::LANES]
            .iter()
            .rev()
            .fold(0, |sum, &lane| (shifted(sum) + lane as u64) % modulus.p)
    }
}
