//! What is to be multiplied: the limbs, and the shape that a plan is made for.

/// Two factors, the longer first, or one to be squared.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    /// The longer factor.
    pub a: &'a [u64],
    /// The shorter factor, or `None` for a square.
    pub b: Option<&'a [u64]>,
}

impl<'a> Operands<'a> {
    /// Takes the factors in either order. It is a square only if both start and end alike.
    #[inline]
    pub fn new(a: &'a [u64], b: &'a [u64]) -> Self {
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        Self { a, b: (!std::ptr::eq(a, b)).then_some(b) }
    }

    /// The shorter factor, which for a square is `a`.
    #[inline]
    pub fn second(self) -> &'a [u64] {
        self.b.unwrap_or(self.a)
    }

    /// The lengths.
    #[inline]
    pub fn shape(self) -> Shape {
        Shape { an: self.a.len(), bn: self.second().len(), square: self.b.is_none() }
    }
}

/// The lengths of a product's factors, in limbs, with an ≥ bn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The longer length.
    pub an: usize,
    /// The shorter length.
    pub bn: usize,
    /// Whether the two are one number.
    pub square: bool,
}

impl Shape {
    /// Takes the lengths in either order.
    pub fn product(an: usize, bn: usize) -> Self {
        Self { an: an.max(bn), bn: an.min(bn), square: false }
    }

    /// The square of n limbs.
    pub fn square(n: usize) -> Self {
        Self { an: n, bn: n, square: true }
    }

    /// The length of the result.
    pub fn limbs(self) -> usize {
        self.an + self.bn
    }

    /// The most scratch that its product ever takes: 4.5 times its length, or what that comes to at
    /// a million limbs.
    pub fn scratch_ceiling(self) -> usize {
        self.limbs().max(1_000_000) * 9 / 2
    }
}

/// The recursive multiplication for smaller full products, which an engine is handed.
pub trait Products: Sync {
    /// Limbs of scratch for `mul`.
    fn scratch_limbs(&self, shape: Shape) -> usize;
    /// r = the product.
    fn mul(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]);
}
