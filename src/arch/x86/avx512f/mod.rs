//! AVX-512 without IFMA and VBMI, as on Skylake-SP and Cascade Lake: AVX2's arithmetic in doubles, on
//! eight lanes.

mod schoolbook;
mod simd;

pub use schoolbook::SCHOOLBOOK;

/// Proof that the CPU has the features that `avx512f_fn!` enables.
#[derive(Clone, Copy)]
pub struct Avx512F(());

impl Avx512F {
    /// # Safety
    /// The CPU must have those features.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Self(())
    }
}

/// Compiles a function for this instruction set.
macro_rules! avx512f_fn {
    ($function:item) => {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2")]
        $function
    };
}
use avx512f_fn;
