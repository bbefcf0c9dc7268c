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

#![cfg_attr(not(feature = "internals"), allow(dead_code, unused_imports))]

#[cfg(not(all(target_os = "linux", target_pointer_width = "64", target_endian = "little")))]
compile_error!("fastmpn needs 64-bit little-endian Linux");

mod api;
mod arch;
mod divide;
mod error;
mod fft;
mod galois;
mod host;
mod limb;
mod modular;
mod mparam;
mod multiplier;
mod ntt;
mod plan;
mod process;
mod ssa;
mod toom;
mod verify;

pub use api::{
    Differences, Modulus, Prepared, mul, mulmod_fermat, mulmod_mersenne, set_threads, sqr, try_mul,
    try_sqr,
};
pub use error::Error;

/// The most limbs that an operand may have.
pub const MAX_LIMBS: usize = 1 << 32;

/// What the C library, the command and the tests are built from. No part of it is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::api::{
        Job, Memory, difference_product, modular_product, perform, perform_into, prepared_product,
        special_product,
    };
    pub use crate::arch::{Cpu, Isa, TINY};
    pub use crate::divide::{Pieces, Shares};
    pub use crate::fft::{
        Dwt, FftPlan, Leaves, MontgomeryPlan, Parallelism, Patched, Refusal, SIXTEENTHS, Second,
        all_roots, power_of_two, twiddles_of,
    };
    pub use crate::galois::{GaloisResidue, Gaussian};
    pub use crate::host::pages::holds_word;
    pub use crate::host::report::{fatal, line as report};
    pub use crate::host::scratch::wipe;
    pub use crate::host::settings::{Engine, Settings};
    pub use crate::host::signals::{hold as hold_signals, hold_except as hold_signals_except};
    pub use crate::host::stats::{self, Entry};
    pub use crate::limb::{
        Crossover, Operands, Shape, Workers, Wrap, Wraparound, add_limb, fermat_inverse_limbs,
        negated_fermat_inverse, padded, sub_limb,
    };
    pub use crate::modular::{
        Power, PowerMethod, Special, Stored, Transformed, WrappedPlan, reciprocal,
    };
    pub use crate::mparam::{BuiltIn, Fault};
    pub use crate::multiplier::{Multiplier, ScratchSize};
    pub use crate::ntt::{Family, NttPlan, WeightedPlan};
    pub use crate::plan::{ModularTuning, Params, Plan, Tuning};
    pub use crate::process::shortcut::{
        division_kernel, folding_cpu, long_kernel, low_kernel, mul as mul_by_kernel, mul_kernel,
        sqr_kernel, tiny_kernel, withhold as withhold_kernels,
    };
    pub use crate::process::{Process, serve};
    pub use crate::ssa::{ModularPlan, Ring, Spare, SsaPlan, SsaTuning, Table, Transform};
    pub use crate::toom::{Method, Thresholds};
    pub use crate::verify::Verifier;
}
