//! Chooses the primes, the digit width and the layout of a transform. Integer arithmetic only:
//! it runs in the host's floating-point state.

use super::crt::Spill;
use super::family::Family;
use super::grid::{RUN, stride};
use super::primes::{MAX_DIGIT_BITS, RootWords, TABLE_LEN, min_digit_bits};
use crate::limb::{Shape, limbs_for};

/// The longest transform that one thread takes whole. Signals wait for it: about 20 ms.
const MAX_WHOLE_WORDS: usize = 1 << 21;

/// How many of a transform's levels run down the columns. More rows follow the length more closely,
/// and fewer keep a strip in a nearer cache. Each thread of a team has a few.
pub(super) fn row_levels(levels: u32, threads: usize) -> u32 {
    let alone = match levels {
        ..=15 => 5,
        16..=22 => 6,
        _ => 7,
    };
    alone.max(threads.next_power_of_two().ilog2() + 2).min(TABLE_LEN.ilog2() - 1)
}

pub(super) const MAX_STRIP_LEN: usize = 8 * RUN;

/// A strip and the next share the second-level cache. Rows that come from far memory want longer
/// runs all the same. Each thread of a team has several strips, so that all finish together.
pub(super) fn strip_len(row_len: usize, threads: usize) -> usize {
    let levels = if threads > 1 { threads.next_power_of_two().ilog2() + 3 } else { 0 };
    (row_len >> levels).clamp(RUN, if row_len < 1 << 16 { 4 * RUN } else { MAX_STRIP_LEN })
}

/// Of the first `len` values of a transform of `full_len`.
pub(super) fn transform_cost(len: usize, full_len: usize, threads: usize) -> usize {
    let (levels, fixed) =
        (full_len.ilog2() as usize, if threads > 1 { 16_384 * threads } else { 256 });
    len * (levels + 1 + levels.saturating_sub(14) / 2) + (full_len - len) + fixed
}

/// How a product is laid out for the number-theoretic transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NttPlan {
    /// The product's shape.
    pub shape: Shape,
    /// Whether the product is wanted only modulo B^an + 1, for which no zeros need follow it.
    pub is_negacyclic: bool,
    /// Whether the second operand's transforms are kept outside the scratch, for many products.
    pub is_stored: bool,
    /// How many threads share it.
    pub threads: usize,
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
    /// The columns that go down the rows together: a power of two.
    pub strip_len: usize,
}

impl NttPlan {
    /// The longest short operand, in limbs, whose products so many primes determine.
    ///
    /// A coefficient has two digits, so a term of the convolution is below 2^(4·digit_bits), and
    /// there are as many terms as the short operand has coefficients.
    #[inline]
    pub fn max_short_limbs(primes: usize, digit_bits: u32) -> usize {
        // Leaving out high bits of the quotient only makes the bound stricter.
        let terms = Family::Long.product_bits(primes, 4 * digit_bits) % (1 << 56);
        terms as usize * digit_bits as usize / 32
    }

    /// Whether the primes determine every coefficient. Signs double a coefficient's range.
    pub fn is_exact(&self) -> bool {
        (min_digit_bits(self.primes)..=MAX_DIGIT_BITS).contains(&self.digit_bits)
            && self.shape.bn << u32::from(self.is_negacyclic)
                <= Self::max_short_limbs(self.primes, self.digit_bits)
    }

    /// The cheapest plan. Four primes are enough for any shape within the library's limit.
    pub fn new(shape: Shape, threads: usize) -> Self {
        Self::candidates(shape, threads).min_by_key(Self::cost).expect("four primes suffice")
    }

    /// The cheapest plan for a stored second operand, which may be the longer.
    pub fn stored(shape: Shape, threads: usize) -> Self {
        let plans = Self::candidates(shape, threads).map(|plan| Self { is_stored: true, ..plan });
        plans.min_by_key(Self::cost).expect("four primes suffice")
    }

    /// The cheapest plan that takes no more scratch than `limit`, in narrow strips if need be; or
    /// else the one that takes least.
    pub fn within(shape: Shape, threads: usize, limit: usize) -> Self {
        let plans = Self::candidates(shape, threads)
            .flat_map(|plan| [plan, Self { strip_len: RUN, ..plan }]);
        plans
            .min_by_key(|plan| (plan.scratch_limbs().max(limit), plan.cost()))
            .expect("four primes suffice")
    }

    /// Every plan worth considering. All of them are exact.
    pub fn candidates(shape: Shape, threads: usize) -> impl Iterator<Item = Self> {
        [3, 4].into_iter().filter_map(move |primes| Self::widest(shape, threads, primes)).flat_map(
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
                std::iter::once(whole.in_blocks(shape.an)).chain(even)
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
                Self {
                    is_negacyclic: true,
                    ..Self::without_layout(
                        Shape { an: n, bn: n, square },
                        1,
                        primes,
                        digit_bits as u32,
                    )
                }
            },
        );
        let plan = plans.into_iter().find(Self::is_exact).expect("four primes suffice");
        plan.in_blocks(plan.shape.an)
    }

    fn without_layout(shape: Shape, threads: usize, primes: usize, digit_bits: u32) -> Self {
        Self {
            shape,
            is_negacyclic: false,
            is_stored: false,
            threads,
            primes,
            digit_bits,
            block_limbs: 0,
            rows: 0,
            row_len: 0,
            strip_len: 0,
        }
    }

    /// The widest digits that so many primes allow.
    fn widest(shape: Shape, threads: usize, primes: usize) -> Option<Self> {
        // A term takes four digits and the count of terms about as many bits as the length.
        let estimate = (50 * primes as u32 + 1).saturating_sub(shape.bn.ilog2()) / 4;
        let widths = (min_digit_bits(primes)..=estimate.min(MAX_DIGIT_BITS)).rev();
        widths.map(|bits| Self::without_layout(shape, threads, primes, bits)).find(Self::is_exact)
    }

    fn in_blocks(self, block_limbs: usize) -> Self {
        let len = self.product_coefficients(block_limbs);
        let levels = len.next_power_of_two().ilog2();
        let row_len = (1 << levels.saturating_sub(row_levels(levels, self.threads))).max(RUN);
        let strip_len = strip_len(row_len, self.threads);
        Self { block_limbs, row_len, strip_len, rows: len.div_ceil(row_len), ..self }
    }

    /// Estimated time, in units of one level on one coefficient.
    pub fn cost(&self) -> usize {
        let len = self.rows * self.row_len;
        let transform =
            transform_cost(len, self.rows.next_power_of_two() * self.row_len, self.threads);
        let transforms = 2 * self.blocks() + usize::from(self.transforms_second());
        // A prime that a small team must share takes about a quarter longer.
        let quarters = if self.whole_primes() > 0 {
            5 * self.primes - self.whole_primes()
        } else {
            4 * self.primes
        };
        quarters * (transforms * transform + self.blocks() * len * (4 + self.primes))
    }

    /// How many blocks the long operand goes through in.
    pub fn blocks(&self) -> usize {
        if self.block_limbs == self.shape.an { 1 } else { self.shape.an.div_ceil(self.block_limbs) }
    }

    fn coefficients(&self, limbs: usize) -> usize {
        (32 * limbs).div_ceil(self.digit_bits as usize)
    }

    /// How many coefficients the product of a block of `limbs` has.
    pub(super) fn product_coefficients(&self, limbs: usize) -> usize {
        let spread = if self.is_negacyclic { 0 } else { self.coefficients(self.shape.bn) - 1 };
        self.coefficients(limbs) + spread
    }

    /// The limbs that `run` writes. A negacyclic product is only congruent to the true one.
    pub fn result_limbs(&self) -> usize {
        if self.is_negacyclic { self.shape.an + limbs_for::<Spill>(1) } else { self.shape.limbs() }
    }

    /// The node at the top of the transform: x^len + 1, or x^len − 1.
    pub(super) fn top_node(&self) -> usize {
        self.is_negacyclic.into()
    }

    pub(super) fn strips(&self) -> usize {
        self.row_len >> self.strip_len.ilog2()
    }

    /// How many of the primes go whole to one thread each. Sharing a prime moves its transforms
    /// from one core's cache to another's and back, which matters while they fit the caches.
    pub(super) fn whole_primes(&self) -> usize {
        let pays =
            self.threads > 1 && self.blocks() == 1 && self.transform_words() <= MAX_WHOLE_WORDS;
        if pays { self.primes / self.threads * self.threads } else { 0 }
    }

    fn transforms_second(&self) -> bool {
        !self.shape.square && !self.is_stored
    }

    /// The limbs of a stored operand's transforms.
    pub fn stored_limbs(&self) -> usize {
        self.primes * self.transform_words()
    }

    /// Whether the result's area holds a transform of the short operand until it is written.
    pub(super) fn borrows_result(&self) -> bool {
        self.transforms_second()
            && self.blocks() == 1
            && self.transform_words() + 7 <= self.result_limbs()
    }

    /// How many transforms of the short operand the scratch holds. One serves each prime in turn,
    /// unless later blocks need them all.
    pub(super) fn short_transforms(&self) -> usize {
        let at_once = match (!self.transforms_second(), self.blocks(), self.whole_primes()) {
            (true, ..) => 0,
            (false, 1, 0) => 1,
            (false, 1, _) => self.threads,
            (false, ..) => self.primes,
        };
        at_once - usize::from(self.borrows_result())
    }

    pub(super) fn transform_words(&self) -> usize {
        self.rows * stride(self.row_len)
    }

    pub(super) fn strip_words(&self) -> usize {
        self.rows.next_power_of_two() * stride(self.strip_len)
    }

    /// A thread's working area, which holds a strip, then roots, then a strip for each prime.
    pub(super) fn seat_words(&self) -> usize {
        let outgrows_table = (self.rows * self.row_len) << self.top_node() > 4 * TABLE_LEN;
        (self.primes * self.strip_words()).max(if outgrows_table {
            limbs_for::<RootWords>(2)
        } else {
            0
        })
    }

    pub(super) fn spill_words(&self) -> usize {
        limbs_for::<Spill>(self.rows * self.strips())
    }

    pub(super) fn overlap_words(&self) -> usize {
        if self.blocks() > 1 { self.shape.bn } else { 0 }
    }

    /// Limbs of scratch, root tables included.
    pub fn scratch_limbs(&self) -> usize {
        let transforms = (self.primes + self.short_transforms()) * self.transform_words();
        let seats = self.threads * self.seat_words() + limbs_for::<&[u64]>(self.threads);
        transforms + seats + self.spill_words() + self.overlap_words()
    }
}
