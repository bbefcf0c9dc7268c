//! AVX-512 with IFMA, which multiplies the low 52 bits of eight lanes and adds either half of
//! each product to a 64-bit sum.

mod carry;
mod diagonals;
mod digits;
mod field;
mod montgomery;
mod schoolbook;
mod simd;

pub use carry::{butterfly, carry_chain};
pub use montgomery::MONTGOMERY;
pub use schoolbook::SCHOOLBOOK;

/// Proof that the CPU has the features that `avx512_fn!` enables.
#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    /// # Safety
    /// The CPU must have those features.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        Self(())
    }
}

/// Compiles a function for this instruction set.
macro_rules! avx512_fn {
    ($function:item) => {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512ifma,avx512vbmi,bmi1,bmi2")]
        $function
    };
}
use avx512_fn;
