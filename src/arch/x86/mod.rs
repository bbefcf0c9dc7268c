//! The x86-64 instruction sets. Nothing here runs before `available` has seen its features.

mod adx;
mod avx2;
mod avx512;
mod butterfly;
mod carry;
mod division;
mod family;
mod lanes;
pub mod mxcsr;

pub use family::family;

use super::kernels::ByLength;
use super::{Family, Isa, Kernels, SimdTask, portable};

static AVX512: Kernels = Kernels {
    isa: Isa::Avx512,
    description: "AVX-512 IFMA, with ADX",
    add: ByLength::new(0, &adx::SUMS, avx512::carry_chain::<false>),
    sub: ByLength::new(0, &adx::DIFFERENCES, avx512::carry_chain::<true>),
    butterfly: avx512::butterfly,
    scalar: adx::schoolbook::<{ adx::OVERLAPPED }>(),
    vector: Some(avx512::SCHOOLBOOK),
    rows: adx::rows::<{ adx::OVERLAPPED }>(),
    montgomery: Some(avx512::MONTGOMERY),
};

static AVX2_OVERLAPPED: Kernels = Kernels {
    description: "AVX2 and FMA, with ADX in overlapped rows",
    scalar: adx::schoolbook::<{ adx::OVERLAPPED }>(),
    rows: adx::rows::<{ adx::OVERLAPPED }>(),
    ..AVX2_ALONE
};

static AVX2_ADX: Kernels = Kernels {
    description: "AVX2 and FMA, with ADX",
    scalar: adx::schoolbook::<{ adx::CHAINED }>(),
    rows: adx::rows::<{ adx::CHAINED }>(),
    ..AVX2_ALONE
};

static AVX2: Kernels = AVX2_ALONE;

const AVX2_ALONE: Kernels = Kernels {
    isa: Isa::Avx2,
    description: "AVX2 and FMA",
    add: ByLength::new(0, &adx::SUMS, carry::add),
    sub: ByLength::new(0, &adx::DIFFERENCES, carry::sub),
    butterfly: avx2::butterfly,
    scalar: portable::SCHOOLBOOK,
    vector: Some(avx2::SCHOOLBOOK),
    rows: portable::ROWS,
    montgomery: Some(avx2::MONTGOMERY),
};

/// The kernel sets that this CPU and its operating system support, the best first.
pub fn available() -> impl Iterator<Item = &'static Kernels> {
    macro_rules! has {
        ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
    }
    let avx2 = has!("avx2", "fma", "bmi1", "bmi2");
    let adx = avx2 && has!("adx");
    let avx512 = adx && has!("avx512f", "avx512bw", "avx512dq", "avx512ifma", "avx512vbmi");
    // The slower order of rows is listed too, so that any machine with ADX tests both.
    let overlaps = avx512 || adx && matches!(family(), Family::Intel | Family::Zen5);
    let [faster, slower] =
        if overlaps { [&AVX2_OVERLAPPED, &AVX2_ADX] } else { [&AVX2_ADX, &AVX2_OVERLAPPED] };
    [(avx512, &AVX512), (adx, faster), (adx, slower), (avx2, &AVX2)]
        .into_iter()
        .filter_map(|(present, kernels)| present.then_some(kernels))
}

/// # Safety
/// `isa` must be that of a kernel set from `available`.
#[inline(always)]
pub unsafe fn vectorize<T: SimdTask>(isa: Isa, task: T) -> T::Output {
    // SAFETY: `available` has seen every feature that the token stands for.
    unsafe {
        if isa == Isa::Avx512 {
            task.run(avx512::Avx512::new())
        } else {
            task.run(avx2::Avx2::new())
        }
    }
}

/// Implements methods whose bodies are intrinsics. A safe one has a token in `self`, which exists
/// only if the CPU has the instructions; an unsafe one has its caller's promise.
macro_rules! intrinsic_methods {
    ($($(#[$note:meta])* $visibility:vis fn $name:ident($($argument:tt)*) $(-> $output:ty)? { $($body:tt)* })*) => {$(
        $(#[$note])*
        #[inline(always)]
        $visibility fn $name($($argument)*) $(-> $output)? {
            // SAFETY: the token. A body that takes a pointer says why it is in bounds.
            #[allow(unused_unsafe)]
            unsafe { $($body)* }
        }
    )*};
    ($($(#[$note:meta])* unsafe fn $name:ident($($argument:tt)*) $(-> $output:ty)? { $($body:tt)* })*) => {$(
        $(#[$note])*
        #[inline(always)]
        unsafe fn $name($($argument)*) $(-> $output)? {
            // SAFETY: the caller's promise.
            #[allow(unused_unsafe)]
            unsafe { $($body)* }
        }
    )*};
}
use intrinsic_methods;
