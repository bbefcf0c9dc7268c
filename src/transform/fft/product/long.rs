//! A long product modulo B^(2n) − 1, from its residues modulo B^n + 1 and B^n − 1.
//!
//! One DWT is done before the other, which halves the scratch and keeps more of it in cache. If
//! that is still too much, the second operand is split once for each half of a DWT.

use super::halves::Halves;
use crate::arch::Isa;
use crate::limb::{Shape, Workers, Wrap};
use crate::scratch::take;
use crate::transform::fft::digits::Patched;
use crate::transform::fft::dwt::{SHARED_POINTS, can_be_long};
use crate::transform::fft::kernels::leaves::Leaves;
use crate::transform::fft::kernels::parallelism::Parallelism;
use crate::transform::fft::{Dwt, Signal};
use crate::transform::{Factor, Spectrum};

/// The DWT modulo B^(2n) − 1, with digits of one width. Its bound holds for both factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Long(pub Dwt);

impl Long {
    /// The shortest that a thread pool can share, for a modulus of at least so many limbs and ordinary
    /// operands of a shape.
    pub fn at_least(limbs: usize, shape: Shape, isa: Isa) -> Option<Self> {
        let widened = |dwt: Dwt| Dwt { bits: dwt.bits.next_multiple_of(dwt.digits()), ..dwt };
        let holds = |dwt: &Dwt| {
            let [long, short] = [shape.an, shape.bn].map(|n| (64 * n).div_ceil(dwt.width()));
            can_be_long(dwt.points) && dwt.holds(long, short, 1)
        };
        let dwt = Dwt::candidates(Wrap::Mersenne, 64 * limbs, isa).map(widened).find(holds)?;
        (dwt.points >= SHARED_POINTS).then_some(Self(dwt))
    }

    /// The limbs of the modulus.
    pub fn limbs(self) -> usize {
        self.0.bits / 64
    }

    fn factors(self) -> [Dwt; 2] {
        let (bits, points) = (self.0.bits / 2, self.0.points / 2);
        [Wrap::Fermat, Wrap::Mersenne].map(|wrap| Dwt { wrap, bits, points, ..self.0 })
    }

    /// Limbs of scratch: a signal, and room for a residue or for so many halves of another.
    pub fn work_limbs(self, halves: usize) -> usize {
        let [_, dwt] = self.factors();
        dwt.signal_limbs() + (dwt.bits / 64).max(dwt.half_limbs()[..halves].iter().sum())
    }

    /// Fills a signal of the whole DWT with each factor's spectrum. Returns the greater sum of squares.
    pub fn store(
        self,
        workers: Workers,
        mut spectra: &mut Signal,
        b: &[u64],
        scratch: &mut [u64],
    ) -> f64 {
        let parallelism = Parallelism { threads: workers.threads };
        let [first, second] = self.factors().map(|dwt| {
            let signal = take(&mut spectra, dwt.signal_limbs());
            let Some(b) = reduced(workers, dwt, b, scratch) else { return f64::INFINITY };
            dwt.with_halves(workers, |steps| {
                let squared_norm = steps.split(halves_of(dwt, signal).map(Some), b);
                parallelism.both(
                    dwt.points / 2,
                    halves_of(dwt, signal),
                    |which, parallelism, half| {
                        steps.descend(parallelism, which, half, Leaves::Keep)
                    },
                );
                squared_norm
            })
        });
        first.max(second)
    }

    /// r = the least residue of the product, unless the bound leaves it in doubt or an operand
    /// is −1 in a DWT. If `b` is limbs, they are no more than those of `a`.
    pub fn multiply(
        self,
        workers: Workers,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        scratch: &mut [u64],
    ) -> Option<()> {
        let ([fermat, mersenne], n) = (self.factors(), self.0.bits / 128);
        let (signal, room) = scratch.split_at_mut(mersenne.signal_limbs());
        let (low, high) = r.split_at_mut(n.min(r.len()));
        let carry = fermat.with_halves(workers, |steps| {
            let bound = self.convolve((workers, fermat, steps), a, b, [signal, room, high])?;
            steps.join(low, signal, bound)
        })?;
        // A shorter product is its own residue.
        let is_minus_one = low.len() == n && Wrap::Fermat.settle(low, carry);
        if high.is_empty() {
            return Some(());
        }
        let b = match b {
            Factor::Spectrum(both) => {
                Factor::Spectrum(Spectrum { words: &both.words[fermat.signal_limbs()..], ..both })
            }
            b => b,
        };
        let carry = mersenne.with_halves(workers, |steps| {
            let bound = self.convolve((workers, mersenne, steps), a, b, [signal, room, high])?;
            steps.join(&mut room[..n], signal, bound)
        })?;
        Wrap::Mersenne.settle(&mut room[..n], carry);
        workers.join_residues(r, n, is_minus_one, &mut room[..n]);
        Some(())
    }

    /// signal = the convolution in one DWT. `room` has as much of the second operand's spectrum as
    /// fits. If that operand is over n limbs, then so is the first, and the result has n to `spare`.
    /// Returns the bound on its errors, unless that is too great to go on.
    fn convolve(
        self,
        (workers, dwt, steps): (Workers, Dwt, &dyn Halves),
        a: &[u64],
        b: Factor,
        [signal, room, spare]: [&mut [u64]; 3],
    ) -> Option<f64> {
        let squared_norm =
            steps.split(halves_of(dwt, signal).map(Some), reduced(workers, dwt, a, room)?);
        let bound_with = |other| {
            let n = dwt.bits / 64;
            let operands = [(a.len().min(n), squared_norm), (b.limbs(a).min(n), other)];
            Some(self.0.error_bound([squared_norm, other]))
                .filter(|&it| self.0.is_worth_trying(it, operands))
        };
        let (parallelism, halves) =
            (Parallelism { threads: workers.threads }, halves_of(dwt, signal));
        let by_fresh = |which, parallelism, (half, other): (&mut Signal, &mut Signal)| {
            steps.descend(parallelism, which, other, Leaves::Keep);
            steps.descend(parallelism, which, half, Leaves::Times(other));
        };
        let (other, leaves) = match b {
            Factor::Same => (squared_norm, Leaves::Square),
            Factor::Spectrum(b) => {
                assert!(!b.has_rotations, "no long DWT suits rotations");
                (b.squared_norm, Leaves::Times(b.words))
            }
            Factor::Limbs(limbs) if room.len() >= dwt.signal_limbs() => {
                let limbs = reduced(workers, dwt, limbs, spare)?;
                let bound = bound_with(steps.split(halves_of(dwt, room).map(Some), limbs))?;
                let ([x0, x1], [y0, y1]) = (halves, halves_of(dwt, room));
                parallelism.both(dwt.points, [(x0, y0), (x1, y1)], by_fresh);
                return Some(bound);
            }
            Factor::Limbs(limbs) => {
                let (limbs, mut bound) = (reduced(workers, dwt, limbs, spare)?, 0.0);
                for (which, half) in halves.into_iter().enumerate() {
                    let (room, mut only) = (&mut room[..half.len()], [None, None]);
                    only[which] = Some(&mut *room);
                    bound = bound_with(steps.split(only, limbs))?;
                    by_fresh(which, parallelism, (half, room));
                }
                return Some(bound);
            }
        };
        let bound = bound_with(other)?;
        parallelism.both(dwt.points / 2, halves, |which, parallelism, half| {
            steps.descend(parallelism, which, half, leaves.skip(which * dwt.half_limbs()[0]))
        });
        Some(bound)
    }
}

fn halves_of(dwt: Dwt, mut signal: &mut Signal) -> [&mut Signal; 2] {
    dwt.half_limbs().map(|len| take(&mut signal, len))
}

/// An operand of up to 2n limbs, modulo the DWT's B^n ± 1; or `None` if that is −1. What wraps round
/// seldom carries far, so only the limbs that it changes go in `room`.
fn reduced<'a>(
    workers: Workers,
    dwt: Dwt,
    x: &'a [u64],
    room: &'a mut [u64],
) -> Option<Patched<'a>> {
    let n = dwt.bits / 64;
    let Some((low, high @ [_, ..])) = x.split_at_checked(n) else { return Some(Patched::whole(x)) };
    let changed = high.len() + 1;
    if let Some(head) = room[..n].get_mut(..changed) {
        workers.copy(head, low);
        let change = if dwt.wrap == Wrap::Fermat { Workers::sub_at } else { Workers::add_at };
        if !change(workers, head, 0, high) {
            return Some(Patched { head: &room[..changed], limbs: low });
        }
    }
    (!dwt.wrap.reduce(workers, &mut room[..n], x)).then_some(Patched::whole(&room[..n]))
}
