//! x mod d, as Σ x[i]·(B^i mod d). Horner's rule takes each block's sum into the next as if it were limbs.

use super::vectors::residues_on_vectors;
use super::{directly_divided_limbs, hensel_step};
use crate::arch::{Cpu, add_product, divide_wide, divides_quickly};
use crate::limb::{Dot, LimbDivisor, limb_inverse};

/// The limbs of a block.
const BLOCK: usize = 4;
/// Below this, the sum of a block has two limbs.
const NARROW: u64 = u64::MAX / (BLOCK as u64 + 2);
/// From so many limbs, vectors repay their weights.
const VECTOR_LIMBS: usize = 176;

/// A divisor d, and B^i modulo d.
pub(super) struct Powers {
    pub d: u64,
    /// Unless the CPU's own division is quick.
    reciprocal: Option<LimbDivisor>,
    /// For i from 1 to `BLOCK` + 2, at place i − 1.
    pub powers: [u64; BLOCK + 2],
}

impl Powers {
    #[inline(always)]
    pub fn new(d: u64) -> Self {
        let reciprocal = (!divides_quickly()).then(|| LimbDivisor::new(d));
        let mut this = Self { d, reciprocal, powers: [0; BLOCK + 2] };
        this.powers[0] = this.reduce(d.wrapping_neg().into());
        for i in 1..BLOCK + 1 + usize::from(d >= NARROW) {
            this.powers[i] = this.product(this.powers[i / 2], this.powers[(i - 1) / 2]);
        }
        this
    }

    /// x mod d, for x < B·d.
    #[inline(always)]
    pub fn reduce(&self, x: u128) -> u64 {
        match self.reciprocal {
            None => divide_wide((x >> 64) as u64, x as u64, self.d).1,
            Some(divisor) => {
                let x = x << (divisor.shift % 64);
                divisor.step((x >> 64) as u64, x as u64).1 >> divisor.shift
            }
        }
    }

    /// x·y mod d, where one of the two is below d.
    #[inline(always)]
    pub fn product(&self, x: u64, y: u64) -> u64 {
        self.reduce(u128::from(x) * u128::from(y))
    }

    /// The least residue of above·B^n + x, for n the length of `x`.
    #[inline(always)]
    pub fn residue(&self, above: u64, x: &[u64]) -> u64 {
        // Each of these steps leaves at most (B − 1)·d.
        let lower = |high: u64, low: u64| add_product(low.into(), high, self.powers[0]);
        let (blocks, top) = x.as_chunks();
        let mut sum = Dot { low: above.into(), top: 0 };
        if !top.is_empty() {
            let mut block = [0; BLOCK];
            (0..BLOCK).for_each(|i| {
                block[i] = top.get(i).copied().unwrap_or(if i == top.len() { above } else { 0 })
            });
            sum = self.fold::<false>(Dot::default(), &[block]);
        }
        if self.d < NARROW {
            sum = self.fold::<true>(sum, blocks);
        } else {
            sum = self.fold::<false>(sum, blocks);
            let high = self.reduce(u128::from(sum.top) << 64 | sum.low >> 64);
            sum.low = u128::from(high) << 64 | u128::from(sum.low as u64);
        }
        self.reduce(lower((sum.low >> 64) as u64, sum.low as u64))
    }

    #[inline(always)]
    fn fold<const IS_NARROW: bool>(&self, mut above: Dot, x: &[[u64; BLOCK]]) -> Dot {
        for block in x.iter().rev() {
            let mut sum = Dot { low: block[0].into(), top: 0 };
            let mut add = |x, power| match IS_NARROW {
                true => sum.low = add_product(sum.low, x, power),
                false => sum.add(x, power),
            };
            (1..BLOCK).for_each(|i| add(block[i], self.powers[i - 1]));
            add(above.low as u64, self.powers[BLOCK - 1]);
            add((above.low >> 64) as u64, self.powers[BLOCK]);
            if !IS_NARROW {
                add(above.top, self.powers[BLOCK + 1]);
            }
            above = sum;
        }
        above
    }
}

/// For each of N parts, the remainder of all the limbs from its first one up. All but the top one have
/// `len` limbs, a multiple of 16 if there are enough for vectors.
#[inline(always)]
pub(super) fn remainders_of_parts<const N: usize>(
    cpu: Cpu,
    x: &[u64],
    len: usize,
    d: u64,
) -> [u64; N] {
    let (powers, mut remainders) = (Powers::new(d), [0; N]);
    // A narrow divisor of over 32 bits costs vectors as much as a wide one, and limbs far less.
    let times = if (1 << 32..NARROW).contains(&d) { 3 } else { N.div_ceil(2) };
    if x.len() >= VECTOR_LIMBS * times && residues_on_vectors(cpu, &powers, x, len, &mut remainders)
    {
        return remainders;
    }
    let (mut above, mut x) = (0, x);
    for (part, remainder) in remainders.iter_mut().enumerate().rev() {
        let limbs;
        (x, limbs) = x.split_at(part * len);
        above = powers.residue(above, limbs);
        *remainder = above;
    }
    remainders
}

/// The limbs of each of so many parts but the top one, which has what is left over as well.
#[inline(always)]
pub(super) fn part_limbs(n: usize, parts: usize) -> usize {
    let unit = if n >= VECTOR_LIMBS * parts.div_ceil(2) { 16 } else { BLOCK };
    n / parts / unit * unit
}

/// x mod d, for d > 0.
#[inline(always)]
pub fn remainder_by_limb(cpu: Cpu, x: &[u64], d: u64) -> u64 {
    #[inline(never)]
    fn long(cpu: Cpu, x: &[u64], d: u64) -> u64 {
        remainders_of_parts::<1>(cpu, x, 0, d)[0]
    }
    match x.len() {
        n if n <= directly_divided_limbs()[1] => remainder_directly(x, d),
        ..VECTOR_LIMBS => Powers::new(d).residue(0, x),
        _ => long(cpu, x, d),
    }
}

/// As `remainder_by_limb`, by the CPU's own division.
#[inline(always)]
pub fn remainder_directly(x: &[u64], d: u64) -> u64 {
    let (r, rest) = match x {
        [rest @ .., top] if *top < d => (*top, rest),
        _ => (0, x),
    };
    rest.iter().rfold(r, |r, &limb| divide_wide(r, limb, d).1)
}

/// (c − x)/B^n modulo an odd d, for n the length of `x`. It is below d if c is, and else at most d.
#[inline]
pub fn hensel_remainder(cpu: Cpu, x: &[u64], d: u64, c: u64) -> u64 {
    if x.len() < 32 || c >= d {
        return hensel_remainder_limb_by_limb(x, d, c);
    }
    let inverse = limb_inverse(d);
    // Montgomery's product, which divides by B once more. The power is B^(1 − m), as m grows to n.
    let modulo = |(difference, is_negative): (u64, bool)| {
        difference.wrapping_add(d * u64::from(is_negative))
    };
    let product = |x: u64, y: u64| {
        let (low, high) = x.carrying_mul(y, 0);
        modulo(high.overflowing_sub(hensel_step(low, 0, d, inverse).1))
    };
    let power = (0..x.len().ilog2()).rfold(1, |power, bit| {
        // The square is B^(1 − 2m), and a product by 1 makes it B^(1 − (2m + 1)).
        let square = product(power, power);
        if x.len() >> bit & 1 == 1 { product(square, 1) } else { square }
    });
    product(modulo(c.overflowing_sub(remainder_by_limb(cpu, x, d))), power)
}

/// As `hensel_remainder`, in one chain of Hensel's steps.
#[inline(always)]
pub fn hensel_remainder_limb_by_limb(x: &[u64], d: u64, c: u64) -> u64 {
    let inverse = limb_inverse(d);
    x.iter().fold(c, |borrow, &limb| hensel_step(limb, borrow, d, inverse).1)
}
