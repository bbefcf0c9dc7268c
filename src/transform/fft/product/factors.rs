//! A product or a sum of products in a DWT, for each form that a factor may take.

use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::limb::Wrap;
use crate::transform::fft::kernels::complex::{as_points, as_points_mut};
use crate::transform::fft::kernels::leaves::{Leaves, store_rotations};
use crate::transform::fft::{Dwt, Signal};
use crate::transform::{Factor, Spectrum, Term};

/// From here on, a signal and a factor's rotations take over a megabyte.
const FAR_POINTS: usize = 3 << 13;

impl Dwt {
    /// Limbs of scratch for `multiply`, by limbs or by the same.
    #[inline]
    pub fn scratch_limbs(self, square: bool) -> usize {
        (2 - usize::from(square)) * self.signal_limbs()
    }

    /// As `Steps::join` for a product, unless the operands' norms are over the bound or the scratch
    /// is short. That is a signal, and another for a `b` that is limbs.
    #[must_use]
    pub fn multiply(
        self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        scratch: &mut [u64],
    ) -> Option<i64> {
        let signals = 1 + usize::from(matches!(b, Factor::Limbs(_)));
        let scratch = scratch.get_mut(..signals * self.signal_limbs())?;
        self.with_steps(cpu, |steps| {
            let (signal, room) = scratch.split_at_mut(self.signal_limbs());
            let (leaves, other) = match b {
                Factor::Same => (Leaves::Square, None),
                Factor::Spectrum(b) if b.has_rotations => (
                    Leaves::TimesRotations { stored: b.words, is_far: self.points >= FAR_POINTS },
                    Some(b.squared_norm),
                ),
                Factor::Spectrum(b) => (Leaves::Times(b.words), Some(b.squared_norm)),
                Factor::Limbs(b) => (Leaves::Keep, Some(steps.split_factor(room, b, None))),
            };
            let own = steps.split_factor(signal, a, other);
            let other = other.unwrap_or(own);
            let bound = self.error_bound([own, other]);
            self.is_worth_trying(bound, [(a.len(), own), (b.limbs(a), other)]).then(|| {
                if let Factor::Limbs(_) = b {
                    steps.transform(room);
                    steps.descend(signal, Leaves::Times(room));
                } else {
                    steps.descend(signal, leaves);
                }
                steps.join(r, signal, bound)
            })?
        })
    }

    /// As `multiply` for a sum of products modulo 2^q + 1, in one signal of scratch.
    #[must_use]
    pub fn sum(self, cpu: Cpu, r: &mut [u64], terms: &[Term], scratch: &mut [u64]) -> Option<i64> {
        assert!(self.wrap == Wrap::Fermat, "a cyclic convolution folds on its way down");
        let signal = &mut scratch[..self.signal_limbs()];
        self.with_steps(cpu, |steps| {
            let bound = self.sum_error_bound(terms);
            self.admits_error(bound).then(|| {
                signal.fill(0);
                for (count, term) in (1..).zip(terms) {
                    let (factors, is_last) = (term.map(|x| x.words), count == terms.len());
                    steps.descend(signal, Leaves::Term { factors, is_last });
                }
                steps.join(r, signal, bound)
            })?
        })
    }

    /// Whether a factor for many products gains by `store_rotations`. It takes twice the time and the
    /// memory of a spectrum, and past three megabytes that traffic costs all that it saves.
    pub fn suits_rotations(self) -> bool {
        self.leaf_points() > 1 && self.wrap == Wrap::Fermat && self.points <= 3 << 15
    }

    /// Fills two signals' worth of limbs, by way of another. Returns the digits' sum of squares.
    pub fn store_rotations(
        self,
        cpu: Cpu,
        stored: &mut [u64],
        b: &[u64],
        signal: &mut Signal,
    ) -> f64 {
        let signal = &mut signal[..self.signal_limbs()];
        self.with_steps(cpu, |steps| {
            steps.split(signal, b);
            steps.descend(signal, Leaves::Wrap);
            store_rotations(stored, signal, self.leaf_points(), true);
            let squared_norm = steps.spectrum(signal, b);
            store_rotations(stored, signal, self.leaf_points(), false);
            squared_norm
        })
    }

    /// The first of two spectra less the second, in `room`. Its norm is at most the sum of theirs.
    pub fn difference<'a>(self, cpu: Cpu, room: &'a mut Signal, of: [Spectrum; 2]) -> Spectrum<'a> {
        struct Task<'a>(&'a mut Signal, [Spectrum<'a>; 2]);
        impl SimdTask for Task<'_> {
            type Output = f64;
            fn run<S: Simd>(self, simd: S) -> f64 {
                let Self(r, [x, y]) = self;
                kernel!(simd, {
                    let pairs = as_points(simd, x.words).iter().zip(as_points(simd, y.words));
                    for (r, (&x, &y)) in as_points_mut(simd, r).iter_mut().zip(pairs) {
                        *r = x - y;
                    }
                    (x.squared_norm.sqrt() + y.squared_norm.sqrt()).powi(2)
                })
            }
        }
        let squared_norm = self.vectorize(cpu, Task(&mut room[..self.signal_limbs()], of));
        Spectrum::new(room, of[0].limbs.max(of[1].limbs), squared_norm)
    }
}
