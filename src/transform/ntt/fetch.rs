//! Brings the next rows from memory while these are convolved.
//!
//! A core has few buffers for lines on their way, and waits when they are full. So every loop of a
//! convolution asks for a little: the passes for about half of it, and the leaves for the rest.

use crate::arch::Simd;

/// What a loop fetches as it goes.
pub trait Fetch {
    /// Asks for so many more vectors.
    fn vectors<S: Simd>(&mut self, simd: S, count: usize);
}

/// Nothing.
impl Fetch for () {
    #[inline(always)]
    fn vectors<S: Simd>(&mut self, _: S, _: usize) {}
}

/// How far each factor has been fetched.
#[derive(Clone, Copy)]
pub struct NextRows(pub [*const u64; 2]);

impl Fetch for NextRows {
    #[inline(always)]
    fn vectors<S: Simd>(&mut self, simd: S, count: usize) {
        for place in &mut self.0 {
            simd.prefetch_words(*place, count * S::LANES);
            *place = place.wrapping_add(count * S::LANES);
        }
    }
}
