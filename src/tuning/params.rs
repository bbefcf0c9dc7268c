//! The crossovers between methods. None is in the code: `mparam` reads them from a file.

use super::{Crossover, SsaTuning, Table, Thresholds};

/// The crossovers for products, or for squares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    /// On aarch64: the length of the short operand below which the host's GMP keeps a call.
    pub host: usize,
    /// On aarch64: the like for divisions, roots, gcds and conversions, which only products have.
    pub host_operations: usize,
    /// Among the splitting methods.
    pub toom: Thresholds,
    /// To the number-theoretic transform.
    pub ntt: Crossover,
    /// To the complex transform, which comes before that.
    pub fft: Crossover,
    /// The length of the short operand from which the complex transform is never taken.
    pub fft_end: usize,
    /// Before that, by the same length: the most that it may cost, as `Plan::complex_cost` has it.
    pub fft_cost_ratio: Table,
    /// For Schönhage–Strassen.
    pub ssa: SsaTuning,
    /// For the arithmetic that is built on products.
    pub modular: ModularTuning,
}

impl Tuning {
    /// As a cost ratio: whatever it costs, so that no plans need comparing.
    pub const ANY_COST: u32 = 1000;
}

/// The limbs from which each method applies. Squares have only the first four of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModularTuning {
    /// Modulo B^n − 1: from two residues of half the length.
    pub halves: usize,
    /// Modulo B^n + 1: from residues of a third and two thirds of the length.
    pub thirds: usize,
    /// Modulo 2^q ± 1: by the weighted complex transform.
    pub dwt: usize,
    /// Modulo 2^q ± 1: by the weighted number-theoretic transform instead.
    pub dwt_end: usize,
    /// Low products: on vectors of digits.
    pub low_vector: usize,
    /// Low products: split, rather than all on vectors of digits.
    pub low_split: usize,
    /// Low products: as full ones.
    pub low_whole: usize,
    /// Division and square roots: the basecase on vectors of digits.
    pub division_vector: usize,
    /// Division: the divisor from which that gives way to parts.
    pub division_vector_end: usize,
    /// Division: in parts, by products.
    pub division: usize,
    /// Division: in blocks, by a long reciprocal.
    pub division_blocks: usize,
    /// Square roots: by Newton's method.
    pub sqrt_newton: usize,
    /// Gcds: Lehmer's steps on vectors of digits, by the limbs that a step passes over.
    pub gcd_vector: usize,
    /// Gcds: the half-gcd by recursion.
    pub gcd_recursive: usize,
    /// Powers: on vectors of digits.
    pub power_vector: usize,
    /// Powers: reduced by products.
    pub power_products: usize,
    /// Powers: reduced by stored transforms, which comes first.
    pub power_stored: usize,
    /// Powers: in the complex transform's digits, which comes before that.
    pub power_complex: usize,
}

/// All the crossovers. Any values give the right products.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Params {
    /// For products of two numbers.
    pub mul: Tuning,
    /// For squares.
    pub sqr: Tuning,
}

impl Params {
    /// Moves every crossover to the complex transform out of reach.
    pub(crate) fn forbid_complex(&mut self) {
        for Tuning { fft_end, modular, .. } in [&mut self.mul, &mut self.sqr] {
            (*fft_end, modular.dwt_end) = (0, 0);
            (modular.dwt, modular.power_complex) = (usize::MAX, usize::MAX);
        }
        (self.mul.fft, self.sqr.fft) = (Crossover::NEVER, Crossover::NEVER);
    }

    /// The crossovers for squares, or for products.
    pub fn tuning_mut(&mut self, square: bool) -> &mut Tuning {
        if square { &mut self.sqr } else { &mut self.mul }
    }

    /// The crossovers for squares, or for products.
    #[inline]
    pub fn tuning(&self, square: bool) -> &Tuning {
        if square { &self.sqr } else { &self.mul }
    }
}
