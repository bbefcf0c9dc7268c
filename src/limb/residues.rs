//! A number x from f = x mod (B^an + 1) and m = x mod (B^n − 1).
//!
//! The first modulus is 2 modulo the second, so f + (B^an + 1)·t, with t = (m − f)/2 modulo the
//! second, is x modulo their product.

use super::{Workers, Wrap, add_limb, copy_bits};

impl Workers {
    /// r = that, modulo its own length. It comes with the first `len` limbs of f, which is B^len if
    /// `is_minus_one`. `m` is clobbered.
    pub(crate) fn join_residues(
        self,
        r: &mut [u64],
        len: usize,
        is_minus_one: bool,
        m: &mut [u64],
    ) {
        let (low, high) = r.split_at_mut(len.min(r.len()));
        let borrows: i64 = low.chunks(m.len()).map(|part| i64::from(self.sub_at(m, 0, part))).sum();
        Wrap::Mersenne.settle(m, -borrows - i64::from(is_minus_one));
        Wrap::Mersenne.make_least(m);
        // t fits the limbs of `high`, or else x would not fit those of `r`.
        let (t, zeros) = high.split_at_mut(m.len().min(high.len()));
        let halve = |start: usize, part: &mut [u64]| {
            copy_bits(part, m, 64 * start + 1, 64 * part.len());
            0
        };
        self.in_parts(t, halve, add_limb);
        if let Some(top) = t.get_mut(m.len() - 1) {
            *top |= m[0] << 63;
        }
        self.copy(zeros, &[]);
        let carry = self.add_at(low, 0, t);
        add_limb(high, u64::from(carry) + u64::from(is_minus_one));
    }
}
