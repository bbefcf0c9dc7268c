//! The vector traits, over which the transforms are written once: [`Vectors`] moves words,
//! [`FloatVectors`] serves the FFT, [`FieldVectors`] the NTT, and [`DigitVectors`] converts between
//! limbs and digits.
//!
//! Every method is `#[inline(always)]`, and meant to be called inside `kernel!`.

mod digits;
mod field;
mod floats;

pub use digits::DigitVectors;
#[cfg(target_arch = "x86_64")]
pub use digits::{PACKED_BYTES, pack_in_order};
pub use field::{FieldOn, FieldVectors};
pub use floats::{Addend, FloatVectors};

use super::Integers;
use std::cell::Cell;

/// Runs a block in a function of its own, compiled for the token's instruction set. One that is
/// called from another may be merged into it, unless an `#[inline(never)]` lies between.
macro_rules! kernel {
    ($simd:expr, $body:block) => {
        $simd.enter(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(crate) use kernel;

/// Runs a block for each lane's number as straight-line code, so that a tile stays in registers.
macro_rules! for_each_lane {
    ($k:ident < $lanes:expr, $body:block) => { for_each_lane!(@ $k, $lanes, $body, 0 1 2 3 4 5 6 7) };
    (@ $k:ident, $lanes:expr, $body:block, $($value:literal)+) => {$(
        let $k: usize = $value;
        if $k < $lanes $body
    )+};
}
pub(crate) use for_each_lane;

/// Work that can run on any instruction set's vectors.
pub trait SimdTask {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// A token with every kind of vector operation.
pub trait Simd: FloatVectors + FieldVectors + DigitVectors {}

impl<S: FloatVectors + FieldVectors + DigitVectors> Simd for S {}

/// A token which proves that the CPU has an instruction set, and that set's vectors of words.
pub trait Vectors: Copy + Send + Sync + 'static {
    /// `LANES` words, in the registers that residues are kept in.
    type Vector: Copy + Sync;
    /// `LANES` integers.
    type Integers: Integers;
    /// `[u64; LANES]`.
    type Words: Copy;
    /// 4 or 8.
    const LANES: usize;
    /// Calls `body`, which must be `#[inline(always)]`, in a function compiled for this set.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;
    /// Every lane holds `word`, bit for bit. The word 0 is the residue 0.
    fn splat(self, word: u64) -> Self::Vector;
    /// # Safety
    /// `LANES` words must be readable.
    unsafe fn load(self, from: *const u64) -> Self::Vector;
    /// # Safety
    /// `LANES` words must be writable.
    unsafe fn store(self, to: *mut u64, x: Self::Vector);
    /// Whether `stream` differs from `store`. It takes a vector that fills a cache line.
    const STREAMS: bool = false;
    /// As `store`, but past the caches, which spares reading the line.
    ///
    /// # Safety
    /// `to` must start a cache line too, and `end_streams` must come before the words are used again.
    #[inline(always)]
    unsafe fn stream(self, to: *mut u64, x: Self::Vector) {
        // SAFETY: the caller's promise.
        unsafe { self.store(to, x) }
    }
    /// Waits until every thread can see what `stream` wrote.
    fn end_streams(self) {}
    /// The first `LANES` words.
    #[inline(always)]
    fn read(self, words: &[u64]) -> Self::Vector {
        // SAFETY: the slicing checks the length.
        unsafe { self.load(words[..Self::LANES].as_ptr()) }
    }
    /// Sets the first `LANES` words.
    #[inline(always)]
    fn write(self, words: &mut [u64], x: Self::Vector) {
        // SAFETY: the slicing checks the length.
        unsafe { self.store(words[..Self::LANES].as_mut_ptr(), x) }
    }
    #[inline(always)]
    fn get(self, place: &Cell<Self::Words>) -> Self::Vector {
        // SAFETY: the cell holds `LANES` words.
        unsafe { self.load(place.as_ptr().cast()) }
    }
    #[inline(always)]
    fn set(self, place: &Cell<Self::Words>, x: Self::Vector) {
        // SAFETY: the cell holds `LANES` words, and may be written through a shared reference.
        unsafe { self.store(place.as_ptr().cast(), x) }
    }
    /// Hints that a cache line will be needed. Any address is safe, but one on a page that was never
    /// touched walks the page tables every time: 50 ns on a virtual machine.
    fn prefetch(self, address: *const u64);
    /// As `prefetch`, but into the first-level cache, for a line that is needed very soon.
    fn prefetch_near(self, address: *const u64);
    /// As `prefetch`, for the lines of so many words.
    #[inline(always)]
    fn prefetch_words(self, start: *const u64, len: usize) {
        (0..len.div_ceil(8)).for_each(|line| self.prefetch(start.wrapping_add(8 * line)));
    }
    /// Transposes the first `LANES` vectors.
    fn transpose(self, rows: &mut [Self::Vector; 8]);
    /// The even lanes of `x` and then of `y`; and the odd ones.
    fn unzip(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// The words, bit for bit.
    fn bits(self, x: Self::Vector) -> Self::Integers;
    /// Undoes `bits`.
    fn of_bits(self, x: Self::Integers) -> Self::Vector;
    /// Every lane holds `x`.
    #[inline(always)]
    fn integer(self, x: u64) -> Self::Integers {
        self.bits(self.splat(x))
    }
    /// The first `LANES` integers.
    #[inline(always)]
    fn integers(self, from: &[u64]) -> Self::Integers {
        self.bits(self.read(from))
    }
    /// Sets the first `LANES` integers.
    #[inline(always)]
    fn write_integers(self, to: &mut [u64], x: Self::Integers) {
        self.write(to, self.of_bits(x));
    }
    /// 2^count − 1 in every lane, for count < 64.
    #[inline(always)]
    fn low_bits(self, count: u32) -> Self::Integers {
        self.integer((1 << count) - 1)
    }
    /// Sets the first 8·`LANES` bytes.
    #[inline(always)]
    fn write_bytes(self, bytes: &mut [u8], x: Self::Vector) {
        // SAFETY: the slicing checks the length, and the store needs no alignment.
        unsafe { self.store(bytes[..8 * Self::LANES].as_mut_ptr().cast(), x) }
    }
    /// Moves `x` up a lane, and fills the first lane from the last of `previous`.
    fn shift_in(self, x: Self::Integers, previous: Self::Integers) -> Self::Integers;
}
