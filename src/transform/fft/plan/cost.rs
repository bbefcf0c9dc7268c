//! Estimated times, in units of a level on a point, fitted to measurements for each vector width.

use super::memo::remembered_dwt;
use crate::arch::Isa;
use crate::limb::Wrap;
use crate::transform::fft::dwt::lengths;
use crate::transform::fft::kernels::leaves::tile_points;
use crate::transform::fft::kernels::odd::outer_factor;
use crate::transform::fft::kernels::roots::NEAR_NODES;
use crate::transform::fft::{Dwt, FftPlan};

/// What one instruction set's transforms cost.
pub struct Costs {
    pub isa: Isa,
    /// Half levels for the odd factors 1, 3, 5, 7 and 9, with a transform's share of the rest.
    odd: [usize; 5],
    /// The levels from which twiddles are past the table.
    far_levels: u32,
    /// The half levels that this adds, and those from `CROWDED_POINTS` on.
    far: [usize; 2],
    /// For each limb of a low product by the schoolbook: a constant, and sixths of its length.
    schoolbook: [usize; 2],
    /// For each limb of a low product by a transform: a constant, and a multiple of its length's logarithm.
    transform: [usize; 2],
}

/// From here on, two signals fill a second-level cache of a megabyte.
const CROWDED_POINTS: usize = 1 << 15;
/// A transform's share of what weights add to splitting and joining.
const WEIGHTS: usize = 2;
/// Splitting an operand again.
const SPLIT: usize = 5;
/// What a product costs beside its transforms, whatever their length.
pub const CALL: usize = 3000;

const AVX512: Costs = Costs {
    isa: Isa::Avx512,
    odd: [8, 12, 14, 15, 19],
    far_levels: NEAR_NODES.ilog2() + 2,
    far: [2, 7],
    schoolbook: [120, 9],
    transform: [135, 12],
};
const AVX2: Costs = Costs {
    isa: Isa::Avx2,
    odd: [4, 8, 9, 11, 13],
    far_levels: NEAR_NODES.ilog2() + 1,
    far: [1, 1],
    schoolbook: [55, 3],
    transform: [10, 18],
};

impl Costs {
    #[inline]
    pub fn of(isa: Isa) -> &'static Self {
        match isa {
            Isa::Avx512 => &AVX512,
            Isa::Avx512F => &Self { isa: Isa::Avx512F, schoolbook: [80, 5], ..AVX512 },
            Isa::Neon => &Self { isa: Isa::Neon, schoolbook: [20, 6], ..AVX2 },
            Isa::Avx2 | Isa::Portable => &AVX2,
        }
    }

    #[inline]
    pub fn transform(&self, dwt: Dwt) -> usize {
        let levels = dwt.points.trailing_zeros() as usize;
        let is_far = dwt.gain().trailing_zeros() >= self.far_levels;
        let far = if is_far { self.far[usize::from(dwt.points >= CROWDED_POINTS)] } else { 0 };
        let top = dwt.inner().top();
        let spared = usize::from(top.parts > 1 && !top.is_twisted);
        let outer = outer_factor(dwt.points);
        let odd = self.odd[top.parts / 2] + self.odd[outer / 2] - self.odd[0];
        // The last tile of a cyclic transform spreads into two, and nested ones have many short parts.
        let (tiles, calls) = match dwt.wrap {
            Wrap::Fermat => (0, outer),
            Wrap::Mersenne => (1, if outer > 1 { 3 * outer } else { 1 }),
        };
        let points = dwt.points + tiles * tile_points(self.isa.lanes());
        points * (2 * levels + odd + far - spared) / 2 + 400 * calls
    }

    /// The cost of a convolution on digits that may have weights.
    #[inline]
    fn weighted(&self, dwt: Dwt) -> usize {
        self.transform(dwt) + dwt.uniform_bits().map_or(WEIGHTS * dwt.points, |_| 0)
    }

    /// A full product's transforms, with the short operand's unless it `is_stored`. A long one's
    /// residues cost about what its first level saves.
    #[inline]
    pub fn product(&self, plan: &FftPlan, is_stored: bool) -> usize {
        let short =
            self.transform(plan.dwt) + usize::from(plan.splits_twice) * SPLIT * plan.dwt.points;
        2 * plan.blocks() * self.transform(plan.dwt) + if is_stored { 0 } else { short }
    }

    /// A full product's cost, with the low product that restores its top. A long one must also reduce its operands.
    #[inline]
    pub fn unwrapped(&self, plan: &FftPlan, is_stored: bool) -> usize {
        let low = self.low_product(plan.low_limbs(plan.shape.an), is_stored);
        let reducing = if plan.dwt.wrap == Wrap::Mersenne { low / 7 } else { 0 };
        self.product(plan, is_stored) + low + reducing
    }

    /// Of n limbs. Either way pushes the transform's code out of the caches.
    #[inline]
    pub fn low_product(&self, n: usize, is_stored: bool) -> usize {
        let ([base, sixths], [start, slope]) = (self.schoolbook, self.transform);
        let transforms = if is_stored { 2 } else { 3 };
        let by_transform = |log| (start + slope * log as usize) * transforms / 3;
        n.checked_ilog2().map_or(0, |log| n * (base + sixths * n / 6).min(by_transform(log)) + 500)
    }

    /// Whether a length is cheaper than the next that are `rivals`. Of the short ones, only those with
    /// a factor of 7 or 15 may not be.
    #[inline]
    pub fn is_worthwhile(&self, points: usize, rivals: impl Fn(usize) -> bool) -> bool {
        let cost =
            |points| self.transform(Dwt { wrap: Wrap::Fermat, bits: 0, points, isa: self.isa });
        let odd = points >> points.trailing_zeros();
        points < CROWDED_POINTS && !odd.is_multiple_of(7) && !odd.is_multiple_of(15)
            || lengths(points + 1).take(2).all(|next| !rivals(next) || cost(points) < cost(next))
    }
}

impl FftPlan {
    /// For one thread, with any low product.
    pub fn cost(&self) -> usize {
        Costs::of(self.dwt.isa).unwrapped(self, self.shape.square)
    }
}

impl Dwt {
    /// Of the first few DWTs, the quickest. A longer one may need no weights, or have a cheaper
    /// odd factor.
    pub fn quickest_of(dwts: impl Iterator<Item = Self>) -> Option<Self> {
        dwts.take(5).min_by_key(|&dwt| Costs::of(dwt.isa).weighted(dwt))
    }

    /// The quickest of the DWTs that are proven exact, and take at most `limbs` for a signal.
    #[inline]
    pub fn quickest(wrap: Wrap, bits: usize, sums: usize, isa: Isa, limbs: usize) -> Option<Self> {
        let within = |limbs| {
            let dwts =
                Self::proven(wrap, bits, sums, isa).filter(|dwt| dwt.signal_limbs() <= limbs);
            Self::quickest_of(dwts)
        };
        let best = remembered_dwt((wrap, bits, sums), isa, || within(usize::MAX))?;
        if best.signal_limbs() <= limbs { Some(best) } else { within(limbs) }
    }
}
