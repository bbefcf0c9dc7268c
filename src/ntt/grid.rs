//! A strided, two-dimensional view of words.
//!
//! Like a slice of `Cell`s, a grid is `Copy`, may overlap another, and hands out no references.
//! That lets one kernel work both in place and from one area to another.

use crate::arch::Simd;
use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Grid<'a> {
    start: *mut u64,
    rows: usize,
    width: usize,
    stride: usize,
    words: PhantomData<&'a [Cell<u64>]>,
}

impl<'a> Grid<'a> {
    /// Words for so many rows. A spare cache line after each keeps a column out of one cache set.
    pub const fn words(rows: usize, width: usize) -> usize {
        rows * (width + 8)
    }

    pub fn new(words: &'a mut [u64], rows: usize, width: usize) -> Self {
        assert!(words.len() >= Self::words(rows, width) && width.is_multiple_of(8));
        Self {
            start: words.as_mut_ptr(),
            rows,
            width,
            stride: Self::words(1, width),
            words: PhantomData,
        }
    }

    #[inline(always)]
    pub fn height(self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn is_contiguous(self) -> bool {
        self.stride == self.width
    }

    #[inline(always)]
    pub fn rows(self, rows: Range<usize>) -> Self {
        assert!(rows.start <= rows.end && rows.end <= self.rows);
        Self { start: self.address(rows.start, 0), rows: rows.len(), ..self }
    }

    #[inline(always)]
    pub fn split_rows(self, at: usize) -> (Self, Self) {
        (self.rows(0..at), self.rows(at..self.rows))
    }

    #[inline(always)]
    pub fn columns(self, first: usize, width: usize) -> Self {
        assert!(first + width <= self.width && width.is_multiple_of(8));
        Self { start: self.address(0, first), width, ..self }
    }

    /// One row, folded so that each of its vectors is a row.
    #[inline(always)]
    pub fn vectors_of_row<S: Simd>(self, row: usize) -> Self {
        Self {
            rows: self.width / S::LANES,
            width: S::LANES,
            stride: S::LANES,
            ..self.rows(row..row + 1)
        }
    }

    /// The first column of each vector of a row.
    #[inline(always)]
    pub fn vector_columns<S: Simd>(self) -> impl Iterator<Item = usize> {
        (0..self.width / S::LANES).map(|vector| vector * S::LANES)
    }

    /// The address of a word, which is safe to use only inside the grid.
    #[inline(always)]
    pub fn address(self, row: usize, column: usize) -> *mut u64 {
        self.start.wrapping_add(row * self.stride + column)
    }

    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, row: usize, column: usize) -> S::Vector {
        assert!(
            row < self.rows && column / S::LANES < self.width / S::LANES && column % S::LANES == 0
        );
        // SAFETY: the vector is inside the grid.
        unsafe { simd.load(self.address(row, column)) }
    }

    #[inline(always)]
    pub fn set<S: Simd>(self, simd: S, row: usize, column: usize, x: S::Vector) {
        assert!(
            row < self.rows && column / S::LANES < self.width / S::LANES && column % S::LANES == 0
        );
        // SAFETY: the vector is inside the grid, to whose words no reference exists.
        unsafe { simd.store(self.address(row, column), x) }
    }
}
