//! A strided, two-dimensional view of words: a strip of a transform's columns.
//!
//! Like a slice of `Cell`s, a grid is `Copy`, may overlap another, and hands out no references.
//! That lets one kernel work both in place and from one area to another. Its fields are narrow so
//! that it travels in two registers.

use crate::arch::{Simd, opaque_address, opaque_word};
use crate::transform::{Strip, strips};
use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

/// Every width is a multiple of this many words.
pub const RUN: usize = 64;

#[derive(Clone, Copy)]
pub struct Grid<'a> {
    start: *mut u64,
    stride: u32,
    rows: u16,
    runs: u16,
    words: PhantomData<&'a [Cell<u64>]>,
}

/// Up to eight runs of words, equally far apart. Two pointers and two distances name them all: left
/// to itself, the compiler would give each run its own register, and be short of them.
#[derive(Clone, Copy)]
pub struct Runs {
    starts: [*const u64; 2],
    /// The bytes between neighbours, and three times as many.
    gaps: [usize; 2],
}

impl Runs {
    #[inline(always)]
    pub fn new(first: *mut u64, gap: usize) -> Self {
        let gaps = [opaque_word(8 * gap as u64) as usize, opaque_word(24 * gap as u64) as usize];
        Self { starts: [first, first.wrapping_add(4 * gap)], gaps }
    }

    /// Where number `k` starts.
    #[inline(always)]
    pub fn at(self, k: usize) -> *mut u64 {
        let [one, three] = self.gaps;
        self.starts[k / 4].wrapping_byte_add([0, one, 2 * one, three][k % 4]).cast_mut()
    }

    /// Where the first is after so many words, and the words from each to the next.
    #[inline(always)]
    pub fn after(self, words: usize) -> (*mut u64, usize) {
        (self.at(0).wrapping_add(words), self.gaps[0] / 8)
    }

    #[inline(always)]
    pub fn skip(self, words: usize) -> Self {
        let [first, second] = self.starts;
        let starts =
            [opaque_address(first.wrapping_add(words)), opaque_address(second.wrapping_add(words))];
        Self { starts, ..self }
    }
}

/// Words from one row to the next. A spare cache line keeps a column out of one cache set.
pub const fn stride(width: usize) -> usize {
    width + 8
}

/// Each strip's first column, and its part of up to four transforms of so many words each.
pub fn strips_of(
    transforms: &mut [u64],
    [words, row_len, strip_len]: [usize; 3],
) -> impl Iterator<Item = (usize, [Option<Strip<'_>>; 4])> + Send {
    let mut transforms = transforms.chunks_mut(words);
    let cut = |words| strips(words, stride(row_len), strip_len, row_len >> strip_len.ilog2());
    let mut all = [(); 4].map(|()| transforms.next().map(cut));
    let starts = (0..row_len).step_by(strip_len);
    starts.map(move |start| (start, all.each_mut().map(|strips| strips.as_mut()?.next())))
}

impl<'a> Grid<'a> {
    /// All of `rows` rows of `width` words.
    #[inline]
    pub fn new(words: &'a mut [u64], rows: usize, width: usize) -> Self {
        let mut all = strips(words, stride(width), width, 1).next().expect("one strip");
        Self::from_parts(all.whole_rows(rows), rows)
    }

    /// The first `rows` rows of a strip.
    #[inline]
    pub fn of_strip(strip: &'a mut Strip, rows: usize) -> Self {
        Self::from_parts(strip.whole_rows(rows), rows)
    }

    #[inline]
    fn from_parts((start, stride, width): (*mut u64, usize, usize), rows: usize) -> Self {
        assert!(width.is_multiple_of(RUN));
        Self {
            start,
            stride: stride.try_into().unwrap(),
            rows: rows.try_into().unwrap(),
            runs: (width / RUN).try_into().unwrap(),
            words: PhantomData,
        }
    }

    #[inline(always)]
    pub fn height(self) -> usize {
        self.rows.into()
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        usize::from(self.runs) * RUN
    }

    #[inline(always)]
    pub fn stride(self) -> usize {
        self.stride as usize
    }

    /// Whether each row starts a cache line.
    #[inline(always)]
    pub fn starts_lines(self) -> bool {
        (self.start.addr() | (8 * self.stride())).is_multiple_of(64)
    }

    #[inline(always)]
    pub fn rows(self, rows: Range<usize>) -> Self {
        assert!(rows.start <= rows.end && rows.end <= self.height());
        Self { start: self.address(rows.start), rows: rows.len() as u16, ..self }
    }

    #[inline(always)]
    pub fn split_rows(self, at: usize) -> (Self, Self) {
        (self.rows(0..at), self.rows(at..self.height()))
    }

    /// The address of a row, which is safe to use only inside the grid.
    #[inline(always)]
    pub fn address(self, row: usize) -> *mut u64 {
        self.start.wrapping_add(row * self.stride())
    }

    /// Where the next strip has a row: only for fetching it early.
    #[inline(always)]
    pub fn beside(self, row: usize) -> *const u64 {
        self.address(row).wrapping_add(self.width())
    }

    /// From a vector of a row on, and from the same in each of `N` equal parts of the rows.
    #[inline(always)]
    fn runs<S: Simd, const N: usize>(self, [row, column]: [usize; 2]) -> Runs {
        assert!(row < self.height() / N && column < self.width() / S::LANES);
        Runs::new(
            self.address(row).wrapping_add(column * S::LANES),
            self.height() / N * self.stride(),
        )
    }

    /// The first vectors of those. The same of the next strip are fetched meanwhile.
    #[inline(always)]
    pub fn get_down<S: Simd, const N: usize>(self, simd: S, at: [usize; 2]) -> [S::Vector; N] {
        let (runs, mut x) = (self.runs::<S, N>(at), [simd.splat(0); N]);
        let next = runs.skip(self.width());
        for k in 0..N {
            simd.prefetch(next.at(k));
            // SAFETY: the vector is inside the grid.
            x[k] = unsafe { simd.load(runs.at(k)) };
        }
        x
    }

    /// Undoes `get_down`, and fetches the same of the rows that come next.
    #[inline(always)]
    pub fn set_down<S: Simd, const N: usize>(self, simd: S, at: [usize; 2], x: [S::Vector; N]) {
        let runs = self.runs::<S, N>(at);
        let next = runs.skip(self.words_to_next(at[0], self.height() / N));
        for k in 0..N {
            simd.prefetch(next.at(k));
            // SAFETY: the vector is inside the grid, whose words are cells.
            unsafe { simd.store(runs.at(k), x[k]) };
        }
    }

    /// From one of `count` rows to the next, or from the last to the first of the next strip.
    #[inline(always)]
    pub fn words_to_next(self, row: usize, count: usize) -> usize {
        if row + 1 < count { self.stride() } else { self.width().wrapping_sub(row * self.stride()) }
    }

    /// A row, a vector at a time.
    #[inline(always)]
    pub fn row<S: Simd>(self, row: usize) -> &'a [Cell<S::Words>] {
        assert!(row < self.height());
        // SAFETY: the row is inside the grid, and `Words` is an array of `LANES` words.
        unsafe { std::slice::from_raw_parts(self.address(row).cast(), self.width() / S::LANES) }
    }
}
