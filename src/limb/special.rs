//! Residues modulo 2^q ± 1, for any q ≥ 2.

use super::{Wrap, add_signed};

/// The modulus 2^bits ± 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Special {
    /// The sign.
    pub wrap: Wrap,
    /// q.
    pub bits: usize,
}

impl Special {
    /// The limbs of a residue.
    pub fn limbs(self) -> usize {
        (self.bits + usize::from(self.wrap == Wrap::Fermat)).div_ceil(64)
    }

    /// The bits of a residue from q up.
    fn excess(self, x: &[u64]) -> u64 {
        x.get(self.bits / 64).map_or(0, |top| top >> (self.bits % 64))
    }

    /// Whether all the bits below q are those of `fill`.
    fn is_filled_with(self, x: &[u64], fill: u64) -> bool {
        let (whole, rest) = x.split_at(self.bits / 64);
        let mask = (1 << (self.bits % 64)) - 1;
        whole.iter().all(|&limb| limb == fill)
            && rest.first().is_none_or(|top| (top ^ fill) & mask == 0)
    }

    /// Whether these limbs, as many as a residue has, are less than the modulus.
    pub fn is_least(self, x: &[u64]) -> bool {
        match (self.wrap, self.excess(x)) {
            (Wrap::Mersenne, 0) => !self.is_filled_with(x, !0),
            (Wrap::Fermat, 0) => true,
            (Wrap::Fermat, 1) => self.is_filled_with(x, 0),
            _ => false,
        }
    }

    /// A residue without any limb past its digits, unless it is 2^q, which they cannot hold.
    pub fn as_digits(self, x: &[u64]) -> Option<&[u64]> {
        (self.excess(x) == 0).then(|| &x[..self.bits.div_ceil(64)])
    }

    /// r = the least residue of r + carry·B^n, which is less than 2^(q + 62) in size.
    pub fn settle(self, r: &mut [u64], mut carry: i64) {
        let (index, shift) = (self.bits / 64, self.bits % 64);
        loop {
            let high = match r.get(index) {
                Some(&top) => (i128::from(carry) << 64 | i128::from(top)) >> shift,
                None => carry.into(),
            };
            if high == 0 || high == 1 && self.wrap == Wrap::Fermat && self.is_filled_with(r, 0) {
                break;
            }
            r[index..].iter_mut().for_each(|top| *top &= (1 << shift) - 1);
            carry = add_signed(r, [if self.wrap == Wrap::Fermat { -high } else { high }]);
        }
        if self.wrap == Wrap::Mersenne && self.is_filled_with(r, !0) {
            r.fill(0);
        }
    }
}
