//! Cuts rows of limbs into strips of columns, which different threads may write.

use std::marker::PhantomData;

/// The same columns of every row.
pub struct Strip<'a> {
    start: *mut u64,
    /// From `start` to the end of all the rows, the last of which may be short.
    len: usize,
    stride: usize,
    width: usize,
    limbs: PhantomData<&'a mut [u64]>,
}

// SAFETY: like a `&mut [u64]`, it is the only way to its limbs.
unsafe impl Send for Strip<'_> {}

/// The first `count` strips of `width` limbs, in rows that start `stride` limbs apart.
#[inline]
pub fn strips(
    limbs: &mut [u64],
    stride: usize,
    width: usize,
    count: usize,
) -> impl Iterator<Item = Strip<'_>> + Send {
    assert!(count * width <= stride);
    let mut next =
        Strip { start: limbs.as_mut_ptr(), len: limbs.len(), stride, width, limbs: PhantomData };
    (0..count).map(move |_| next.advance())
}

impl Strip<'_> {
    /// Moves on to the columns beside these, and returns these.
    #[inline]
    fn advance(&mut self) -> Self {
        let (start, len) =
            (self.start.wrapping_add(self.width), self.len.saturating_sub(self.width));
        std::mem::replace(self, Self { start, len, ..*self })
    }

    /// As much of a row as there is.
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [u64] {
        match self.len.saturating_sub(row * self.stride).min(self.width) {
            0 => &mut [],
            // SAFETY: the limbs lie before the end, in columns that are this strip's alone.
            len => unsafe {
                std::slice::from_raw_parts_mut(self.start.add(row * self.stride), len)
            },
        }
    }

    /// The start, the stride and the width, once it is sure that `rows` whole rows are there.
    #[inline]
    pub fn whole_rows(&mut self, rows: usize) -> (*mut u64, usize, usize) {
        assert!(rows > 0 && (rows - 1) * self.stride + self.width <= self.len);
        (self.start, self.stride, self.width)
    }
}
