//! A stored factor whose leaves lie just after their products by w.
//!
//! A leaf times any power of x is then a plain load, which spares a fifth of a product's
//! multiplications and all of its shuffles. Each leaf has a line of real parts, and one of imaginary.

use crate::arch::{FloatVectors, Floats};
use crate::transform::fft::kernels::complex::{Complex, Points, as_words};

/// Fills in one half of each line: from the wrapped leaves, or from the plain ones.
pub fn store_rotations(stored: &mut [u64], spectrum: &[u64], lanes: usize, is_wrapped: bool) {
    for (line, part) in stored.chunks_exact_mut(2 * lanes).zip(spectrum.chunks_exact(lanes)) {
        line[if is_wrapped { 0 } else { lanes }..][..lanes].copy_from_slice(part);
    }
}

/// The leaf in these two lines, times x^`power`.
#[inline(always)]
pub fn rotation<S: FloatVectors>(simd: S, lines: &[Points<S>; 2], power: usize) -> Points<S> {
    let words = &as_words::<S>(lines)[S::LANES - power..];
    let [re, im] = [simd.integers(words), simd.integers(&words[2 * S::LANES..])];
    Complex { re: S::Floats::from_bits(re), im: S::Floats::from_bits(im) }
}
