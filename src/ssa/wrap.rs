//! Reduction modulo B^n + 1 and B^n − 1, for B = 2^64. A residue takes n + 1 limbs.

use super::ring::normalize;
use crate::limb::{Crew, add_limb};

/// The kind of modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// B^n + 1.
    Fermat,
    /// B^n − 1.
    Mersenne,
}

impl Wrap {
    /// r = the least residue of r[..n] + high·B^n.
    pub fn fold(self, crew: Crew, r: &mut [u64], high: &[u64]) {
        let n = r.len() - 1;
        r[n] = 0;
        for (i, chunk) in high.chunks(n).enumerate() {
            if self == Self::Fermat && i % 2 == 0 {
                crew.sub_at(r, 0, chunk);
            } else {
                crew.add_at(r, 0, chunk);
            }
        }
        if self == Self::Fermat {
            return normalize(r);
        }
        while r[n] != 0 {
            let top = std::mem::take(&mut r[n]);
            add_limb(r, top);
        }
        if r[..n].iter().all(|&limb| limb == !0) {
            r.fill(0);
        }
    }

    /// r = the least residue of `a`.
    pub fn reduce(self, crew: Crew, r: &mut [u64], a: &[u64]) {
        let (low, high) = a.split_at(a.len().min(r.len() - 1));
        crew.copy(r, low);
        self.fold(crew, r, high);
    }
}
