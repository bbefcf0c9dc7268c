//! Left-to-right powering, with a window that slides over the exponent.

use super::bit_length;

/// The widest window. Its table has 256 powers.
const MAX_WIDTH: u32 = 9;

/// A form of residue, each a slice of `Word`s.
pub trait Residues {
    type Word: Copy;
    /// Readies a residue to be a second factor, and nothing else.
    #[inline(always)]
    fn store(&mut self, _: &mut [Self::Word]) {}
    /// x = x·y, or x² if there is no `y`.
    fn mul(&mut self, x: &mut [Self::Word], y: Option<&[Self::Word]>);
    /// x = base·x, for an x from `mul`, and a base of 2 or one that the form has asked for.
    fn scale(&mut self, x: &mut [Self::Word]);
}

/// A positive exponent, and how to walk it.
#[derive(Clone, Copy)]
pub struct Exponent<'a> {
    limbs: &'a [u64],
    bits: usize,
    width: u32,
    /// Whether the base is so small that a residue is scaled by it, which leaves only squares.
    scales: bool,
}

impl<'a> Exponent<'a> {
    #[inline]
    pub fn new(limbs: &'a [u64], scales: bool) -> Self {
        let bits = bit_length(limbs);
        // A window of w bits takes 2^(w−1) products for its table, and one for every w + 1 bits.
        let pays_to_widen = |&w: &u32| bits > (((w + 1) * (w + 2)) << (w - 1)) as usize;
        // A sparse exponent, such as 65537, has too few windows to pay for any table.
        let is_plain = scales || matches!(limbs, [only] if only.count_ones() <= 5);
        let width =
            if is_plain { 1 } else { 1 + (1..MAX_WIDTH).take_while(pays_to_widen).count() as u32 };
        Self { limbs, bits, width, scales }
    }

    /// With a window of at most so many bits.
    #[inline]
    pub fn narrowed(self, width: u32) -> Self {
        Self { width: self.width.min(width), ..self }
    }

    /// Itself, and then with each narrower window.
    pub fn narrowings(self) -> impl Iterator<Item = Self> {
        (1..=self.width).rev().map(move |width| self.narrowed(width))
    }

    /// For a small base that a form can scale by.
    pub fn scaling(self) -> Self {
        Self { width: 1, scales: true, ..self }
    }

    /// For a form that does not scale, and whose factors take long to store and much room.
    pub fn storing(self) -> Self {
        let plain = Self::new(self.limbs, false);
        Self { width: (plain.width - 1).clamp(1, 7), ..plain }
    }

    #[inline]
    pub fn bits(&self) -> usize {
        self.bits
    }

    #[inline]
    pub fn is_short(&self) -> bool {
        self.bits < 16
    }

    /// How many residues `raise` needs room for.
    #[inline]
    pub fn residues(&self) -> usize {
        1 + (1 << (self.width - 1))
    }

    #[inline(always)]
    fn bit(&self, i: usize) -> bool {
        self.limbs[i / 64] >> (i % 64) & 1 == 1
    }

    /// The window whose top bit, which is set, is the one below `end`: where it starts, and the
    /// number of its odd value.
    #[inline(always)]
    fn window(&self, end: usize) -> (usize, usize) {
        let start = end.saturating_sub(self.width as usize);
        let above = self.limbs.get(start / 64 + 1).copied().unwrap_or(0);
        let bits = (u128::from(above) << 64 | u128::from(self.limbs[start / 64])) >> (start % 64);
        let value = bits as usize & ((1 << (end - start)) - 1);
        (start + value.trailing_zeros() as usize, value >> (value.trailing_zeros() + 1))
    }

    /// Replaces x by its power. `table` has room for the other residues.
    #[inline(always)]
    pub fn raise<R: Residues>(&self, ring: &mut R, x: &mut [R::Word], table: &mut [R::Word]) {
        let (len, count) = (x.len(), self.residues() - 1);
        table[..len].copy_from_slice(x);
        if count > 1 {
            ring.mul(x, None);
            ring.store(x);
        }
        for i in 1..count {
            table.copy_within((i - 1) * len..i * len, i * len);
            ring.mul(&mut table[i * len..][..len], Some(x));
        }

        let (mut left, first) = self.window(self.bits);
        if count > 1 {
            x.copy_from_slice(&table[first * len..][..len]);
        }
        if !self.scales {
            (0..count).for_each(|i| ring.store(&mut table[i * len..][..len]));
        }
        while left > 0 {
            let (start, index) =
                if self.bit(left - 1) { self.window(left) } else { (left - 1, count) };
            (start..left).for_each(|_| ring.mul(x, None));
            if index < count && self.scales {
                ring.scale(x);
            } else if index < count {
                ring.mul(x, Some(&table[index * len..][..len]));
            }
            left = start;
        }
    }
}
