//! Chooses a full product's digit width and length.

use super::cost::{CALL, Costs};
use super::digits;
use super::memo::{Purpose, remembered_plan};
use crate::arch::{Cpu, TINY};
use crate::limb::{Shape, Wrap};
use crate::transform::fft::dwt::{
    LONG_RUN, MAX_DIGIT_BITS, MIN_DIGIT_BITS, SHARED_POINTS, can_be_long, lengths, lengths_before,
};
use crate::transform::fft::kernels::odd::is_nested;
use crate::transform::fft::{Dwt, FftPlan};

/// From here on, one thread too gains more by the caches than it loses by the residues.
const LONG_POINTS: usize = 4 * SHARED_POINTS;

impl FftPlan {
    /// The cheapest plan that is exact for ordinary operands, unless the tables or the ceiling on
    /// scratch are too short. A short one has one thread, however many it is offered.
    #[inline]
    pub fn new(shape: Shape, cpu: Cpu, threads: usize) -> Option<Self> {
        remembered_plan((shape, Purpose::Ordinary, threads), cpu.isa(), || {
            Planner::new(shape, cpu, threads).cheapest()
        })
    }

    /// The cheapest plan for a second operand whose spectrum is stored, and so costs neither time nor scratch.
    pub fn stored(shape: Shape, cpu: Cpu, threads: usize) -> Option<Self> {
        let planner = || Planner { is_stored: true, ..Planner::new(shape, cpu, threads) };
        remembered_plan((shape, Purpose::Stored, threads), cpu.isa(), || planner().cheapest())
    }

    /// As `new`, for operands that it has refused. The greatest digits have three times the mean square
    /// of random ones, and a fourth brings their bound under 3/4.
    pub fn for_large_digits(shape: Shape, cpu: Cpu, threads: usize) -> Option<Self> {
        let planner = || Planner { margin: 4, ..Planner::new(shape, cpu, threads) };
        remembered_plan((shape, Purpose::LargeDigits, threads), cpu.isa(), || planner().cheapest())
    }

    /// The cheapest plan for sums of so many products of spectra: one whole DWT, in which nothing
    /// wraps round.
    pub fn for_sums(shape: Shape, terms: usize, cpu: Cpu) -> Option<Self> {
        let (long_points, limit) = (usize::MAX, usize::MAX);
        Planner { margin: terms, long_points, limit, ..Planner::new(shape, cpu, 1) }.in_blocks(1)
    }

    /// For a stored factor's low product, if this plan needs one and a spectrum would speed it.
    pub fn stored_low(&self, cpu: Cpu) -> Option<Self> {
        let (len, costs) = (self.low_limbs(self.shape.an), Costs::of(cpu.isa()));
        let low =
            (len > TINY).then(|| Self::stored(Shape::product(len, len), cpu, self.threads))??;
        (costs.unwrapped(&low, true) + CALL < costs.low_product(len, false)).then_some(low)
    }

    /// As `new`, in at most `limit` limbs of scratch.
    pub fn within(shape: Shape, cpu: Cpu, threads: usize, limit: usize) -> Option<Self> {
        let lean = Planner { limit, ..Planner::new(shape, cpu, threads) };
        Self::new(shape, cpu, threads).filter(|plan| plan.scratch_limbs() <= limit).or_else(|| {
            // A long DWT takes less than half as much, though over a limb for each point. The shortest
            // are far apart, so the plain lengths between them are tried too.
            let starts = [SHARED_POINTS].into_iter().chain((limit > LONG_RUN).then_some(LONG_RUN));
            let plans = starts.filter_map(|long_points| Planner { long_points, ..lean }.cheapest());
            plans.min_by_key(|plan| lean.cost(plan))
        })
    }

    /// Whether it is among the lengths of which few or none can be a long DWT's.
    pub fn is_short(&self) -> bool {
        self.dwt.points < SHARED_POINTS
    }

    /// Whether there is one. Only a long product needs the planner to tell.
    #[inline]
    pub fn exists(shape: Shape, cpu: Cpu) -> bool {
        shape.bn <= 100_000 || Self::new(shape, cpu, 1).is_some()
    }
}

#[derive(Clone, Copy)]
struct Planner {
    shape: Shape,
    costs: &'static Costs,
    threads: usize,
    /// From here on, a DWT is taken by its factors.
    long_points: usize,
    /// The most scratch.
    limit: usize,
    is_stored: bool,
    /// How many times the bound for ordinary operands must be admitted: for a sum, its number of products.
    margin: usize,
}

impl Planner {
    fn new(shape: Shape, cpu: Cpu, threads: usize) -> Self {
        let long_points = if threads > 1 { SHARED_POINTS } else { LONG_POINTS };
        // Narrow digits in a length that they fill badly would take over ten times the product.
        let limit = shape.scratch_ceiling().min(10 * shape.limbs() + 40_000);
        let costs = Costs::of(cpu.isa());
        Self { shape, costs, threads, long_points, limit, is_stored: false, margin: 1 }
    }

    fn is_lean(self, plan: &FftPlan) -> bool {
        (if self.is_stored { plan.work_limbs() } else { plan.scratch_limbs() }) <= self.limit
    }

    fn cheapest(self) -> Option<FftPlan> {
        let is_lean = |plan: &FftPlan| self.is_lean(plan);
        let lean = |count| self.in_blocks(count).filter(is_lean);
        let whole = self.in_blocks(1);
        let plain = whole.filter(is_lean).or_else(|| (2..=4).find_map(lean));
        // Where digits lose a bit, one length holds little more than the one before.
        let shortened = (whole.into_iter().flat_map(|plan| lengths_before(plan.dwt.points)))
            .filter(|&points| self.takes(points))
            .take(3)
            .filter_map(|points| self.wrapped_in(points).filter(is_lean));
        let blocked = (self.shape.an >= 3 * self.shape.bn).then(|| lean(self.best_count()?));
        [blocked.flatten(), plain]
            .into_iter()
            .flatten()
            .chain(shortened)
            .min_by_key(|plan| self.cost(plan))
    }

    fn cost(self, plan: &FftPlan) -> usize {
        let (is_stored, low) = (self.is_stored || self.shape.square, plan.low_limbs(self.shape.an));
        // A low product has about four points for each limb.
        let is_shared = 4 * low >= SHARED_POINTS;
        let alone = if is_shared { 0 } else { self.costs.low_product(low, is_stored) };
        // Two threads are the least that would share the rest.
        alone + (self.costs.unwrapped(plan, is_stored) - alone) / plan.threads.min(2)
    }

    /// Nested lengths are neither shared by a thread pool, nor taken two passes at a time.
    fn takes(self, points: usize) -> bool {
        let is_allowed = |points| points < self.long_points || can_be_long(points);
        is_allowed(points) && self.costs.is_worthwhile(points, is_allowed)
    }

    fn dwt(self, points: usize, width: usize) -> Dwt {
        let wrap = if points >= self.long_points { Wrap::Mersenne } else { Wrap::Fermat };
        Dwt { wrap, bits: 2 * points * width, points, isa: self.costs.isa }
    }

    fn plan(self, dwt: Dwt, block_limbs: usize) -> FftPlan {
        let plan = FftPlan { shape: self.shape, dwt, block_limbs, threads: 1, splits_twice: false };
        match dwt.wrap {
            Wrap::Fermat => plan,
            Wrap::Mersenne => {
                FftPlan { threads: self.threads, splits_twice: !self.is_lean(&plan), ..plan }
            }
        }
    }

    /// Tries blocks that just fill each length, from twice the short operand's digits to many times.
    /// Nested lengths cost more for each point, and blocks have no need of their finer steps.
    fn best_count(self) -> Option<usize> {
        let Shape { an, bn, .. } = self.shape;
        let (mut width, mut best) = (widest(bn, bn), None::<(usize, usize)>);
        for points in lengths(digits(bn, width)).filter(|&points| !is_nested(points)).take(17) {
            let (dwt, long) = loop {
                let (dwt, short) = (self.dwt(points, width), digits(bn, width));
                let long = (2 * points).saturating_sub(short);
                if width == MIN_DIGIT_BITS || dwt.holds(long, short, self.margin) {
                    break (dwt, long);
                }
                width -= 1;
            };
            let plan = self.plan(dwt, (long * width / 64).clamp(1, an));
            if plan.blocks() == 1 || !self.is_lean(&plan) {
                break;
            }
            let found =
                (self.costs.product(&plan, self.is_stored) / plan.threads.min(2), plan.blocks());
            best = Some(best.map_or(found, |best| best.min(found)));
        }
        best.map(|(_, count)| count)
    }

    /// The cheapest transform, and in that the narrowest digits, which leave the bound most room.
    fn in_blocks(self, count: usize) -> Option<FftPlan> {
        let Shape { an, bn, .. } = self.shape;
        let block_limbs = if count == 1 { an } else { an.div_ceil(count) };
        let with = |width| {
            let (long, short) = (digits(block_limbs, width), digits(bn, width));
            let points = lengths((long + short) / 2).find(|&points| self.takes(points))?;
            Some((self.dwt(points, width), long, short))
        };
        let (dwt, ..) = (MIN_DIGIT_BITS..=widest(block_limbs, bn))
            .rev()
            .map_while(with)
            .find(|&(dwt, long, short)| dwt.holds(long, short, self.margin))?;
        let narrower = with(dwt.width() - 1).map(|(other, ..)| other);
        Some(
            self.plan(
                narrower.filter(|other| other.points == dwt.points).unwrap_or(dwt),
                block_limbs,
            ),
        )
    }

    /// One block in a length that is too short for the product, with the widest digits that it admits.
    fn wrapped_in(self, points: usize) -> Option<FftPlan> {
        let Shape { an, bn, .. } = self.shape;
        let width = (MIN_DIGIT_BITS..=widest(an, bn)).rev().find(|&width| {
            self.dwt(points, width).holds(digits(an, width), digits(bn, width), self.margin)
        })?;
        let dwt = self.dwt(points, width);
        // A top of over a fifth costs more to restore than it saves, whatever scratch it spares.
        (64 * an.max(bn).max((an + bn) / 5 * 4) < dwt.bits).then(|| self.plan(dwt, an))
    }
}

/// No wider digit could pass: the error grows with 4^width times the length.
fn widest(an: usize, bn: usize) -> usize {
    ((96 - an.saturating_mul(bn).ilog2() as usize) / 4).min(MAX_DIGIT_BITS)
}
