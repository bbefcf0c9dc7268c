//! A residue that stays in digits from one squaring to the next.
//!
//! Here alone the complex transform packs more bits into a digit than its proof allows, so every
//! squaring's rounding error is watched.

use fastmpn::internals::{Cpu, FftRing, GaloisResidue, Isa, Memory, Special};
use std::{fmt, io};

/// Past this, the next error might pass 1/2 unseen.
const MAX_ERROR: f64 = 0.4;

pub enum Squarer {
    Complex { cpu: Cpu, ring: FftRing, signal: Memory },
    Integer(Special, GaloisResidue),
}

/// Whether rounding errors should stay near 0.3 or below. They grow fourfold with each bit of a
/// digit, and with the square root of the length.
fn is_likely_to_hold(ring: &FftRing) -> bool {
    let digits = ring.digits() as f64;
    ring.bits as f64 / digits <= 24.5 - 0.27 * digits.log2()
}

impl Squarer {
    /// On the quickest complex transform that should hold, if there is one and it is wanted.
    pub fn new(cpu: Cpu, special: Special, on_integers: bool, residue: &[u64]) -> io::Result<Self> {
        let rings =
            FftRing::candidates(special.wrap, special.bits, cpu.isa()).filter(is_likely_to_hold);
        let ring = FftRing::quickest_of(rings);
        Self::on(cpu, special, ring.filter(|_| !on_integers && cpu.isa() != Isa::Portable), residue)
    }

    fn on(cpu: Cpu, special: Special, ring: Option<FftRing>, residue: &[u64]) -> io::Result<Self> {
        // The complex transform's digits cannot hold 2^q.
        let Some((ring, digits)) = ring.zip(special.as_digits(residue)) else {
            return Ok(Self::Integer(
                special,
                GaloisResidue::new(special, residue).map_err(io::Error::other)?,
            ));
        };
        let mut signal = Memory::new(ring.signal_limbs()).map_err(io::Error::other)?;
        ring.with_steps(cpu, |steps| steps.split(&mut signal, digits));
        Ok(Self::Complex { cpu, ring, signal })
    }

    /// On the next longer transform, from `residue`.
    pub fn lengthened(self, residue: &[u64]) -> io::Result<Self> {
        let Self::Complex { cpu, ring: FftRing { wrap, bits, points, isa }, .. } = self else {
            return Ok(self);
        };
        drop(self);
        let longer = FftRing::candidates(wrap, bits, isa).find(|ring| ring.points > points);
        Self::on(cpu, Special { wrap, bits }, longer, residue)
    }

    /// How many squarings take a few milliseconds.
    pub fn batch(&self) -> u64 {
        let (Self::Complex { ring: FftRing { bits, .. }, .. }
        | Self::Integer(Special { bits, .. }, _)) = self;
        (1 << 24) / *bits as u64 + 1
    }

    /// `count` times x² + `addend`; or the rounding error that spoilt the residue.
    pub fn square(&mut self, count: u64, addend: i8) -> Result<(), f64> {
        match self {
            Self::Complex { cpu, ring, signal } => {
                let Some(rest) = count.checked_sub(1) else { return Ok(()) };
                let error = ring.with_steps(*cpu, |steps| {
                    steps.convolve(signal, None);
                    steps.carry(signal, addend, rest)
                });
                if error <= MAX_ERROR { Ok(()) } else { Err(error) }
            }
            Self::Integer(_, residue) => {
                for _ in 0..count {
                    residue.convolve();
                    residue.carry(addend);
                }
                Ok(())
            }
        }
    }

    /// The least residue.
    pub fn limbs(&self) -> io::Result<Vec<u64>> {
        match self {
            Self::Complex { cpu, ring, signal } => {
                let special = Special { wrap: ring.wrap, bits: ring.bits };
                let mut residue = vec![0; special.limbs()];
                let mut copy = Memory::new(signal.len()).map_err(io::Error::other)?;
                copy.copy_from_slice(signal);
                let carry =
                    ring.with_steps(*cpu, |steps| steps.join_digits(&mut residue, &mut copy));
                special.settle(&mut residue, carry);
                Ok(residue)
            }
            Self::Integer(_, residue) => residue.limbs().map_err(io::Error::other),
        }
    }
}

impl fmt::Display for Squarer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Complex { ring, .. } => {
                write!(
                    f,
                    "{} digits of {:.2} bits",
                    ring.digits(),
                    ring.bits as f64 / ring.digits() as f64
                )
            }
            Self::Integer(_, residue) => write!(f, "{} digits modulo 2^61-1", residue.digits.len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primality::Test;

    #[test]
    fn a_transform_that_is_too_short_says_so_and_a_longer_one_agrees_with_the_integers() {
        let test = Test::LucasLehmer(225_277);
        let (special, first) = (test.modulus(), test.first_residue());
        for cpu in Cpu::available().filter(|cpu| cpu.isa() != Isa::Portable) {
            let shortest = FftRing::candidates(special.wrap, special.bits, cpu.isa()).next();
            let mut squarer = Squarer::on(cpu, special, shortest, &first).unwrap();
            assert!(squarer.square(40, -2).unwrap_err() > MAX_ERROR);
            let mut both = [
                squarer.lengthened(&first).unwrap(),
                Squarer::new(cpu, special, true, &first).unwrap(),
            ];
            assert!(matches!(both, [Squarer::Complex { .. }, Squarer::Integer(..)]));
            let [longer, exact] = both.each_mut().map(|squarer| {
                squarer.square(40, -2).unwrap();
                squarer.limbs().unwrap()
            });
            assert!(longer == exact);
        }
    }
}
