//! A full product: the digit width and the length, and the steps in their order.
//!
//! Lengths are up to a fifth apart. So a product that is a little too long for one is taken in it
//! all the same, modulo B^n + 1, and its low limbs then tell what has wrapped round (Granlund).

use super::cost::Costs;
use super::memo::remembered_plan;
use super::ring::{MAX_DIGIT_BITS, MIN_DIGIT_BITS, length_before, lengths};
use super::{FftRing, Signal, Steps};
use crate::arch::Cpu;
use crate::limb::{Crew, Operands, Shape, Wrap, add_signed, aligned, take};

/// How a product is laid out for the complex transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FftPlan {
    /// The product's shape.
    pub shape: Shape,
    /// One with digits of one width. A product in several blocks never wraps round in it.
    pub ring: FftRing,
    /// The long operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
}

/// Rounding up at the top may take one more.
fn digits(limbs: usize, width: usize) -> usize {
    64 * limbs / width + 1
}

impl FftPlan {
    /// The cheapest plan that is exact for ordinary operands, unless the tables are too short.
    #[inline]
    pub fn new(shape: Shape, cpu: Cpu) -> Option<Self> {
        remembered_plan(shape, cpu.isa(), || Self::cheapest(shape, Costs::of(cpu)))
    }

    fn cheapest(shape: Shape, costs: &Costs) -> Option<Self> {
        let cheaper = |first: Option<Self>, second: Option<Self>| match (first, second) {
            (Some(x), Some(y)) => Some(if y.cost(costs) < x.cost(costs) { y } else { x }),
            _ => first.or(second),
        };
        let lean = |count| Self::in_blocks(shape, count, costs).filter(Self::is_lean);
        let whole = Self::in_blocks(shape, 1, costs);
        let plain = whole.filter(Self::is_lean).or_else(|| (2..=4).find_map(lean));
        let best =
            cheaper(plain, whole.and_then(|plan| plan.shortened(costs)).filter(Self::is_lean));
        if shape.an < 3 * shape.bn {
            return best;
        }
        cheaper(Self::best_count(shape, costs).and_then(lean), best)
    }

    /// Tries blocks that just fill each length, from twice the short operand's digits to many times.
    fn best_count(shape: Shape, costs: &Costs) -> Option<usize> {
        let (mut width, mut best) = (Self::widest(shape.bn, shape.bn), None::<(usize, usize)>);
        for points in lengths(digits(shape.bn, width)).take(17) {
            let (ring, long) = loop {
                let (ring, short) = (Self::ring(points, width), digits(shape.bn, width));
                let long = (2 * points).saturating_sub(short);
                if width == MIN_DIGIT_BITS || ring.admits_ordinary(long, short) {
                    break (ring, long);
                }
                width -= 1;
            };
            let count = shape.an.div_ceil((long * width / 64).max(1));
            if count == 1 || 2 * ring.signal_limbs() + shape.bn + 7 >= Self::most_scratch(shape) {
                break;
            }
            let found = ((2 * count + 1) * costs.transform(ring), count);
            best = Some(best.map_or(found, |best| best.min(found)));
        }
        best.map(|(_, count)| count)
    }

    /// No wider digit could pass: the error grows with 4^width times the length.
    fn widest(an: usize, bn: usize) -> usize {
        ((94 - (an * bn).ilog2() as usize) / 4).min(MAX_DIGIT_BITS)
    }

    pub(super) fn ring(points: usize, width: usize) -> FftRing {
        FftRing { wrap: Wrap::Fermat, bits: 2 * points * width, points }
    }

    /// The cheapest transform, and in that the narrowest digits, which leave the bound most room.
    fn in_blocks(shape: Shape, count: usize, costs: &Costs) -> Option<Self> {
        let block_limbs = if count == 1 { shape.an } else { shape.an.div_ceil(count) };
        let with = |width| {
            let (long, short) = (digits(block_limbs, width), digits(shape.bn, width));
            let points = lengths((long + short) / 2).find(|&points| costs.is_worthwhile(points))?;
            Some((Self::ring(points, width), long, short))
        };
        let (mut ring, ..) = (MIN_DIGIT_BITS..=Self::widest(block_limbs, shape.bn))
            .rev()
            .map_while(with)
            .find(|&(ring, long, short)| ring.admits_ordinary(long, short))?;
        if let Some((narrower, ..)) =
            with(ring.bits / ring.digits() - 1).filter(|(other, ..)| other.points == ring.points)
        {
            ring = narrower;
        }
        Some(Self { shape, ring, block_limbs })
    }

    /// For a plan of one block: in the length before, with the widest digits that it admits.
    fn shortened(self, costs: &Costs) -> Option<Self> {
        let Shape { an, bn, .. } = self.shape;
        let mut shorter =
            std::iter::successors(length_before(self.ring.points), |&points| length_before(points));
        let points = shorter.find(|&points| costs.is_worthwhile(points))?;
        let mut widths = (MIN_DIGIT_BITS..=Self::widest(an, bn)).rev();
        let width = widths.find(|&width| {
            Self::ring(points, width).admits_ordinary(digits(an, width), digits(bn, width))
        })?;
        let plan = Self { ring: Self::ring(points, width), ..self };
        (64 * an.max(bn) < plan.ring.bits).then_some(plan)
    }

    /// The limbs of the low product that `unwrap` needs, when the first operand has `an`; or 0 if
    /// nothing wraps round. Neither operand is shorter.
    #[inline]
    pub fn low_limbs(&self, an: usize) -> usize {
        let (limbs, ring) = (an.min(self.block_limbs) + self.shape.bn, self.ring);
        // Rounding up at the top gives each operand up to a digit more.
        let may_wrap = 64 * limbs + MAX_DIGIT_BITS > ring.bits && {
            let width = ring.bits / ring.digits();
            digits(limbs - self.shape.bn, width) + digits(self.shape.bn, width) > ring.digits() + 1
        };
        if may_wrap { limbs.saturating_sub(ring.bits / 64) + 1 } else { 0 }
    }

    /// From the convolution's value S to the product P, given the low limbs of P, which are spoilt.
    ///
    /// P = S + H·(B^n + 1). S is below 2^50·B^n in size, so H fits those limbs, sign and all.
    pub fn unwrap(&self, cpu: Cpu, r: &mut [u64], low: &mut [u64]) {
        let (bottom, above) = r.split_at_mut(low.len());
        bottom.swap_with_slice(low);
        let borrow = cpu.sub_from(low, bottom);
        let (&top, wrapped) = low.split_last().expect("a limb for the sign");
        add_signed(above, [i128::from(borrow) - i128::from(top >> 63)]);
        cpu.add_assign(r.get_mut(self.ring.bits / 64..).unwrap_or_default(), wrapped);
    }

    /// Narrow digits in a length that they fill badly would take over ten times the product.
    fn is_lean(&self) -> bool {
        self.scratch_limbs() < Self::most_scratch(self.shape)
    }

    fn most_scratch(shape: Shape) -> usize {
        10 * shape.limbs() + 40_000
    }

    /// Whether the product all but fills the widest digits that the length admits, and barely wraps.
    pub fn is_dense(&self) -> bool {
        let (ring, bn) = (self.ring, self.shape.bn);
        let (limbs, wider) = (self.block_limbs + bn, ring.bits / ring.digits() + 1);
        (95 * ring.bits..104 * ring.bits).contains(&(100 * 64 * limbs))
            && !Self::ring(ring.points, wider)
                .admits_ordinary(digits(self.block_limbs, wider), digits(bn, wider))
    }

    /// How many blocks the long operand goes through in.
    pub fn blocks(&self) -> usize {
        if self.block_limbs == self.shape.an { 1 } else { self.shape.an.div_ceil(self.block_limbs) }
    }

    fn cost(&self, costs: &Costs) -> usize {
        (2 * self.blocks() + 1) * costs.transform(self.ring)
            + costs.low_product(self.low_limbs(self.shape.an))
    }

    /// Limbs of scratch beside the short operand's spectrum.
    pub fn work_limbs(&self) -> usize {
        7 + self.ring.signal_limbs() + if self.blocks() > 1 { self.shape.bn } else { 0 }
    }

    /// Limbs of scratch.
    pub fn scratch_limbs(&self) -> usize {
        self.work_limbs() + if self.shape.square { 0 } else { self.ring.signal_limbs() }
    }

    /// r = the product, but for `unwrap`, unless the operands' norms are over the bound. Returns
    /// whether it is.
    #[must_use]
    pub fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> bool {
        assert!(operands.shape() == self.shape && r.len() == self.shape.limbs());
        self.ring.with_steps(cpu, |steps| {
            let mut scratch = aligned(scratch);
            let short = operands.b.map(|b| {
                let spectrum = take(&mut scratch, self.ring.signal_limbs());
                let energy = steps.split(spectrum, b);
                steps.transform(spectrum);
                (&*spectrum, energy)
            });
            self.run_with(cpu, steps, r, operands.a, short, scratch)
        })
    }

    /// The same for an `a` of up to the plan's length, given the short operand's spectrum and
    /// sum of squares. The scratch is aligned.
    #[must_use]
    pub fn run_with(
        &self,
        cpu: Cpu,
        steps: &dyn Steps,
        r: &mut [u64],
        a: &[u64],
        short: Option<(&Signal, f64)>,
        scratch: &mut [u64],
    ) -> bool {
        let ((signal, overlap), mut is_exact) =
            (scratch.split_at_mut(self.ring.signal_limbs()), true);
        let overlap = &mut overlap[..if self.blocks() > 1 { self.shape.bn } else { 0 }];
        Crew::alone(cpu).mul_in_blocks(r, a, self.block_limbs, overlap, |r, block| {
            is_exact = is_exact && {
                let energy = steps.split(signal, block);
                self.ring.admits([energy, short.map_or(energy, |(_, energy)| energy)])
            };
            if is_exact {
                steps.convolve(signal, short.map(|(spectrum, _)| spectrum));
                steps.join(r, signal);
            }
        });
        is_exact
    }
}
