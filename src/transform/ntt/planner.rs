//! Chooses the primes, the digit width and the layout of a transform. Integer arithmetic only:
//! it runs in the host's floating-point state.

use super::NttPlan;
use super::family::Family;
use super::grid::RUN;
use super::primes::TABLE_LEN;
use crate::arch::Isa;
use crate::limb::Shape;

/// How many of a transform's levels run down the columns. More rows follow the length more closely,
/// and fewer keep a strip in a nearer cache. Each thread of a pool has a few.
pub(super) fn row_levels(levels: u32, threads: usize) -> u32 {
    let alone = match levels {
        ..=15 => 5,
        16..=22 => 6,
        _ => 7,
    };
    alone.max(threads.next_power_of_two().ilog2() + 2).min(TABLE_LEN.ilog2() - 1)
}

/// A strip and the next share the second-level cache. Rows that come from far memory want longer
/// runs all the same, and sooner where the arithmetic is as light as Proth's. Each thread of a pool has several
/// strips, so that all finish together.
pub(super) fn strip_len(family: Family, row_len: usize, threads: usize) -> usize {
    let levels = if threads > 1 { threads.next_power_of_two().ilog2() + 3 } else { 0 };
    let most = match family {
        Family::Proth => (row_len / 16).clamp(4 * RUN, 16 * RUN),
        _ => (row_len / 128).clamp(4 * RUN, 8 * RUN),
    };
    (row_len >> levels).clamp(RUN, most)
}

/// Of the first `len` values of a transform of `full_len`.
pub(super) fn transform_cost(len: usize, full_len: usize, threads: usize) -> usize {
    let (levels, fixed) =
        (full_len.ilog2() as usize, if threads > 1 { 16_384 * threads } else { 256 });
    len * (levels + 1 + levels.saturating_sub(14) / 2) + (full_len - len) + fixed
}

/// In a shorter transform, the low product would need more scratch than the transform does.
const LEAST_WRAPPED_LEN: usize = 1024;

impl NttPlan {
    /// The cheapest plan. Four primes are enough for any shape within the library's limit.
    pub fn new(shape: Shape, isa: Isa, threads: usize) -> Self {
        Self::candidates(shape, isa, threads).min_by_key(Self::cost).expect("four primes suffice")
    }

    /// The cheapest plan for a stored second operand, which may be the longer.
    pub fn stored(shape: Shape, isa: Isa, threads: usize) -> Self {
        let plans =
            Self::candidates(shape, isa, threads).map(|plan| Self { is_stored: true, ..plan });
        plans.min_by_key(Self::cost).expect("four primes suffice")
    }

    /// The cheapest plan for sums of so many products of spectra: one block, in which nothing wraps round.
    pub fn for_sums(shape: Shape, terms: usize, isa: Isa, threads: usize) -> Option<Self> {
        let family = Family::for_products(isa);
        let plans = family.counts().filter_map(|primes| {
            let widest = Self::widest(shape, threads, family, primes)?;
            let widths =
                family.digit_bits(primes).rev().skip_while(|&bits| bits > widest.digit_bits);
            widths
                .map(|digit_bits| Self { digit_bits, ..widest })
                .find(|plan| plan.holds_sum(terms))
        });
        plans.map(|plan| plan.in_blocks(shape.an)).min_by_key(Self::cost)
    }

    /// The cheapest plan that takes no more scratch than `limit`, in narrow strips if need be; or
    /// else the one that takes least.
    pub fn within(shape: Shape, isa: Isa, threads: usize, limit: usize) -> Self {
        let plans = Self::candidates(shape, isa, threads)
            .flat_map(|plan| [plan, Self { strip_len: RUN, ..plan }]);
        plans
            .min_by_key(|plan| (plan.scratch_limbs().max(limit), plan.cost()))
            .expect("four primes suffice")
    }

    /// Every plan worth considering. All of them are exact.
    pub fn candidates(shape: Shape, isa: Isa, threads: usize) -> impl Iterator<Item = Self> {
        let family = Family::for_products(isa);
        family
            .counts()
            .filter_map(move |primes| Self::widest(shape, threads, family, primes))
            .flat_map(move |whole| {
                let short = whole.coefficients(shape.bn);
                // Blocks whose products just fill a transform, as long as there are two or more.
                let lens =
                    (1..5).map(move |doublings| short.next_power_of_two().max(RUN) << doublings);
                let longest =
                    lens.map(move |len| (len + 1 - short) * whole.digit_bits as usize / 32);
                let blocked = longest.take_while(move |&limbs| limbs < shape.an && !shape.square);
                let even = blocked
                    .map(move |limbs| whole.in_blocks(shape.an.div_ceil(shape.an.div_ceil(limbs))));
                std::iter::once(whole.in_blocks(shape.an)).chain(whole.wrapped()).chain(even)
            })
    }

    fn without_layout(
        shape: Shape,
        threads: usize,
        family: Family,
        primes: usize,
        digit_bits: u32,
    ) -> Self {
        Self {
            shape,
            is_stored: false,
            threads,
            family,
            primes,
            digit_bits,
            block_limbs: 0,
            rows: 0,
            row_len: 0,
            strip_len: 0,
        }
    }

    /// The widest digits that so many primes allow.
    fn widest(shape: Shape, threads: usize, family: Family, primes: usize) -> Option<Self> {
        // A term takes four digits and the count of terms about as many bits as the length.
        let estimate = (50 * primes as u32 + 1).saturating_sub(shape.bn.ilog2()) / 4;
        let all = family.digit_bits(primes);
        let widths = (*all.start()..=estimate.min(*all.end())).rev();
        widths
            .map(|bits| Self::without_layout(shape, threads, family, primes, bits))
            .find(Self::is_exact)
    }

    fn in_blocks(self, block_limbs: usize) -> Self {
        self.with_layout(block_limbs, self.product_coefficients(block_limbs))
    }

    /// One block in the longest power of two that is too short for the product.
    fn wrapped(self) -> Option<Self> {
        let Shape { an, bn, .. } = self.shape;
        let len = self.product_coefficients(an).next_power_of_two() / 2;
        // A top of over a sixth costs more to restore than it saves.
        let fits = an.max(bn).max((an + bn) / 6 * 5) < len / 32 * self.digit_bits as usize;
        (fits && len >= LEAST_WRAPPED_LEN).then(|| self.with_layout(an, len))
    }

    fn with_layout(self, block_limbs: usize, len: usize) -> Self {
        let levels = len.next_power_of_two().ilog2();
        let row_len = (1 << levels.saturating_sub(row_levels(levels, self.threads))).max(RUN);
        let strip_len = strip_len(self.family, row_len, self.threads);
        Self { block_limbs, row_len, strip_len, rows: len.div_ceil(row_len), ..self }
    }

    /// Estimated time, in units of one level on one coefficient modulo a prime of 50 bits.
    pub fn cost(&self) -> usize {
        let low_limbs = self.wraparound(self.shape.an).low_limbs;
        let low = Shape { an: low_limbs, bn: low_limbs, ..self.shape };
        let low_cost = (low_limbs > 0).then(|| {
            Self { shape: low, threads: 1, ..*self }.in_blocks(low_limbs).transforms_cost()
        });
        // The low product finds the caches cold, and a thread pool may have to wait while one thread forms it.
        self.transforms_cost() + self.threads * low_cost.map_or(0, |cost| cost + cost / 8)
    }

    fn transforms_cost(&self) -> usize {
        let len = self.rows * self.row_len;
        let transform =
            transform_cost(len, self.rows.next_power_of_two() * self.row_len, self.threads);
        let transforms = 2 * self.blocks() + usize::from(self.transforms_second());
        // A prime that a small thread pool must share takes about a quarter longer.
        let quarters = if self.whole_primes() > 0 {
            5 * self.primes - self.whole_primes()
        } else {
            4 * self.primes
        };
        let cost = quarters * (transforms * transform + self.blocks() * len * (4 + self.primes));
        if self.family == Family::Proth { cost / 4 * 3 } else { cost }
    }
}
