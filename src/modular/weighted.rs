//! The two weighted transforms: which one a modulus 2^q ± 1 takes, and a product by the complex one.

use super::Special;
use crate::arch::Isa;
use crate::fft::{FftRing, Signal};
use crate::host::settings::Engine;
use crate::limb::{Shape, take};
use crate::multiplier::Multiplier;
use crate::ntt::{NttPlan, WeightedPlan};
use crate::plan::Plan;

/// The second factor in a ring.
#[derive(Clone, Copy)]
pub(super) enum Second<'a> {
    Same,
    Limbs(&'a [u64]),
    /// With its digits' sum of squares.
    Spectrum(&'a Signal, f64),
    /// The first spectrum less the second.
    Difference([&'a Signal; 2], [f64; 2]),
}

impl Multiplier {
    /// The complex transform for a modulus, if that has `least_limbs` and can take one.
    pub(super) fn ring_for(
        &self,
        Special { wrap, bits }: Special,
        least_limbs: usize,
        sums: usize,
    ) -> Option<FftRing> {
        let shape = Shape::square(bits.div_ceil(64));
        let is_wanted = match self.engine {
            Engine::Auto => shape.an >= least_limbs && Plan::team_for(shape, self.threads) == 1,
            engine => engine == Engine::Fft,
        };
        (is_wanted && self.cpu.isa() != Isa::Portable && !self.verifies(shape))
            .then(|| FftRing::quickest(wrap, bits, sums, self.cpu, self.scratch_limit(shape) / 2))?
    }

    /// With half the length of a full product's, the complex transform gives way at twice the limbs.
    pub(super) fn prefers_ring(&self, limbs: usize, square: bool) -> bool {
        self.engine == Engine::Fft || limbs / 2 < self.params.tuning(square).fft_reach()
    }

    /// The weighted number-theoretic transform, if a full product would take that engine, and longer.
    pub(super) fn weighted_for(&self, special: Special, shape: Shape) -> Option<WeightedPlan> {
        let threads = Plan::team_for(shape, self.threads);
        (self.engine_for(shape) == Engine::Ntt && !self.verifies(shape))
            .then(|| WeightedPlan::new(special.wrap, special.bits, shape, threads))?
            .filter(|plan| {
                self.engine == Engine::Ntt || plan.cost() < NttPlan::new(shape, threads).cost()
            })
    }

    /// sum = the product of `a` and of itself or `b`, not yet settled; unless the bound or the
    /// scratch says no. `b` is limbs, or else a spectrum and its sum of squares.
    pub(super) fn mul_in_ring(
        &self,
        ring: FftRing,
        sum: &mut [u64],
        a: &[u64],
        b: Second,
        mut scratch: &mut [u64],
    ) -> bool {
        let signals = 1 + usize::from(matches!(b, Second::Limbs(_) | Second::Difference(..)));
        scratch.len() >= signals * ring.signal_limbs()
            && ring.with_steps(self.cpu, |steps| {
                let signal = take(&mut scratch, ring.signal_limbs());
                let (spectrum, energy) = match b {
                    Second::Same => (None, None),
                    Second::Spectrum(spectrum, energy) => (Some(spectrum), Some(energy)),
                    Second::Limbs(b) => {
                        let energy = steps.split(scratch, b);
                        steps.transform(scratch);
                        (Some(&*scratch), Some(energy))
                    }
                    Second::Difference([x, y], [first, second]) => {
                        steps.subtract(scratch, x, y);
                        (Some(&*scratch), Some((first.sqrt() + second.sqrt()).powi(2)))
                    }
                };
                let own = steps.split(signal, a);
                let is_exact = ring.admits([own, energy.unwrap_or(own)]);
                if is_exact {
                    steps.convolve(signal, spectrum);
                    steps.join(sum, signal);
                }
                is_exact
            })
    }
}
