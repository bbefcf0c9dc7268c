//! Cuts rows of limbs, or of a transform's points, into strips of columns, which different threads may write.

use std::marker::PhantomData;

/// One range of columns in every row.
pub struct Strip<'a, T = u64> {
    start: *mut T,
    /// From `start` to the end of all the rows, the last of which may be short.
    len: usize,
    stride: usize,
    width: usize,
    limbs: PhantomData<&'a mut [T]>,
}

// SAFETY: like a `&mut [T]`, it is the only way to its limbs.
unsafe impl<T: Send> Send for Strip<'_, T> {}

/// The first `count` strips of `width` limbs, in rows that start `stride` limbs apart.
#[inline]
pub fn strips(
    limbs: &mut [u64],
    stride: usize,
    width: usize,
    count: usize,
) -> impl Iterator<Item = Strip<'_>> + Send {
    let mut rest = Strip::whole(limbs, stride);
    (0..count).map(move |_| rest.cut(width))
}

impl<'a, T> Strip<'a, T> {
    /// All the columns of rows of `stride` limbs.
    #[inline]
    pub fn whole(limbs: &'a mut [T], stride: usize) -> Self {
        Self {
            start: limbs.as_mut_ptr(),
            len: limbs.len(),
            stride,
            width: stride,
            limbs: PhantomData,
        }
    }

    /// Cuts off the first `width` columns.
    #[inline]
    pub fn cut(&mut self, width: usize) -> Self {
        assert!(width <= self.width);
        let (start, len) = (self.start.wrapping_add(width), self.len.saturating_sub(width));
        let first = Self { width, ..*self };
        *self = Self { start, len, width: self.width - width, ..*self };
        first
    }

    /// In strips of `width` columns, of which the last may be narrower.
    #[inline]
    pub fn chunks(mut self, width: usize) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || (self.width > 0).then(|| self.cut(width.min(self.width))))
    }

    /// Cuts off the first row, which must be whole.
    #[inline(always)]
    pub fn take_row(&mut self) -> &'a mut [T] {
        let [row] = self.take_rows();
        row
    }

    /// Cuts off several whole rows, with one check.
    #[inline(always)]
    pub fn take_rows<const N: usize>(&mut self) -> [&'a mut [T]; N] {
        let (start, stride, width) = self.whole_rows(N);
        self.start = start.wrapping_add(N * stride);
        self.len = self.len.saturating_sub(N * stride);
        // SAFETY: the limbs lie before the end, in columns that are this strip's alone, and the
        // strip now starts past them.
        std::array::from_fn(|row| unsafe {
            std::slice::from_raw_parts_mut(start.add(row * stride), width)
        })
    }

    /// Row number `first`, and every `step`th after it.
    #[inline(always)]
    pub fn every(&mut self, step: usize, first: usize) -> Strip<'_, T> {
        assert!(step > 0);
        let skipped = first * self.stride;
        let (start, len) = (self.start.wrapping_add(skipped), self.len.saturating_sub(skipped));
        Strip { start, len, stride: step * self.stride, width: self.width, limbs: PhantomData }
    }

    /// Calls `work` on the strips that make this one, when each `count` rows are seen as one. It
    /// comes after the columns that the strip has moved by.
    #[inline(always)]
    pub fn by_longer_rows(&mut self, count: usize, work: impl Fn(usize, Strip<T>)) {
        if self.width == self.stride {
            let width = count * self.width;
            return work(0, Strip { width, ..self.every(count, 0) });
        }
        (0..count).for_each(|row| work(row * self.stride, self.every(count, row)));
    }

    /// How many columns.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// Limbs from one row to the next.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// As much of a row as there is.
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [T] {
        match self.len.saturating_sub(row * self.stride).min(self.width) {
            0 => &mut [],
            // SAFETY: the limbs lie before the end, in columns that are this strip's alone.
            len => unsafe {
                std::slice::from_raw_parts_mut(self.start.add(row * self.stride), len)
            },
        }
    }

    /// The start, the stride and the width, once it is sure that `rows` whole rows are there.
    #[inline(always)]
    pub fn whole_rows(&mut self, rows: usize) -> (*mut T, usize, usize) {
        assert!(rows > 0 && (rows - 1) * self.stride + self.width <= self.len);
        (self.start, self.stride, self.width)
    }
}
