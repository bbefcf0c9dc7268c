//! What the CPU can do: detection, limb kernels and the vector traits.
//!
//! A [`Cpu`] exists only for instructions that this machine runs, so holding one is the proof
//! that its kernels may be called.

#[cfg(target_arch = "aarch64")]
mod aarch64;
pub mod decimal;
mod double_field;
pub mod euclid;
mod field;
mod frame;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod intrinsics;
#[cfg_attr(
    not(target_arch = "x86_64"),
    allow(dead_code, reason = "only x86-64 fills in every kernel")
)]
mod kernels;
mod lanes;
mod modulus;
mod opaque;
mod portable;
mod scalar;
mod simd;
mod wide;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use field::{Field, Root};
pub use frame::Frame;
pub use kernels::{
    Block, DIVISION_KERNELS, DivideKernel, Kernels, LowKernel, Montgomery, MontgomeryKernel,
    MontgomeryModulus, MulKernel, SCALAR_LOW, Schoolbook, SqrKernel, TINY, WholeReduceKernel,
};
pub use lanes::{Floats, Integers};
pub use modulus::{Modulus, RootFormat};
pub use opaque::{opaque_address, opaque_reference, opaque_word, scalar_word, seldom};
#[cfg(test)]
pub use portable::vectors::{Arithmetic, Portable};
pub use simd::{
    Addend, DigitVectors, FieldOn, FieldVectors, FloatVectors, Simd, SimdTask, Vectors,
};
pub(crate) use simd::{for_each_lane, kernel};
pub use wide::{add_product, add_product_with_carry, divide_wide, divides_quickly};

/// Runs `body` in the floating-point state that the vector code assumes, then restores the caller's.
pub fn with_default_floats<R>(body: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    return x86::mxcsr::with_default(body);
    #[cfg(target_arch = "aarch64")]
    return aarch64::fpcr::with_default(body);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    body()
}

/// An instruction set, as `FASTMPN_ISA` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Isa {
    /// Plain Rust.
    Portable,
    /// Arm's Advanced SIMD, two registers to a vector.
    Neon,
    /// AVX2 and FMA, with ADX where the CPU has it.
    Avx2,
    /// AVX-512 as Skylake-SP has it, in doubles.
    Avx512F,
    /// AVX-512 with IFMA and VBMI.
    Avx512,
}

impl Isa {
    /// Every one, in order.
    pub const ALL: [Self; 5] =
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512F, Self::Avx512];

    /// The doubles in a vector. Plans for a set that has none are made as for four.
    pub const fn lanes(self) -> usize {
        if matches!(self, Self::Avx512F | Self::Avx512) { 8 } else { 4 }
    }

    /// The name that `FASTMPN_ISA` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512F => "avx512f",
            Self::Avx512 => "avx512",
        }
    }
}

/// Cores that the same kernels and crossovers suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) enum Family {
    /// Sums and products of doubles share two pipes, and IFMA has one of them.
    Intel,
    /// AVX2 runs in two halves, as on Excavator and Hygon's Dhyana.
    Zen1,
    /// AVX2 has three pipes.
    Zen2,
    /// AVX2 has four pipes, and any AVX-512 two: Zen 4 too, and most Zen 5 laptops.
    Zen3,
    /// AVX-512 has four pipes.
    Zen5,
}

/// A set of kernels that this machine can run.
#[derive(Clone, Copy)]
pub struct Cpu(&'static Kernels);

impl Cpu {
    /// The set that any machine can run.
    pub(crate) const PORTABLE: Self = Self(&portable::KERNELS);

    /// Every set that this machine can run, the best first and the portable one last.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let native = x86::available();
        #[cfg(target_arch = "aarch64")]
        let native = std::iter::once(&aarch64::NEON);
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let native = std::iter::empty();
        native.chain([&portable::KERNELS]).map(Self)
    }

    /// The portable kernels with vectors in plain Rust, which take the plans of AVX2. They are far
    /// too slow for use, but let any machine test the transforms.
    #[cfg(feature = "portable-vectors")]
    pub fn with_portable_vectors() -> Self {
        Self(&portable::WITH_VECTORS)
    }

    /// The best set that goes no higher than `limit`.
    pub fn best_up_to(limit: Isa) -> Self {
        Self::available().find(|cpu| cpu.isa() <= limit).unwrap_or(Self::PORTABLE)
    }

    /// The instruction set.
    pub fn isa(self) -> Isa {
        self.0.isa
    }

    /// The kind of core, if it has vectors.
    pub(crate) fn family(self) -> Option<Family> {
        #[cfg(target_arch = "x86_64")]
        return (self.isa() != Isa::Portable).then(x86::family);
        #[cfg(not(target_arch = "x86_64"))]
        None
    }

    /// Whether it has schoolbook kernels on vectors of digits, and with them Montgomery's product.
    pub fn has_vector_schoolbook(self) -> bool {
        self.0.vector.is_some()
    }

    /// The instructions in use, for people.
    pub fn description(self) -> &'static str {
        self.0.description
    }

    #[inline]
    pub(crate) fn kernels(self) -> &'static Kernels {
        self.0
    }

    /// Runs `task` on this CPU's vectors, in a floating-point state of its own. `None` if it has none.
    pub(crate) fn vectorize<T: SimdTask>(self, task: T) -> Option<T::Output> {
        (self.isa() != Isa::Portable)
            .then(|| with_default_floats(|| self.vectorize_integers(task)))?
    }

    /// As `vectorize` in the host's floating-point state, for a task that uses no doubles.
    #[inline(always)]
    pub(crate) fn vectorize_integers<T: SimdTask>(self, task: T) -> Option<T::Output> {
        #[cfg(feature = "portable-vectors")]
        if std::ptr::eq(self.0, &portable::WITH_VECTORS) {
            return Some(task.run(portable::vectors::NATIVE));
        }
        match self.isa() {
            #[cfg(target_arch = "x86_64")]
            isa @ (Isa::Avx2 | Isa::Avx512F | Isa::Avx512) => {
                // SAFETY: `self` proves that the CPU has the instruction set.
                Some(unsafe { x86::vectorize(isa, task) })
            }
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => Some(task.run(aarch64::Neon)),
            _ => None,
        }
    }
}

impl std::fmt::Debug for Cpu {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.description())
    }
}
