//! Chooses the primes, the digit width and the layout of a transform. Integer arithmetic only:
//! it runs in the host's floating-point state.

use super::crt::Spill;
use super::grid::{RUN, stride};
use super::primes::{MAX_DIGIT_BITS, PRIMES, RootWords, TABLE_LEN, min_digit_bits, product_bits};
use crate::limb::Shape;

/// How a product is laid out for the number-theoretic transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NttPlan {
    /// The product's shape.
    pub shape: Shape,
    /// Whether the product is wanted only modulo B^an + 1, for which no zeros need follow it.
    pub is_negacyclic: bool,
    /// How many primes: 3 or 4.
    pub primes: usize,
    /// The bits of a digit. A coefficient has two.
    pub digit_bits: u32,
    /// The long operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
    /// The rows that a whole block's product fills.
    pub rows: usize,
    /// Coefficients in a row: a power of two.
    pub row_len: usize,
}

impl NttPlan {
    /// The primes, in the order of their use.
    pub const PRIMES: [u64; 4] = PRIMES;

    /// The longest short operand, in limbs, whose products so many primes determine.
    ///
    /// A coefficient has two digits, so a term of the convolution is below 2^(4·digit_bits), and
    /// there are as many terms as the short operand has coefficients.
    #[inline]
    pub fn max_short_limbs(primes: usize, digit_bits: u32) -> usize {
        // Leaving out high bits of the quotient only makes the bound stricter.
        let terms = product_bits(primes, 4 * digit_bits) % (1 << 56);
        terms as usize * digit_bits as usize / 32
    }

    /// The cheapest plan. Four primes are enough for any shape within the library's limit.
    pub fn new(shape: Shape) -> Self {
        Self::candidates(shape).min_by_key(Self::cost).expect("four primes suffice")
    }

    /// Every plan worth considering. All of them are exact.
    pub fn candidates(shape: Shape) -> impl Iterator<Item = Self> {
        [3, 4].into_iter().filter_map(move |primes| Self::widest(shape, primes)).flat_map(
            move |whole| {
                let short = whole.coefficients(shape.bn);
                // Blocks whose products just fill a transform, as long as there are two or more.
                let lens =
                    (1..5).map(move |doublings| short.next_power_of_two().max(RUN) << doublings);
                let longest =
                    lens.map(move |len| (len + 1 - short) * whole.digit_bits as usize / 32);
                let blocked = longest.take_while(move |&limbs| limbs < shape.an && !shape.square);
                let even = blocked
                    .map(move |limbs| whole.in_blocks(shape.an.div_ceil(shape.an.div_ceil(limbs))));
                std::iter::once(whole).chain(even)
            },
        )
    }

    /// The plan for products modulo B^n + 1, for the least n ≥ `limbs` that a transform fills.
    pub fn negacyclic(limbs: usize, square: bool) -> Self {
        let shortest = (limbs.next_power_of_two() / 2).max(RUN);
        let plans = [(shortest, 3), (shortest, 4), (2 * shortest, 3), (2 * shortest, 4)].map(
            |(len, primes)| {
                let digit_bits = (32 * limbs).div_ceil(len).max(min_digit_bits(primes) as usize);
                let n = len / 32 * digit_bits;
                let shape = Shape { an: n, bn: n, square };
                Self {
                    shape,
                    is_negacyclic: true,
                    primes,
                    digit_bits: digit_bits as u32,
                    block_limbs: n,
                    rows: 0,
                    row_len: 0,
                }
            },
        );
        let plan = plans.into_iter().find(Self::is_exact).expect("four primes suffice");
        plan.in_blocks(plan.shape.an)
    }

    /// Whether the primes determine every coefficient. Signs double a coefficient's range.
    pub fn is_exact(&self) -> bool {
        (min_digit_bits(self.primes)..=MAX_DIGIT_BITS).contains(&self.digit_bits)
            && self.shape.bn << u32::from(self.is_negacyclic)
                <= Self::max_short_limbs(self.primes, self.digit_bits)
    }

    /// The limbs that `run` writes. A negacyclic product is only congruent to the true one.
    pub fn result_limbs(&self) -> usize {
        if self.is_negacyclic { self.shape.an + size_of::<Spill>() / 8 } else { self.shape.limbs() }
    }

    /// The plan with the widest digits that so many primes allow.
    fn widest(shape: Shape, primes: usize) -> Option<Self> {
        // A term takes four digits and the count of terms about as many bits as the length.
        let estimate = (50 * primes as u32 + 1).saturating_sub(shape.bn.ilog2()) / 4;
        let mut widths = (min_digit_bits(primes)..=estimate.min(MAX_DIGIT_BITS)).rev();
        let digit_bits = widths.find(|&bits| shape.bn <= Self::max_short_limbs(primes, bits))?;
        Some(
            Self {
                shape,
                is_negacyclic: false,
                primes,
                digit_bits,
                block_limbs: 0,
                rows: 0,
                row_len: 0,
            }
            .in_blocks(shape.an),
        )
    }

    fn in_blocks(self, block_limbs: usize) -> Self {
        let len = self.product_coefficients(block_limbs);
        let levels = len.next_power_of_two().ilog2();
        // More rows follow the length more closely, and fewer keep a strip in a nearer cache.
        let row_levels = match levels {
            ..=17 => 5,
            18..=22 => 6,
            _ => 7,
        };
        let row_len = (1 << levels.saturating_sub(row_levels)).max(RUN);
        Self { block_limbs, row_len, rows: len.div_ceil(row_len), ..self }
    }

    /// Estimated time, in units of one level on one coefficient.
    fn cost(&self) -> usize {
        let (len, full_len) =
            (self.rows * self.row_len, self.rows.next_power_of_two() * self.row_len);
        let levels = full_len.ilog2() as usize;
        let transform = len * (levels + 1 + levels.saturating_sub(14) / 2) + (full_len - len) + 256;
        let transforms = 2 * self.blocks() + usize::from(!self.shape.square);
        self.primes * (transforms * transform + self.blocks() * len * (4 + self.primes))
    }

    /// How many blocks the long operand goes through in.
    pub fn blocks(&self) -> usize {
        self.shape.an.div_ceil(self.block_limbs)
    }

    fn coefficients(&self, limbs: usize) -> usize {
        (32 * limbs).div_ceil(self.digit_bits as usize)
    }

    /// How many coefficients the product of a block of `limbs` has.
    pub fn product_coefficients(&self, limbs: usize) -> usize {
        let spread = if self.is_negacyclic { 0 } else { self.coefficients(self.shape.bn) - 1 };
        self.coefficients(limbs) + spread
    }

    /// The node at the top of the transform: x^len + 1, or x^len − 1.
    pub(super) fn top_node(&self) -> usize {
        self.is_negacyclic.into()
    }

    /// The columns that go down the rows together.
    pub(super) fn strip_len(&self) -> usize {
        self.row_len.min(8 * RUN)
    }

    /// How many transforms of the short operand are held at once: one serves each prime in turn,
    /// unless later blocks need them all.
    pub(super) fn short_transforms(&self) -> usize {
        match (self.shape.square, self.blocks()) {
            (true, _) => 0,
            (false, 1) => 1,
            (false, _) => self.primes,
        }
    }

    pub(super) fn transform_words(&self) -> usize {
        self.rows * stride(self.row_len)
    }

    pub(super) fn strip_words(&self) -> usize {
        self.rows.next_power_of_two() * stride(self.strip_len())
    }

    /// The working area, which holds strips, then roots, then strips and spills.
    pub(super) fn work_words(&self) -> usize {
        let roots = if (self.rows * self.row_len) << u32::from(self.is_negacyclic) > 4 * TABLE_LEN {
            2 * size_of::<RootWords>() / 8
        } else {
            0
        };
        roots.max(self.primes * self.strip_words() + self.rows * size_of::<Spill>() / 8)
    }

    pub(super) fn overlap_words(&self) -> usize {
        if self.blocks() > 1 { self.shape.bn } else { 0 }
    }

    /// Limbs of scratch.
    pub fn scratch_limbs(&self) -> usize {
        (self.primes + self.short_transforms()) * self.transform_words()
            + self.work_words()
            + self.overlap_words()
    }
}
