//! A factor whose transform is made once, for many products (Crandall and Fagin, §9).
//!
//! Its memory holds its limbs and then that transform. The limbs serve when the transform would
//! not pay, when the other factor is over the bound, and when scratch is short. A complex
//! transform that wraps round may be followed by another, for the low product that restores the top.

use super::{WrappedPlan, wrapped};
use crate::fft::{FftPlan, FftRing, Second};
use crate::host::settings::Engine;
use crate::limb::{Operands, Shape, Wrap, padded, take, take_padded};
use crate::multiplier::{Multiplier, Needs};
use crate::ntt::{NttPlan, WeightedPlan};
use crate::plan::Plan;

/// Past this ratio, a product goes through the stored factor in blocks faster than whole.
const MAX_STORED_OVER_OTHER: usize = 6;

/// What is stored beside the limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transformed {
    /// Nothing.
    No,
    /// For full products.
    Fft(FftPlan),
    /// For full products.
    Ntt(NttPlan),
    /// For those that wrap round.
    Ring(FftRing),
    /// For those that wrap round.
    Weighted(WeightedPlan),
}

/// A factor of `bn` limbs, for others of up to `an`.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    /// Here either length may be the greater.
    shape: Shape,
    /// The modulus B^n ± 1, unless the products are full.
    pub modulus: Option<(Wrap, usize)>,
    /// Its transform's plan.
    pub transformed: Transformed,
    /// That of its low limbs, if it has one.
    pub low: Option<FftPlan>,
    /// Whether the complex transform is stored with its rotations.
    pub has_rotations: bool,
    /// The sum of squares of the complex transform's digits, and of the low one's.
    energies: [f64; 2],
}

impl Stored {
    fn new(shape: Shape, modulus: Option<(Wrap, usize)>, transformed: Transformed) -> Self {
        Self { shape, modulus, transformed, low: None, has_rotations: false, energies: [0.0; 2] }
    }

    fn without_transform(self) -> Self {
        Self::new(self.shape, self.modulus, Transformed::No)
    }

    /// The limbs of memory that it takes.
    pub fn memory_limbs(&self) -> usize {
        self.low_start() + self.low.map_or(0, |low| low.ring.signal_limbs())
    }

    /// Where the low spectrum lies in it.
    fn low_start(&self) -> usize {
        padded(self.shape.bn)
            + match self.transformed {
                Transformed::No => 0,
                Transformed::Fft(FftPlan { ring, .. }) | Transformed::Ring(ring) => {
                    ring.signal_limbs() << u32::from(self.has_rotations)
                }
                Transformed::Ntt(plan) => plan.stored_limbs(),
                Transformed::Weighted(plan) => plan.stored_limbs(),
            }
    }

    /// Those that `Multiplier::store_copy` takes.
    pub(super) fn copy_limbs(&self) -> usize {
        if self.transformed == Transformed::No { 0 } else { self.memory_limbs() }
    }

    /// For so many products. A few do not repay the fresh pages of a transform as long as the
    /// number-theoretic ones are.
    pub(super) fn for_uses(self, count: usize) -> Self {
        let is_long = matches!(self.transformed, Transformed::Ntt(_) | Transformed::Weighted(_));
        if is_long && count < 4 { self.without_transform() } else { self }
    }

    /// For a factor that the caller keeps, and so for any number of products.
    pub fn for_keeping(self) -> Self {
        let has_rotations = match self.transformed {
            Transformed::Fft(FftPlan { ring, .. }) | Transformed::Ring(ring) => {
                ring.suits_rotations()
            }
            _ => false,
        };
        Self { has_rotations, ..self }
    }

    /// The complex transform, from its place in the memory.
    fn second<'a>(&self, transform: &'a [u64]) -> Second<'a> {
        match self.has_rotations {
            true => Second::Rotations(transform, self.energies[0]),
            false => Second::Spectrum(transform, self.energies[0]),
        }
    }

    /// The factor, in its memory.
    pub fn limbs<'a>(&self, memory: &'a [u64]) -> &'a [u64] {
        &memory[..self.shape.bn]
    }

    /// The modulus, of a factor that has one.
    pub fn wrapping(&self) -> (Wrap, usize) {
        self.modulus.expect("planned to wrap round")
    }

    fn scratch_limbs(&self) -> usize {
        match self.transformed {
            Transformed::No => 0,
            Transformed::Fft(plan) => {
                let own =
                    |plan: FftPlan| plan.work_limbs().max(Multiplier::unwrapping_limbs(&plan));
                own(plan).max(self.low.map_or(0, |low| padded(low.shape.limbs()) + own(low)))
            }
            Transformed::Ring(ring) => ring.signal_limbs(),
            Transformed::Ntt(plan) => plan.scratch_limbs(),
            Transformed::Weighted(plan) => plan.scratch_limbs(),
        }
    }

    /// For `Multiplier::store`, which in less scratch stores only the limbs.
    pub fn storing_needs(&self) -> Needs {
        Needs::new(0, self.scratch_limbs())
    }

    /// With no transform, if that would not fit the cap.
    fn within(self, multiplier: &Multiplier) -> Self {
        let ordinary = Shape::product(self.shape.an, self.shape.bn);
        let fits = self.scratch_limbs() <= multiplier.scratch_limit(ordinary)
            && !multiplier.verifies(ordinary);
        if fits { self } else { self.without_transform() }
    }
}

impl Multiplier {
    /// For full products.
    pub fn stored_plan(&self, an: usize, bn: usize) -> Stored {
        let (shape, ordinary) = (Shape { an, bn, square: false }, Shape::product(an, bn));
        let threads = Plan::team_for(ordinary, self.threads);
        let transformed = match self.stored_engine(ordinary, threads) {
            _ if bn / MAX_STORED_OVER_OTHER > an => Transformed::No,
            Engine::Fft => {
                FftPlan::stored(shape, self.cpu, threads).map_or(Transformed::No, Transformed::Fft)
            }
            Engine::Ntt => Transformed::Ntt(NttPlan::stored(shape, threads)),
            _ => Transformed::No,
        };
        let low = match transformed {
            Transformed::Fft(plan) => plan.stored_low(self.cpu),
            _ => None,
        };
        Stored { low, ..Stored::new(shape, None, transformed) }.within(self)
    }

    /// The complex transform gains most from a stored factor, and so pays over a wider range.
    fn stored_engine(&self, shape: Shape, threads: usize) -> Engine {
        let engine =
            |shape| Plan::engine_for_team(shape, self.cpu, &self.params, self.engine, threads);
        // It takes a square's two transforms, but has a spectrum beside them in the caches.
        let is_near_complex = || {
            self.params.mul.fft.is_passed_by(shape)
                && shape.an <= 2 * shape.bn
                && FftPlan::exists(shape, self.cpu)
                && self.params.sqr.allows_complex(
                    shape.bn / 2 * 3,
                    Shape::square(shape.limbs() / 2),
                    self.cpu,
                )
        };
        match engine(shape) {
            Engine::Toom if engine(Shape::product(2 * shape.an, 2 * shape.bn)) == Engine::Fft => {
                Engine::Fft
            }
            Engine::Ntt if self.engine == Engine::Auto && threads == 1 && is_near_complex() => {
                Engine::Fft
            }
            engine => engine,
        }
    }

    /// For products modulo whichever B^k ± 1 with k ≥ n suits. Neither length is over n.
    pub(super) fn stored_wrapped_plan(&self, n: usize, an: usize, bn: usize) -> Stored {
        let (shape, k) = (Shape::product(an, bn), Self::wrapped_limbs(n));
        let is_complex = (Plan::team_for(shape, self.threads) == 1 || self.engine == Engine::Fft)
            && self.stored_engine(shape, 1) == Engine::Fft;
        let (modulus, transformed) =
            match is_complex.then(|| FftRing::at_least(64 * n, self.cpu.isa())).flatten() {
                Some(ring) => ((Wrap::Fermat, ring.bits / 64), Transformed::Ring(ring)),
                None => match self.wrapped_plan(Wrap::Mersenne, k, shape) {
                    WrappedPlan::Weighted(plan) => (
                        (Wrap::Mersenne, k),
                        Transformed::Weighted(WeightedPlan { is_stored: true, ..plan }),
                    ),
                    WrappedPlan::Ring(ring) => ((Wrap::Mersenne, k), Transformed::Ring(ring)),
                    _ => ((Wrap::Mersenne, k), Transformed::No),
                },
            };
        let shape = Shape { an, bn, square: false };
        Stored::new(shape, Some(modulus), transformed).within(self)
    }

    /// For `store`, and for `mul_stored` by `an` limbs.
    pub fn stored_needs(&self, stored: &Stored, an: usize) -> Needs {
        let shape = Shape::product(an, stored.shape.bn);
        let plain = match stored.modulus {
            Some((_, n)) if stored.transformed != Transformed::No => wrapped::least_needs(n),
            Some((wrap, n)) => self.wrapped_needs(wrap, n, shape),
            None if self.takes_transform(stored, an) => Needs::ANY_PRODUCT,
            None => self.needs(shape),
        };
        plain.max(Needs::new(0, stored.scratch_limbs()))
    }

    /// Fills in aligned memory for the factor `b`, which is in its first limbs already.
    pub fn store(&self, stored: &mut Stored, memory: &mut [u64], scratch: &mut [u64]) {
        let (main, low_spectrum) = memory.split_at_mut(stored.low_start());
        let (b, transform) = main.split_at_mut(padded(stored.shape.bn));
        let b = &b[..stored.shape.bn];
        match stored.transformed {
            _ if scratch.len() < stored.scratch_limbs() => *stored = stored.without_transform(),
            Transformed::No => {}
            Transformed::Fft(FftPlan { ring, .. }) | Transformed::Ring(ring)
                if stored.has_rotations =>
            {
                stored.energies[0] = ring.store_rotations(self.cpu, transform, b, scratch)
            }
            Transformed::Fft(plan) => {
                stored.energies[0] = plan.store(self.cpu, transform, b, scratch)
            }
            Transformed::Ring(ring) => {
                stored.energies[0] = ring.with_steps(self.cpu, |steps| steps.spectrum(transform, b))
            }
            Transformed::Ntt(plan) => plan.store(self.cpu, transform, b, scratch),
            Transformed::Weighted(plan) => plan.store(self.cpu, transform, b, scratch),
        }
        if let Some(low) = stored.low {
            stored.energies[1] = low.store(self.cpu, low_spectrum, &b[..low.shape.bn], scratch);
        }
    }

    /// Memory for `b`, from the start of `scratch`; or `b` itself, if it has no transform.
    pub(super) fn store_copy<'a, 's: 'a>(
        &self,
        stored: &mut Stored,
        b: &'a [u64],
        scratch: &mut &'s mut [u64],
    ) -> &'a [u64] {
        if stored.transformed == Transformed::No {
            return b;
        }
        let memory = take(scratch, stored.memory_limbs());
        self.crew_for(b.len()).copy(&mut memory[..b.len()], b);
        self.store(stored, memory, scratch);
        memory
    }

    /// Whether two transforms of the stored length beat an ordinary product by `an` limbs.
    fn takes_transform(&self, stored: &Stored, an: usize) -> bool {
        let (bn, most) = (stored.shape.bn, stored.shape.an);
        let is_long = || {
            self.stored_engine(Shape::product(an, bn), 1) != Engine::Toom
                && bn / MAX_STORED_OVER_OTHER <= an
        };
        match stored.transformed {
            Transformed::No => false,
            _ if an == most => true,
            Transformed::Fft(plan) => 3 * (an + bn) >= 2 * (plan.block_limbs + bn) && is_long(),
            _ => is_long(),
        }
    }

    /// r = a times the factor. Returns whether that is B^n, as [`Wrap`] has it.
    pub fn mul_stored(
        &self,
        stored: &Stored,
        memory: &[u64],
        r: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) -> bool {
        let (cpu, transform) =
            (self.cpu, memory.get(padded(stored.shape.bn)..).unwrap_or_default());
        let is_ready =
            self.takes_transform(stored, a.len()) && scratch.len() >= stored.scratch_limbs();
        let done = match if is_ready { stored.transformed } else { Transformed::No } {
            Transformed::No => None,
            Transformed::Fft(plan) => {
                plan.run_with(cpu, r, a, stored.second(transform), scratch).then(|| {
                    self.unwrap_stored((stored, memory), &plan, r, a, scratch);
                    false
                })
            }
            Transformed::Ntt(plan) => {
                plan.run_stored(cpu, r, a, transform, scratch);
                Some(false)
            }
            Transformed::Ring(ring) => ring
                .multiply(cpu, r, a, stored.second(transform), scratch)
                .map(|carry| ring.wrap.settle(r, carry)),
            Transformed::Weighted(plan) => {
                let carry = plan.run_stored(cpu, r, a, transform, scratch);
                Some(plan.wrap.settle(r, carry))
            }
        };
        let operands = Operands::new(a, stored.limbs(memory));
        done.unwrap_or_else(|| match stored.modulus {
            Some((wrap, _)) => self.mul_wrapped(wrap, r, operands, scratch),
            None => {
                self.mul_in(r, operands, scratch);
                false
            }
        })
    }

    /// As `unwrap_product`, by the low spectrum if there is one and enough has wrapped round.
    fn unwrap_stored(
        &self,
        (stored, memory): (&Stored, &[u64]),
        plan: &FftPlan,
        r: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) {
        let (len, b) = (plan.low_limbs(a.len()), stored.limbs(memory));
        if let Some(low) = stored.low.filter(|low| 3 * len > 2 * low.shape.an) {
            let (a, b, mut rest) = (&a[..len], &b[..low.shape.bn], &mut *scratch);
            let product = take_padded(&mut rest, a.len() + b.len());
            let spectrum = Second::Spectrum(&memory[stored.low_start()..], stored.energies[1]);
            if low.run_with(self.cpu, product, a, spectrum, rest) {
                self.unwrap_product(&low, product, a, b, rest);
                return plan.unwrap(self.cpu, r, &mut product[..len]);
            }
        }
        self.unwrap_product(plan, r, a, b, scratch);
    }

    /// For `remainder`, when the other factor has `an` limbs.
    pub(super) fn remainder_needs(&self, stored: &Stored, an: usize) -> Needs {
        let len = padded(stored.wrapping().1);
        self.stored_needs(stored, an).max(Needs::new(len, 0)).beside(len)
    }

    /// x less a times the factor, which must be from 0 to under B^n − 1 for its modulus B^n ± 1.
    pub(super) fn remainder<'a>(
        &self,
        stored: &Stored,
        memory: &[u64],
        x: &[u64],
        a: &[u64],
        mut scratch: &'a mut [u64],
    ) -> &'a mut [u64] {
        let (wrap, len) = stored.wrapping();
        let (multiple, crew) = (take_padded(&mut scratch, len), self.crew_for(len));
        let mut carry = -i64::from(self.mul_stored(stored, memory, multiple, a, scratch));
        let left = &mut scratch[..len];
        carry += i64::from(wrap.reduce(crew, left, x));
        carry -= i64::from(crew.sub_at(left, 0, multiple));
        wrap.settle(left, carry);
        wrap.make_least(left);
        left
    }
}
