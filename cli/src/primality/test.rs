//! What each test squares, how often, and what its residue means.

use super::jacobi::jacobi;
use fastmpn::internals::{Special, Wrap, sub_limb};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Of 2^P − 1: from 4, P − 2 times x² − 2, which ends in zero if it is prime.
    LucasLehmer(u32),
    /// Of 2^(2^N) + 1: from 3, 2^N − 1 squarings, which end in −1 if it is prime.
    Pepin(u32),
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::LucasLehmer(p) => write!(f, "2^{p}-1"),
            Self::Pepin(n) => write!(f, "2^(2^{n})+1"),
        }
    }
}

impl Test {
    /// The verdict where the test does not apply.
    pub fn plain_answer(self) -> Option<String> {
        match self {
            Self::LucasLehmer(2) | Self::Pepin(0) => {
                Some(format!("{self} is prime: it is 3, for which the test is not needed"))
            }
            Self::LucasLehmer(p) => {
                let factor = (2..=p.isqrt()).find(|&factor| p.is_multiple_of(factor))?;
                Some(format!("{self} is composite: {p} is not prime, and 2^{factor}-1 divides it"))
            }
            Self::Pepin(_) => None,
        }
    }

    pub fn modulus(self) -> Special {
        match self {
            Self::LucasLehmer(p) => Special { wrap: Wrap::Mersenne, bits: p as usize },
            Self::Pepin(n) => Special { wrap: Wrap::Fermat, bits: 1 << n },
        }
    }

    pub fn first_residue(self) -> Vec<u64> {
        let mut limbs = vec![0; self.modulus().limbs()];
        limbs[0] = if let Self::LucasLehmer(_) = self { 4 } else { 3 };
        limbs
    }

    pub fn squarings(self) -> u64 {
        self.modulus().bits as u64 - if let Self::LucasLehmer(_) = self { 2 } else { 1 }
    }

    pub fn addend(self) -> i8 {
        if let Self::LucasLehmer(_) = self { -2 } else { 0 }
    }

    /// Whether a least residue may be the one after so many squarings.
    ///
    /// A fault tends to leave a fixed point, or a residue that leads to one. Besides, in the
    /// Lucas–Lehmer sequence s' − 2 = (s − 2)(s + 2), and s + 2 is a square from the first step on. So
    /// s − 2 keeps the Jacobi symbol of 12, which is −1, unless it has met a factor of the modulus. Half
    /// of all faults turn that to 1, for good.
    pub fn admits(self, done: u64, residue: &[u64]) -> bool {
        let is = |x: &[u64], small: u64| x[0] == small && x[1..].iter().all(|&limb| limb == 0);
        let p = match self {
            _ if done == 0 => return residue == self.first_residue(),
            Self::Pepin(_) => return !is(residue, 0) && !is(residue, 1),
            Self::LucasLehmer(p) => p,
        };
        let mut modulus = vec![!0; residue.len()];
        modulus[residue.len() - 1] >>= 63 - (p - 1) % 64;
        let negated: Vec<_> = modulus.iter().zip(residue).map(|(ones, limb)| ones ^ limb).collect();
        if is(residue, 2) || is(&negated, 2) || is(residue, 0) && done < self.squarings() {
            return false;
        }
        // The symbols of −2 and −1 are both −1.
        let mut lowered = residue.to_vec();
        sub_limb(&mut lowered, 2) || jacobi(&lowered, &modulus) != Some(1)
    }

    pub fn verdict(self, residue: &[u64]) -> String {
        let bits = self.modulus().bits;
        let is_prime = match self {
            Self::LucasLehmer(_) => residue.iter().all(|&limb| limb == 0),
            Self::Pepin(_) => residue[bits / 64] >> (bits % 64) == 1,
        };
        format!(
            "{self} is {}\nresidue: {:016X}",
            if is_prime { "prime" } else { "composite" },
            residue[0]
        )
    }
}
