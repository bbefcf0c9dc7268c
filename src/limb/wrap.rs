//! Reduction modulo B^n + 1 and B^n − 1, for B = 2^64.
//!
//! A residue is n limbs and a flag for the one value that they cannot hold: B^n, which is −1
//! modulo B^n + 1. Modulo B^n − 1 the flag is never set, and zero has two forms.

use super::{Workers, add_limb, sub_limb};

/// The kind of modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// B^n + 1.
    Fermat,
    /// B^n − 1.
    Mersenne,
}

impl Wrap {
    /// r = the residue of r + carry·B^n.
    #[inline(always)]
    pub(crate) fn settle(self, r: &mut [u64], carry: i64) -> bool {
        let change = if self == Self::Fermat { -carry } else { carry };
        // The signs are as good as random, but the change almost never leaves the first limb.
        let overflow;
        (r[0], overflow) = r[0].overflowing_add_signed(change);
        overflow && self.ripple(r, change > 0)
    }

    #[cold]
    fn ripple(self, r: &mut [u64], is_carry: bool) -> bool {
        let step = if is_carry { add_limb } else { sub_limb };
        step(&mut r[1..], 1)
            && match (self, is_carry) {
                (Self::Mersenne, _) => step(r, 1),
                (Self::Fermat, false) => add_limb(r, 1),
                (Self::Fermat, true) => sub_limb(r, 1) && add_limb(r, 1),
            }
    }

    /// r = the residue of r + high·B^n.
    pub(crate) fn fold(self, workers: Workers, r: &mut [u64], high: &[u64]) -> bool {
        let mut carry = 0;
        for (i, chunk) in high.chunks(r.len()).enumerate() {
            if self == Self::Fermat && i % 2 == 0 {
                carry -= i64::from(workers.sub_at(r, 0, chunk));
            } else {
                carry += i64::from(workers.add_at(r, 0, chunk));
            }
        }
        self.settle(r, carry)
    }

    /// r = the residue of `a`.
    #[inline(always)]
    pub fn reduce(self, workers: Workers, r: &mut [u64], a: &[u64]) -> bool {
        #[inline(never)]
        fn copy_and_fold(wrap: Wrap, workers: Workers, r: &mut [u64], a: &[u64]) -> bool {
            workers.copy(r, a);
            wrap.fold(workers, r, a.get(r.len()..).unwrap_or_default())
        }
        if workers.threads > 1 || !(r.len()..=2 * r.len()).contains(&a.len()) {
            return copy_and_fold(self, workers, r, a);
        }
        let (low, high) = a.split_at(r.len());
        let carry = match self {
            Self::Fermat => -i64::from(workers.cpu.sub(r, low, high)),
            Self::Mersenne => workers.cpu.add(r, low, high).into(),
        };
        self.settle(r, carry)
    }

    /// r = the least residue of x − y, where `y` is a residue as long as `r` and its flag.
    #[inline(always)]
    pub(crate) fn least_difference<'r>(
        self,
        workers: Workers,
        x: &[u64],
        (y, is_minus_one): (&[u64], bool),
        r: &'r mut [u64],
    ) -> &'r mut [u64] {
        let carry = i64::from(self.reduce(workers, r, x)) - i64::from(is_minus_one);
        let borrow = i64::from(workers.sub_at(r, 0, y));
        self.settle(r, carry - borrow);
        self.make_least(r);
        r
    }

    /// Gives zero its least form.
    #[inline]
    pub(crate) fn make_least(self, r: &mut [u64]) {
        if self == Self::Mersenne && r.iter().all(|&limb| limb == !0) {
            r.fill(0);
        }
    }
}
