//! Complex numbers, one to a lane.

use crate::arch::{FloatVectors, Floats, for_each_lane};
use std::ops::{Add, Neg, Sub};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Complex<F> {
    pub re: F,
    pub im: F,
}

/// `LANES` consecutive points.
pub type Points<S> = Complex<<S as FloatVectors>::Floats>;

impl<F: Floats> Add for Complex<F> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<F: Floats> Sub for Complex<F> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<F: Floats> Neg for Complex<F> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<F: Floats> Complex<F> {
    /// Within 2ε of the product, relative to its size.
    ///
    /// Each sign is on a part of `self`. The compiler would move one that is on a product to `w`,
    /// and then keep −w in a register of its own.
    #[inline(always)]
    pub fn times(self, w: Self) -> Self {
        self.turned(1).scaled_plus(w.im, self.scaled(w.re))
    }

    /// The product with the conjugate of `w`, within 2ε relative to its size.
    #[inline(always)]
    pub fn over(self, w: Self) -> Self {
        self.turned(3).scaled_plus(w.im, self.scaled(w.re))
    }

    /// `over` if `INVERSE`, or else `times`.
    #[inline(always)]
    pub fn by<const INVERSE: bool>(self, w: Self) -> Self {
        if INVERSE { self.over(w) } else { self.times(w) }
    }

    /// The product plus `addend`. It rounds twice: with self·w.re added, and with all of self·w.
    #[inline(always)]
    pub fn times_plus(self, w: Self, addend: Self) -> Self {
        self.turned(1).scaled_plus(w.im, self.scaled_plus(w.re, addend))
    }

    /// The product with a `w` so near 1 that only the last rounding of each part counts.
    #[inline(always)]
    pub fn nudged(self, w: Self) -> Self {
        self.scaled_plus(w.re, self.turned(1).scaled(w.im))
    }

    #[inline(always)]
    pub fn scaled(self, factor: F) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// factor·self + addend, with one rounding in each part.
    #[inline(always)]
    pub fn scaled_plus(self, factor: F, addend: Self) -> Self {
        Self { re: self.re.mul_add(factor, addend.re), im: self.im.mul_add(factor, addend.im) }
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// Times i^`quarters`, which is exact.
    #[inline(always)]
    pub fn turned(self, quarters: usize) -> Self {
        let once = Self { re: -self.im, im: self.re };
        match quarters % 4 {
            0 => self,
            1 => once,
            2 => -self,
            _ => -once,
        }
    }
}

/// Turned by so many eighths. An odd number errs as little as a twiddle does.
#[inline(always)]
pub fn rotated<S: FloatVectors>(simd: S, x: Points<S>, eighths: usize) -> Points<S> {
    let (Complex { re, im }, scale) = (x, simd.float(std::f64::consts::FRAC_1_SQRT_2));
    let odd = Complex { re: (re - im) * scale, im: (re + im) * scale };
    if eighths % 2 == 1 { odd } else { x }.turned(eighths / 2)
}

/// Transposes the real parts of the first `LANES` vectors, and the imaginary ones.
#[inline(always)]
pub fn transpose<S: FloatVectors>(simd: S, x: &mut [Points<S>; 8]) {
    let (mut re, mut im) = ([simd.splat(0); 8], [simd.splat(0); 8]);
    for i in 0..S::LANES {
        (re[i], im[i]) = (simd.of_bits(x[i].re.to_bits()), simd.of_bits(x[i].im.to_bits()));
    }
    simd.transpose(&mut re);
    simd.transpose(&mut im);
    for i in 0..S::LANES {
        x[i] = Complex {
            re: S::Floats::from_bits(simd.bits(re[i])),
            im: S::Floats::from_bits(simd.bits(im[i])),
        };
    }
}

/// Reads `LANES` rows, with their real parts transposed, and their imaginary ones.
#[inline(always)]
pub fn read_transposed<'a, S: FloatVectors>(
    simd: S,
    row: impl Fn(usize) -> &'a Points<S>,
) -> [Points<S>; 8] {
    let (mut re, mut im, mut columns) = ([&row(0).re; 8], [&row(0).im; 8], [*row(0); 8]);
    for_each_lane!(i < S::LANES, { (re[i], im[i]) = (&row(i).re, &row(i).im) });
    let (re, im) = (simd.read_transposed(re), simd.read_transposed(im));
    for_each_lane!(i < S::LANES, { columns[i] = Complex { re: re[i], im: im[i] } });
    columns
}

/// The words as points. They must be aligned to 64 bytes.
#[inline(always)]
pub fn as_points<S: FloatVectors>(_: S, words: &[u64]) -> &[Points<S>] {
    // SAFETY: any words make doubles, and the token allows vectors of them.
    let (before, points, _) = unsafe { words.align_to() };
    assert!(before.is_empty(), "signals are aligned");
    points
}

/// As `as_points`.
#[inline(always)]
pub fn as_points_mut<S: FloatVectors>(_: S, words: &mut [u64]) -> &mut [Points<S>] {
    // SAFETY: as in `as_points`; and any doubles make words.
    let (before, points, _) = unsafe { words.align_to_mut() };
    assert!(before.is_empty(), "signals are aligned");
    points
}

/// The other way.
#[inline(always)]
pub fn as_words<S: FloatVectors>(points: &[Points<S>]) -> &[u64] {
    // SAFETY: a point is two vectors of doubles with no padding, and any doubles make words.
    unsafe { std::slice::from_raw_parts(points.as_ptr().cast(), 2 * S::LANES * points.len()) }
}
