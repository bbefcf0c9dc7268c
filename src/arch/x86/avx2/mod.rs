//! AVX2 with FMA: integers of 50 bits held in doubles, whose products a fused multiply-add
//! recovers exactly. All of it assumes rounding to nearest, which `mxcsr` provides.

mod carry;
mod convolution;
mod digits;
mod fold;
mod kernel;
mod montgomery;
mod pack;
mod schoolbook;
mod simd;

pub use carry::butterfly;
pub use digits::pack;
pub use montgomery::MONTGOMERY;
pub use schoolbook::SCHOOLBOOK;

/// Proof that the CPU has AVX2, FMA, BMI1 and BMI2.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// # Safety
    /// The CPU must have those features.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Self(())
    }
}

/// Doubles from here to twice as much are one apart, and hold that offset in their low bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds any double below 2^51 in size to an integer.
const ROUNDER: f64 = 1.5 * TWO_TO_52;

/// Compiles a function for this instruction set.
macro_rules! avx2_fn {
    ($function:item) => {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
        $function
    };
}
use avx2_fn;
