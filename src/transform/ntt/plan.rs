//! A product's layout: its bound, its grid and its scratch.
//!
//! A truncated transform costs most just past a power of two. So a product that is a little too long
//! for one is taken in it all the same, modulo B^n − 1, and its low limbs tell what has wrapped round.

use super::crt::Spill;
use super::driver::Layout;
use super::family::Family;
use super::grid::stride;
use super::primes::{RootWords, TABLE_LEN};
use crate::limb::{Shape, Wrap};
use crate::scratch::limbs_for;
use crate::transform::Wraparound;

/// The longest transform that one thread takes whole. Signals wait for it: about 20 ms.
const MAX_WHOLE_WORDS: usize = 1 << 21;

/// From so many words of transforms, few of them are still in a cache when their turn comes.
const FAR_WORDS: usize = 5 << 19;

/// How a product is laid out for the number-theoretic transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NttPlan {
    /// The product's shape.
    pub shape: Shape,
    /// Whether the second operand's transforms are kept outside the scratch, for many products.
    pub is_stored: bool,
    /// How many threads share it.
    pub threads: usize,
    /// The primes, which the instruction set decides.
    pub family: Family,
    /// How many of them: 3 or 4.
    pub primes: usize,
    /// The bits of a digit. A coefficient has two.
    pub digit_bits: u32,
    /// The long operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
    /// The rows that a whole block's product fills. A power of two may be too few for one block.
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
    pub fn max_short_limbs(family: Family, primes: usize, digit_bits: u32) -> usize {
        Self::max_terms(family, primes, digit_bits) * digit_bits as usize / 32
    }

    /// How many products of two coefficients are sure to add up to less than the primes' product.
    #[inline]
    fn max_terms(family: Family, primes: usize, digit_bits: u32) -> usize {
        // Leaving out high bits of the quotient only makes the bound stricter.
        let terms = (family.product_bits(primes, 4 * digit_bits) % (1 << 56)) as usize;
        // The explicit Chinese remainder theorem only estimates the multiple of that product.
        if family == Family::Proth { terms * 63 / 64 } else { terms }
    }

    /// Whether the primes determine every coefficient of a sum of so many products.
    pub fn holds_sum(&self, products: usize) -> bool {
        products * self.coefficients(self.shape.bn)
            <= Self::max_terms(self.family, self.primes, self.digit_bits)
    }

    /// Whether the primes determine every coefficient.
    pub fn is_exact(&self) -> bool {
        self.family.counts().contains(&self.primes)
            && self.family.digit_bits(self.primes).contains(&self.digit_bits)
            && self.shape.bn <= Self::max_short_limbs(self.family, self.primes, self.digit_bits)
    }

    /// How many blocks the long operand goes through in.
    pub fn blocks(&self) -> usize {
        if self.block_limbs == self.shape.an { 1 } else { self.shape.an.div_ceil(self.block_limbs) }
    }

    /// The bits of the primes' product, rounded up.
    pub fn modulus_bits(&self) -> usize {
        self.family.product_bit_length(self.primes)
    }

    pub(super) fn coefficients(&self, limbs: usize) -> usize {
        (32 * limbs).div_ceil(self.digit_bits as usize)
    }

    /// How many coefficients the product of a block of `limbs` has.
    pub(super) fn product_coefficients(&self, limbs: usize) -> usize {
        self.coefficients(limbs) + self.coefficients(self.shape.bn) - 1
    }

    /// What wraps round, when the first operand has `an` limbs.
    pub fn wraparound(&self, an: usize) -> Wraparound {
        let (an, len) = (an.min(self.block_limbs), self.rows * self.row_len);
        let ring_limbs = len / 32 * self.digit_bits as usize;
        let wraps = self.product_coefficients(an) > len;
        let low_limbs = if wraps { an + self.shape.bn + 1 - ring_limbs } else { 0 };
        Wraparound { wrap: Wrap::Mersenne, ring_limbs, low_limbs }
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

    /// Whether the first phase writes past the caches.
    pub fn is_past_caches(&self) -> bool {
        self.primes * self.transform_words() >= FAR_WORDS
    }

    pub(super) fn transforms_second(&self) -> bool {
        !self.shape.square && !self.is_stored
    }

    /// Whether the result's area holds a transform of the short operand until it is written.
    fn borrows_result(&self) -> bool {
        self.transforms_second()
            && self.blocks() == 1
            && self.transform_words() + 7 <= self.shape.limbs()
    }

    /// How many transforms of the short operand the scratch holds. One serves each prime in turn,
    /// unless later blocks need them all.
    fn short_transforms(&self) -> usize {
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
    fn workspace_words(&self) -> usize {
        let outgrows_table = self.rows * self.row_len > 4 * TABLE_LEN;
        (self.primes * self.strip_words()).max(if outgrows_table {
            limbs_for::<RootWords>(2)
        } else {
            0
        })
    }

    #[inline]
    pub(crate) fn layout(&self) -> Layout {
        Layout {
            primes: self.primes,
            threads: self.threads,
            block_limbs: self.block_limbs,
            whole_primes: self.whole_primes(),
            primes_cut_together: 1,
            borrows_result: self.borrows_result(),
            grid_words: self.transform_words(),
            short_grids: self.short_transforms(),
            workspace_words: self.workspace_words(),
            spill_words: limbs_for::<Spill>(self.rows * self.strips()),
            overlap_words: if self.blocks() > 1 { self.shape.bn } else { 0 },
            table_words: 0,
        }
    }

    /// Limbs of scratch, root tables included.
    pub fn scratch_limbs(&self) -> usize {
        self.layout().scratch_limbs()
    }
}
