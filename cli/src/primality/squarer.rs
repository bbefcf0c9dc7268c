//! A residue that stays in digits from one squaring to the next.
//!
//! Here alone the complex transform packs more bits into a digit than its proof allows, so every
//! squaring's rounding error is checked at run time.

use super::galois::GaloisResidue;
use fastmpn::internals::{Cpu, Dwt, Isa, Memory, Special};
use std::{fmt, io};

/// Past this, the next error might pass 1/2 unseen.
const MAX_ERROR: f64 = 0.4;

pub enum Squarer {
    Complex { cpu: Cpu, dwt: Dwt, signal: Memory },
    Integer(Special, GaloisResidue),
}

/// Whether rounding errors should stay near 0.3 or below. They grow fourfold with each bit of a
/// digit, and with the square root of the length.
fn is_likely_to_hold(dwt: &Dwt) -> bool {
    let digits = dwt.digits() as f64;
    dwt.bits as f64 / digits <= 24.5 - 0.27 * digits.log2()
}

impl Squarer {
    /// On the quickest complex transform that should hold, if there is one and it is wanted.
    pub fn new(cpu: Cpu, special: Special, on_integers: bool, residue: &[u64]) -> io::Result<Self> {
        let dwts = Dwt::candidates(special.wrap, special.bits, cpu.isa()).filter(is_likely_to_hold);
        let dwt = Dwt::quickest_of(dwts);
        Self::on(cpu, special, dwt.filter(|_| !on_integers && cpu.isa() != Isa::Portable), residue)
    }

    fn on(cpu: Cpu, special: Special, dwt: Option<Dwt>, residue: &[u64]) -> io::Result<Self> {
        // The complex transform's digits cannot hold 2^q.
        let Some((dwt, digits)) = dwt.zip(special.as_digits(residue)) else {
            return Ok(Self::Integer(special, GaloisResidue::new(special, residue)));
        };
        let mut signal = Memory::new(dwt.signal_limbs()).map_err(io::Error::other)?;
        dwt.with_steps(cpu, |steps| steps.split(&mut signal, digits));
        Ok(Self::Complex { cpu, dwt, signal })
    }

    /// On the next longer transform, from `residue`.
    pub fn lengthened(self, residue: &[u64]) -> io::Result<Self> {
        let Self::Complex { cpu, dwt: Dwt { wrap, bits, points, isa }, .. } = self else {
            return Ok(self);
        };
        drop(self);
        let longer = Dwt::candidates(wrap, bits, isa).find(|dwt| dwt.points > points);
        Self::on(cpu, Special { wrap, bits }, longer, residue)
    }

    /// How many squarings take a few milliseconds.
    pub fn batch(&self) -> u64 {
        let (Self::Complex { dwt: Dwt { bits, .. }, .. } | Self::Integer(Special { bits, .. }, _)) =
            self;
        (1 << 24) / *bits as u64 + 1
    }

    /// `count` times x² + `addend`; or the rounding error that clobbered the residue.
    pub fn square(&mut self, count: u64, addend: i8) -> Result<(), f64> {
        match self {
            Self::Complex { cpu, dwt, signal } => {
                let Some(rest) = count.checked_sub(1) else { return Ok(()) };
                let error = dwt.with_steps(*cpu, |steps| {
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
            Self::Complex { cpu, dwt, signal } => {
                let special = Special { wrap: dwt.wrap, bits: dwt.bits };
                let mut residue = vec![0; special.limbs()];
                let mut copy = Memory::new(signal.len()).map_err(io::Error::other)?;
                copy.copy_from_slice(signal);
                let carry =
                    dwt.with_steps(*cpu, |steps| steps.join_digits(&mut residue, &mut copy));
                special.settle(&mut residue, carry);
                Ok(residue)
            }
            Self::Integer(_, residue) => Ok(residue.limbs()),
        }
    }
}

impl fmt::Display for Squarer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Complex { dwt, .. } => {
                write!(
                    f,
                    "{} digits of {:.2} bits",
                    dwt.digits(),
                    dwt.bits as f64 / dwt.digits() as f64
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
            let shortest = Dwt::candidates(special.wrap, special.bits, cpu.isa()).next();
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
