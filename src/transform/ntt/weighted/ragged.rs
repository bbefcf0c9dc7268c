//! Strips of columns, when the rows share some bits as evenly as they can.

use std::marker::PhantomData;

/// One range of limbs in every row. Row i starts in the limb that holds bit ⌊bits·i/rows⌋.
pub struct RaggedStrip<'a> {
    start: *mut u64,
    bits: usize,
    /// There are 2 to this power of rows.
    levels: u32,
    width: usize,
    limbs: PhantomData<&'a mut [u64]>,
}

// SAFETY: like a `&mut [u64]`, it is the only way to its limbs.
unsafe impl Send for RaggedStrip<'_> {}

impl<'a> RaggedStrip<'a> {
    /// As many limbs as every row is sure of, for a power of two of rows.
    pub fn whole(limbs: &'a mut [u64], bits: usize, rows: usize) -> Self {
        assert!(
            rows.is_power_of_two() && bits / 64 <= limbs.len() && bits.checked_mul(rows).is_some()
        );
        Self {
            start: limbs.as_mut_ptr(),
            bits,
            levels: rows.ilog2(),
            width: bits / rows / 64,
            limbs: PhantomData,
        }
    }

    /// Cuts off the first `width` columns.
    pub fn cut(&mut self, width: usize) -> Self {
        self.width = self.width.checked_sub(width).expect("so many columns");
        let first = Self { width, ..*self };
        self.start = self.start.wrapping_add(width);
        first
    }

    /// Row number `first` and every `step`th after it, round and round, up to eight or until one would
    /// come again; and the bit of its first limb at which each starts.
    #[inline(always)]
    pub fn rows(&mut self, first: usize, step: usize) -> ([&mut [u64]; 8], [u64; 8]) {
        let (mut rows, mut shifts): ([&mut [u64]; 8], _) = (Default::default(), [0; 8]);
        let count = 1 << self.levels.saturating_sub(step.trailing_zeros()).min(3);
        for k in 0..count {
            let row = first.wrapping_add(step.wrapping_mul(k)) & ((1 << self.levels) - 1);
            let bit = (self.bits * row) >> self.levels;
            // SAFETY: the next row, or the end of the bits, is ⌊bits/rows⌋ or more further on. So the
            // limbs lie before the end, in one row's columns that are this strip's alone. No row
            // comes twice.
            rows[k] =
                unsafe { std::slice::from_raw_parts_mut(self.start.add(bit / 64), self.width) };
            shifts[k] = bit as u64 % 64;
        }
        (rows, shifts)
    }
}
