//! Chooses the primes, the length and the layout of a weighted transform.

use super::DIGIT_BITS;
use super::join::Spill;
use super::rows::MAX_TWISTED_LEVELS;
use super::weights::Weights;
use crate::arch::Isa;
use crate::limb::{Shape, Wrap};
use crate::scratch::limbs_for;
use crate::transform::ntt::driver::Layout;
use crate::transform::ntt::family::Family;
use crate::transform::ntt::grid::{RUN, stride};
use crate::transform::ntt::planner::{row_levels, strip_len, transform_cost};
use crate::transform::ntt::primes::{RootWords, TABLE_LEN};

/// Each lane of the widest vectors needs a row.
const MIN_ROW_LEVELS: u32 = 3;
/// Up to this many words in all, the short operand is cut once for all the primes. Past that,
/// memory matters more.
const CUT_ONCE_WORDS: usize = 1 << 21;

/// The limb of the bit before this one, or the first. A row that is a bit short may not own the limb
/// that the longest just fill, so a strip leaves its last limb to the next even when that is full.
#[inline(always)]
pub(super) fn limb_before(bit: usize) -> usize {
    bit.saturating_sub(1) / 64
}

/// How a product modulo 2^bits ± 1 is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WeightedPlan {
    /// The kind of modulus.
    pub wrap: Wrap,
    /// Q.
    pub bits: usize,
    /// The operands' shape. Both are below 2^Q.
    pub shape: Shape,
    /// Whether the second operand's transforms are kept outside the scratch, for many products.
    pub is_stored: bool,
    /// How many threads share it.
    pub threads: usize,
    /// The primes. With `Long`, the rows are whole limbs.
    pub family: Family,
    /// How many of them: 3 or 4.
    pub primes: usize,
    /// A power of two.
    pub rows: usize,
    /// Coefficients in a row: a power of two times an odd number up to 13.
    pub row_len: usize,
    /// The columns that go down the rows together: a power of two.
    pub strip_len: usize,
}

impl WeightedPlan {
    /// The cheapest plan, if the primes have the roots for any.
    pub fn new(wrap: Wrap, bits: usize, shape: Shape, isa: Isa, threads: usize) -> Option<Self> {
        Self::candidates(wrap, bits, shape, threads).min_by_key(|plan| plan.cost(isa))
    }

    /// The shortest exact transform for each count of primes and each odd factor: in rows of whole
    /// limbs, or else in ragged ones.
    pub fn candidates(
        wrap: Wrap,
        bits: usize,
        shape: Shape,
        threads: usize,
    ) -> impl Iterator<Item = Self> {
        let kinds = [(3, 72), (4, 2 * DIGIT_BITS as usize)].into_iter();
        kinds.flat_map(|kind| [1, 3, 5, 7, 9, 11, 13].map(|odd| (kind, odd))).filter_map(
            move |((primes, widest), odd): (_, usize)| {
                let twos = bits.div_ceil(widest * odd).next_power_of_two().ilog2();
                let most =
                    row_levels(twos + odd.ilog2(), threads).min(twos.checked_sub(RUN.ilog2())?);
                let with = |family, levels: u32| {
                    let run = 1 << (twos - levels);
                    let plan = Self {
                        wrap,
                        bits,
                        shape,
                        is_stored: false,
                        threads,
                        family,
                        primes,
                        rows: 1 << levels,
                        row_len: odd * run,
                        strip_len: strip_len(family, run, threads),
                    };
                    Some(plan).filter(|plan| levels >= MIN_ROW_LEVELS && plan.is_exact())
                };
                with(Family::Long, most.min(bits.trailing_zeros().saturating_sub(6)))
                    .or_else(|| with(Family::Rooted, most.min(MAX_TWISTED_LEVELS)))
            },
        )
    }

    /// Whether the primes have the roots and the weights, and determine every coefficient.
    pub fn is_exact(&self) -> bool {
        let (bits, len, digit) = (self.bits, self.len(), DIGIT_BITS as usize);
        ((digit + 1) * len..=2 * digit * len).contains(&bits)
            && self.has_room()
            && len.trailing_zeros() + self.top_node() as u32 <= self.family.two_adicity()
            && self.period().trailing_zeros() <= self.family.root_levels()
            && (self.row_period() == 1 || self.rows.ilog2() <= MAX_TWISTED_LEVELS)
            && (self.is_ragged() || bits.is_multiple_of(64 * self.rows))
    }

    /// Whether the primes' product exceeds the range of a coefficient.
    ///
    /// A weighted coefficient is below 2^(Q/N + 1), and a sum has a term for each coefficient of the short
    /// operand. Signs double its range. The rows' weights double it three times: in each operand, and in
    /// the product. Over a whole period, though, a weight's square is under 13/6 on average, and not 4.
    fn has_room(&self) -> bool {
        let (bits, len) = (self.bits as u128, self.len() as u128);
        let doublings = 2 + self.top_node() + 3 * usize::from(self.row_period() > 1);
        let room =
            self.family.product_bits(self.primes, (2 * self.bits / self.len() + doublings) as u32);
        // The terms are N·share/24Q, and 2^x ≤ 1 + x for the fraction x of 2Q/N.
        let share = (24 * 64 * self.shape.bn as u128).min(13 * bits);
        u128::from(room) * 24 * bits >= share * (len + 2 * bits % len)
    }

    /// Whether the rows may start at any bit.
    #[inline(always)]
    pub fn is_ragged(&self) -> bool {
        self.family == Family::Rooted
    }

    /// N, the number of coefficients.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.rows * self.row_len
    }

    /// After so many coefficients, the widths and the weights repeat.
    pub fn period(&self) -> usize {
        self.len() >> self.len().trailing_zeros().min(self.bits.trailing_zeros())
    }

    /// After so many rows, their weights repeat.
    pub fn row_period(&self) -> usize {
        self.rows >> self.rows.trailing_zeros().min(self.bits.trailing_zeros())
    }

    /// Estimated time, in the units of [`NttPlan::cost`](crate::transform::ntt::NttPlan::cost).
    pub fn cost(&self, isa: Isa) -> usize {
        let (len, odd) = (self.len(), self.len() >> self.len().trailing_zeros());
        // Only IFMA sums a leaf's products before it reduces them.
        let leaves = match (odd, isa) {
            (1, _) => len,
            (_, Isa::Avx512) => len * (15 + odd) / 7,
            _ => len * (2 + odd) / 2,
        };
        let transform = transform_cost(len, len, self.threads)
            + leaves
            + if self.is_ragged() { len / 4 } else { 0 };
        let transforms = 2 + usize::from(!self.shape.square);
        4 * self.primes * (transforms * transform + len * (5 + self.primes))
    }

    /// The node at the top of the transform: x^N + 1, or x^N − 1.
    pub(super) fn top_node(&self) -> usize {
        usize::from(self.wrap == Wrap::Fermat)
    }

    pub(super) fn strips(&self) -> usize {
        self.row_len >> self.strip_len.ilog2()
    }

    /// The bit at which a row of an operand starts. No row is longer than the first.
    #[inline(always)]
    pub(super) fn row_start(&self, row: usize) -> usize {
        (self.bits * row + self.rows - 1) >> self.rows.trailing_zeros()
    }

    /// The bit of a row at which a strip starts. Its limbs start at `limb_before` that.
    pub(super) fn strip_bit(&self, strip: usize) -> usize {
        (self.bits * strip).div_ceil(self.rows * self.strips())
    }

    pub(super) fn transform_words(&self) -> usize {
        self.rows * stride(self.row_len)
    }

    /// How many transforms of the short operand the scratch holds.
    fn short_transforms(&self) -> usize {
        match self.shape.square || self.is_stored {
            true => 0,
            false if self.primes * self.transform_words() <= CUT_ONCE_WORDS => self.primes,
            false => 1,
        }
    }

    /// A thread's room for roots.
    fn workspace_words(&self) -> usize {
        let outgrows_table = self.len() << self.top_node() > 4 * TABLE_LEN;
        if outgrows_table { limbs_for::<RootWords>(2) } else { 0 }
    }

    #[inline]
    pub(crate) fn layout(&self) -> Layout {
        Layout {
            primes: self.primes,
            threads: self.threads,
            block_limbs: self.shape.an,
            whole_primes: 0,
            primes_cut_together: self.short_transforms(),
            borrows_result: false,
            grid_words: self.transform_words(),
            short_grids: self.short_transforms(),
            workspace_words: self.workspace_words(),
            spill_words: limbs_for::<Spill>(self.rows * self.strips()),
            overlap_words: 0,
            table_words: Weights::scratch_limbs(self),
        }
    }

    /// Limbs of scratch, root tables included.
    pub fn scratch_limbs(&self) -> usize {
        self.layout().scratch_limbs()
    }
}
