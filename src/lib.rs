//! Exact arithmetic on big natural numbers, held as little-endian slices of 64-bit limbs.
//!
//! ```
//! let mut product = [0; 3];
//! fastmpn::mul(&mut product, &[u64::MAX, 1], &[10]);
//! assert_eq!(product, [u64::MAX - 9, 19, 0]);
//! ```
//!
//! There are products modulo 2^q ± 1 too, and handles that store transforms for many products.
//!
//! Division, square roots, gcds, powers and radix conversion are built on those. Their operands may have
//! zero top limbs. Each says how many limbs its results need, not counting those, and fills any more with zeros.
//!
//! ```
//! let (mut q, mut r) = ([0; 2], [0; 1]);
//! fastmpn::div_rem(&mut q, &mut r, &fastmpn::from_radix("100000000000000000007", 10)?, &[10])?;
//! assert_eq!((fastmpn::to_radix(&q, 10)?.as_str(), r), ("10000000000000000000", [7]));
//! # Ok::<(), fastmpn::Error>(())
//! ```
//!
//! The instruction set and the algorithm are chosen at run time. The `FASTMPN_*` environment
//! variables, read once at the first call, can steer both.

#[cfg(not(all(target_os = "linux", target_pointer_width = "64", target_endian = "little")))]
compile_error!("fastmpn needs 64-bit little-endian Linux");

mod api;
mod arch;
mod error;
mod limb;
mod mul;
mod ops;
mod os;
mod parallel;
mod process;
mod scratch;
mod transform;
mod tuning;

pub use api::{
    Differences, Modulus, Prepared, div, div_exact, div_rem, extended_gcd, factorial, from_radix,
    gcd, invert, jacobi, mul, mulmod_fermat, mulmod_mersenne, powm, set_threads, sqr, sqrt,
    sqrt_rem, to_radix, try_mul, try_sqr,
};
pub use error::Error;

/// The most limbs that an operand may have.
pub const MAX_LIMBS: usize = 1 << 32;

/// What the C library, the command and the tests are built from. No part of it is stable.
#[doc(hidden)]
pub mod internals {
    pub use crate::api::{
        Job, Memory, difference_product, modular_product, perform, perform_into, prepared_product,
        short_modular_product, special_product,
    };
    pub use crate::arch::{Cpu, Isa, TINY};
    pub use crate::limb::{
        Operands, Shape, Special, Workers, Wrap, add_limb, add_signed, bit_length, copy_bits,
        sub_limb, trailing_zeros, trimmed,
    };
    pub use crate::mul::Fallback;
    pub use crate::mul::convolution::Convolution;
    pub use crate::mul::low::{low_scratch, mul_low, unwrapping_limbs};
    pub use crate::mul::plan::Plan;
    pub use crate::mul::plan::product::{plan_product, plan_scratch};
    pub use crate::mul::plan::weighted::special_transform;
    pub use crate::mul::plan::wrapped::{WrappedMethod, wrapped_limbs, wrapped_method};
    pub use crate::mul::product::{mul_in, multiply, run_plan};
    pub use crate::mul::recursive::{pointwise_dwt, sub_products, with_ssa};
    pub use crate::mul::ssa::{ModularPlan, Ring, Spare, SsaPlan, Transform};
    pub use crate::mul::toom::Method;
    pub use crate::mul::verify::Verifier;
    pub use crate::mul::{Context, Engine, Pieces, ScratchSize, Shares};
    pub use crate::ops::div::DivisionPlan;
    pub use crate::ops::div::Remainder;
    pub use crate::ops::div::divisible::{
        DivisibilityPlan, is_short_divisibility, short_is_divisible,
    };
    pub use crate::ops::div::exact::{ExactPlan, is_short_exact_division, short_exact_quotient};
    pub use crate::ops::div::general::QuotientPlan;
    pub use crate::ops::div::limb::{
        divide_by_limb, divide_directly, divide_exactly_by_limb, divide_limb_by_limb,
        fraction_by_limb, hensel_remainder, hensel_remainder_limb_by_limb, remainder_by_limb,
        remainder_directly,
    };
    pub use crate::ops::div::short::{
        div_rem_on_limbs, is_division_on_limbs, is_short_division, short_div_rem, short_quotient,
    };
    pub use crate::ops::div::{basecase_limit, divide, reciprocal};
    pub use crate::ops::factorial::{FactorialPlan, factorial_limbs};
    pub use crate::ops::gcd::{
        Extended, GcdPlan, KroneckerPlan, Signed, extended_gcd_of_limbs, gcd_of_two_limbs,
        is_short_kronecker, short_kronecker,
    };
    pub use crate::ops::matrix::{Matrix, MatrixPlan};
    pub use crate::ops::mulmod::differences::{
        difference_plan, difference_scratch, mul_difference, store_residue,
    };
    pub use crate::ops::mulmod::fixed::{
        fix_modulus, fixed_plan, fixed_scratch, fixing_scratch, reduce_fixed,
    };
    pub use crate::ops::mulmod::special::SpecialPlan;
    pub use crate::ops::mulmod::wrapped::plan::WrappedPlan;
    pub use crate::ops::mulmod::wrapped::{mul_wrapped, spell_zero_as_gmp};
    pub use crate::ops::powm::PowerPlan;
    pub use crate::ops::powm::divsteps::{fermat_inverse_limbs, negated_fermat_inverse};
    pub use crate::ops::powm::{Power, PowerMethod, short_power};
    pub use crate::ops::radix::{
        Alphabet, Base, ParsePlan, PrintPlan, parse_directly, print_directly,
    };
    pub use crate::ops::sqrt::{RootPlan, short_root};
    pub use crate::ops::stored::Stored;
    pub use crate::ops::stored::plan::{stored_plan, stored_scratch};
    pub use crate::ops::stored::product::{mul_stored, store_factor};
    pub use crate::os::pages::holds_word;
    pub use crate::os::report::{fatal, line as report};
    pub use crate::os::signals::{hold as hold_signals, hold_except as hold_signals_except};
    pub use crate::process::settings::Settings;
    pub use crate::process::shortcut::{
        divides_directly, divides_limb_by_limb, dividing_cpu, division_kernel, folding_cpu,
        long_kernel, low_kernel, mul as mul_by_kernel, mul_kernel, sqr_kernel, tiny_kernel,
        withhold as withhold_kernels,
    };
    pub use crate::process::stats::Entry;
    pub use crate::process::{Process, serve, stats, tally};
    pub use crate::scratch::{SMALL_LIMBS, SmallScratch, padded, take_padded, wipe};
    pub use crate::transform::fft::{
        Dwt, FftPlan, Leaves, MontgomeryPlan, Parallelism, Patched, SIXTEENTHS, all_roots,
        power_of_two, twiddles_of,
    };
    pub use crate::transform::ntt::{Family, NttPlan, WeightedPlan};
    pub use crate::transform::{Factor, Spectrum, TransformPlan, Wraparound};
    pub use crate::tuning::mparam::{BuiltIn, Fault, TABLES, THRESHOLDS};
    pub use crate::tuning::{
        Crossover, ModularTuning, Params, SsaTuning, Table, Thresholds, Tuning,
    };
}
