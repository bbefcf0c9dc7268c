//! Exact multiplication of big integers, held as little-endian slices of 64-bit limbs.
//!
//! ```
//! let mut product = [0; 3];
//! fastmpn::mul(&mut product, &[u64::MAX, 1], &[10]);
//! assert_eq!(product, [u64::MAX - 9, 19, 0]);
//! ```
//!
//! There are products modulo 2^q ± 1 too, and handles that store transforms for many products.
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
    Differences, Modulus, Prepared, mul, mulmod_fermat, mulmod_mersenne, set_threads, sqr, try_mul,
    try_sqr,
};
pub use error::Error;

/// The most limbs that an operand may have.
pub const MAX_LIMBS: usize = 1 << 32;

/// What the C library, the command and the tests are built from. No part of it is stable.
#[doc(hidden)]
pub mod internals {
    pub use crate::api::{
        Job, Memory, difference_product, modular_product, perform, perform_into, prepared_product,
        special_product,
    };
    pub use crate::arch::{Cpu, Isa, TINY};
    pub use crate::limb::{
        Operands, Shape, Workers, Wrap, add_limb, add_signed, copy_bits, sub_limb,
    };
    pub use crate::mul::plan::Plan;
    pub use crate::mul::ssa::{ModularPlan, Ring, Spare, SsaPlan, Transform};
    pub use crate::mul::toom::Method;
    pub use crate::mul::verify::Verifier;
    pub use crate::mul::{Engine, Multiplier, Pieces, ScratchSize, Shares};
    pub use crate::ops::div::reciprocal;
    pub use crate::ops::mulmod::{Special, WrappedPlan};
    pub use crate::ops::powm::divsteps::{fermat_inverse_limbs, negated_fermat_inverse};
    pub use crate::ops::powm::{Power, PowerMethod};
    pub use crate::ops::stored::{Stored, Transformed};
    pub use crate::os::pages::holds_word;
    pub use crate::os::report::{fatal, line as report};
    pub use crate::os::signals::{hold as hold_signals, hold_except as hold_signals_except};
    pub use crate::process::settings::Settings;
    pub use crate::process::shortcut::{
        division_kernel, folding_cpu, long_kernel, low_kernel, mul as mul_by_kernel, mul_kernel,
        sqr_kernel, tiny_kernel, withhold as withhold_kernels,
    };
    pub use crate::process::stats::Entry;
    pub use crate::process::{Process, serve, stats};
    pub use crate::scratch::{padded, wipe};
    pub use crate::transform::Wraparound;
    pub use crate::transform::fft::{
        Dwt, FftPlan, Leaves, MontgomeryPlan, Parallelism, Patched, SIXTEENTHS, Second, all_roots,
        power_of_two, twiddles_of,
    };
    pub use crate::transform::ntt::{Family, NttPlan, WeightedPlan};
    pub use crate::tuning::mparam::{BuiltIn, Fault};
    pub use crate::tuning::{
        Crossover, ModularTuning, Params, SsaTuning, Table, Thresholds, Tuning,
    };
}
