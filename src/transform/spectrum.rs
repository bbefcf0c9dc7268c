//! The operands of a convolution, on either engine.

use crate::limb::Operands;

/// A number after the forward transform, with what bounds its products.
#[derive(Clone, Copy)]
pub struct Spectrum<'a> {
    /// The transform's values, aligned to 64 bytes.
    pub words: &'a [u64],
    /// The number's length, which bounds a coefficient of the NTT.
    pub limbs: usize,
    /// The squared 2-norm of the number's digits, which bounds the FFT's round-off error.
    pub squared_norm: f64,
    /// Whether each leaf comes with its products by the powers of x, in twice the words.
    pub has_rotations: bool,
}

impl<'a> Spectrum<'a> {
    /// A spectrum without rotations.
    pub fn new(words: &'a [u64], limbs: usize, squared_norm: f64) -> Self {
        Self { words, limbs, squared_norm, has_rotations: false }
    }
}

/// One product in a sum of products.
pub type Term<'a> = [Spectrum<'a>; 2];

/// The second factor of a product.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// The first factor again.
    Same,
    /// A number that has yet to be transformed.
    Limbs(&'a [u64]),
    /// A number that the same plan has transformed.
    Spectrum(Spectrum<'a>),
}

impl<'a> Factor<'a> {
    /// The second of the operands.
    #[inline(always)]
    pub fn second_of(operands: Operands<'a>) -> Self {
        operands.b.map_or(Self::Same, Self::Limbs)
    }

    /// Its length, given the first factor.
    #[inline(always)]
    pub fn limbs(self, first: &[u64]) -> usize {
        match self {
            Self::Same => first.len(),
            Self::Limbs(limbs) => limbs.len(),
            Self::Spectrum(spectrum) => spectrum.limbs,
        }
    }
}

/// The operands' norms were over the FFT's bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Refusal {
    /// The result starts with the product by so many low limbs of the first operand, if any.
    pub limbs_done: usize,
}
