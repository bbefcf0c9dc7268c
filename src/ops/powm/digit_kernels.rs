//! A safe face for Montgomery's product on vectors of digits.

use crate::arch::{Block, Cpu, Montgomery, MontgomeryKernel, MontgomeryModulus};
use crate::limb::{as_bytes, as_bytes_mut};

/// The kernels, for numbers of one size.
#[derive(Clone, Copy)]
pub struct DigitKernels {
    table: &'static Montgomery,
    mul: MontgomeryKernel,
    /// How many blocks a number takes.
    pub blocks: usize,
    /// The bits that a block holds.
    pub block_bits: usize,
    /// R is 2 to this power.
    pub radix_bits: usize,
}

impl Cpu {
    /// For a modulus of `bits`, if this CPU has kernels that take it.
    #[inline]
    pub(crate) fn digit_kernels(self, bits: usize) -> Option<DigitKernels> {
        let table = self.kernels().montgomery.as_ref()?;
        let digits = (bits + table.spare_bits).div_ceil(table.digit_bits);
        let (blocks, block_bits) = (digits.div_ceil(8), 8 * table.digit_bits);
        (blocks <= table.max_blocks).then(|| DigitKernels {
            table,
            mul: (table.mul)(digits),
            blocks,
            block_bits,
            radix_bits: digits.next_multiple_of(table.lanes) * table.digit_bits,
        })
    }
}

impl DigitKernels {
    /// A digit times this fits a word.
    pub const MAX_SCALE: u64 = 1 << 11;

    /// Whether they divide by R with a table, which takes about as long as two products to fill.
    pub fn has_inverses(self) -> bool {
        self.table.inverses.is_some()
    }

    /// The blocks of a [`MontgomeryModulus`]'s reducer.
    pub fn reducer_blocks(self) -> usize {
        self.blocks * self.table.inverses.map_or(1, |inverses| inverses.rows)
    }

    /// The methods below are right only within `work`.
    pub fn enter(self, mut work: impl FnMut()) {
        (self.table.enter)(&mut work)
    }

    /// The digits of `limbs`, from block `first` on.
    pub fn unpack(self, blocks: &mut [Block], limbs: &[u64], first: usize) {
        // SAFETY: the table is from a `Cpu`, so this one runs it.
        unsafe { (self.table.unpack)(blocks, &as_bytes(limbs)[first * self.block_bits / 8..]) }
    }

    /// Sets the reducer from m and −1/m modulo 2^64, for kernels that have inverses.
    pub fn fill_inverses(self, reducer: &mut [Block], m: &[Block], inverse: u64) {
        let fill = self.table.inverses.expect("the caller has asked").fill;
        // SAFETY: as in `unpack`.
        unsafe { fill(reducer, m, inverse) }
    }

    /// `limbs` = as much of the number as they hold, in two's complement.
    pub fn pack(self, limbs: &mut [u64], blocks: &[Block]) {
        limbs.fill(0);
        // SAFETY: as in `unpack`.
        unsafe { (self.table.pack)(as_bytes_mut(limbs), blocks) }
    }

    #[inline]
    pub fn scale(self, x: &mut [Block], factor: u16) {
        // SAFETY: as in `unpack`.
        unsafe { (self.table.scale)(x, factor) }
    }

    /// See [`MontgomeryKernel`].
    #[inline]
    pub fn mul(self, x: &mut [Block], y: Option<&[Block]>, modulus: &mut MontgomeryModulus) {
        // SAFETY: as in `unpack`.
        unsafe { (self.mul)(x, y, modulus) }
    }
}
