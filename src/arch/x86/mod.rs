//! The x86-64 instruction sets. Nothing here runs before `available` has seen its features.

mod adx;
mod avx2;
mod avx512;
mod avx512f;
mod butterfly;
mod carry;
mod division;
mod eight;
mod family;
mod lanes;
pub mod mxcsr;

pub use family::family;

use super::intrinsics::intrinsic_methods;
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

static AVX512F: Kernels = Kernels {
    isa: Isa::Avx512F,
    description: "AVX-512 in doubles, with ADX",
    scalar: adx::schoolbook::<{ adx::OVERLAPPED }>(),
    vector: Some(avx512f::SCHOOLBOOK),
    rows: adx::rows::<{ adx::OVERLAPPED }>(),
    ..AVX2_ALONE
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
    let avx512f = adx && has!("avx512f", "avx512bw", "avx512dq", "avx512vl");
    let avx512 = avx512f && has!("avx512ifma", "avx512vbmi");
    // The slower order of rows is listed too, so that any machine with ADX tests both.
    let overlaps = avx512f || adx && matches!(family(), Family::Intel | Family::Zen5);
    let [faster, slower] =
        if overlaps { [&AVX2_OVERLAPPED, &AVX2_ADX] } else { [&AVX2_ADX, &AVX2_OVERLAPPED] };
    [(avx512, &AVX512), (avx512f, &AVX512F), (adx, faster), (adx, slower), (avx2, &AVX2)]
        .into_iter()
        .filter_map(|(present, kernels)| present.then_some(kernels))
}

/// # Safety
/// `isa` must be that of a kernel set from `available`.
#[inline(always)]
pub unsafe fn vectorize<T: SimdTask>(isa: Isa, task: T) -> T::Output {
    // SAFETY: `available` has seen every feature that the token stands for.
    unsafe {
        match isa {
            Isa::Avx512 => task.run(avx512::Avx512::new()),
            Isa::Avx512F => task.run(avx512f::Avx512F::new()),
            _ => task.run(avx2::Avx2::new()),
        }
    }
}
