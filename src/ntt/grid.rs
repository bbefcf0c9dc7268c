//! A strided, two-dimensional view of words: a strip of a transform's columns.
//!
//! Like a slice of `Cell`s, a grid is `Copy`, may overlap another, and hands out no references.
//! That lets one kernel work both in place and from one area to another. Its fields are narrow so
//! that it travels in two registers.

use crate::arch::Simd;
use crate::limb::{Strip, strips};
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

/// Words from one row to the next. A spare cache line keeps a column out of one cache set.
pub const fn stride(width: usize) -> usize {
    width + 8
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

    /// Whether other strips lie beside it.
    #[inline(always)]
    pub fn is_strip(self) -> bool {
        self.stride() > stride(self.width())
    }

    /// Where the next strip has a word of a row: only for fetching it early.
    #[inline(always)]
    pub fn beside(self, row: usize, word: usize) -> *const u64 {
        self.address(row).wrapping_add(self.width() + word)
    }

    /// Where vector `column` of a row is, once it is sure that there are `LANES` rows from it on.
    #[inline(always)]
    fn tile_start<S: Simd>(self, row: usize, column: usize) -> *mut u64 {
        assert!(row + S::LANES <= self.height() && column < self.width() / S::LANES);
        self.address(row).wrapping_add(column * S::LANES)
    }

    /// Vector `column` of the `LANES` rows from `row` on, transposed so that each row has a lane.
    #[inline(always)]
    pub fn get_across<S: Simd>(self, simd: S, row: usize, column: usize) -> [S::Vector; 8] {
        let (start, mut tile) = (self.tile_start::<S>(row, column), [simd.splat(0); 8]);
        for i in 0..S::LANES {
            // SAFETY: the vector is inside the grid.
            tile[i] = unsafe { simd.load(start.add(i * self.stride())) };
        }
        simd.transpose(&mut tile);
        tile
    }

    /// Undoes `get_across`.
    #[inline(always)]
    pub fn set_across<S: Simd>(self, simd: S, row: usize, column: usize, mut tile: [S::Vector; 8]) {
        let start = self.tile_start::<S>(row, column);
        simd.transpose(&mut tile);
        for i in 0..S::LANES {
            // SAFETY: the vector is inside the grid, whose words are cells.
            unsafe { simd.store(start.add(i * self.stride()), tile[i]) };
        }
    }

    /// A row, a vector at a time.
    #[inline(always)]
    pub fn row<S: Simd>(self, row: usize) -> &'a [Cell<S::Words>] {
        assert!(row < self.height());
        // SAFETY: the row is inside the grid, and `Words` is an array of `LANES` words.
        unsafe { std::slice::from_raw_parts(self.address(row).cast(), self.width() / S::LANES) }
    }
}
