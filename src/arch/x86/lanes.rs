//! Integers and doubles, four or eight to a vector.

use super::intrinsic_methods;
use crate::arch::{Floats, Integers};
use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

#[derive(Clone, Copy)]
pub struct Four(pub(super) __m256i);
#[derive(Clone, Copy)]
pub struct Eight(pub(super) __m512i);
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct FourFloats(pub(super) __m256d);
#[derive(Clone, Copy)]
pub struct EightFloats(__m512d);

macro_rules! operators {
    ($($trait:ident::$method:ident for $four:ident by $narrow:ident, $eight:ident by $wide:ident;)+) => {$(
        operators!($trait::$method for $four by $narrow);
        operators!($trait::$method for $eight by $wide);
    )+};
    ($trait:ident::$method:ident for $name:ident by $intrinsic:ident) => {
        impl $trait for $name {
            type Output = Self;
            intrinsic_methods! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    };
}

operators! {
    Add::add for Four by _mm256_add_epi64, Eight by _mm512_add_epi64;
    Sub::sub for Four by _mm256_sub_epi64, Eight by _mm512_sub_epi64;
    BitAnd::bitand for Four by _mm256_and_si256, Eight by _mm512_and_si512;
    BitOr::bitor for Four by _mm256_or_si256, Eight by _mm512_or_si512;
    BitXor::bitxor for Four by _mm256_xor_si256, Eight by _mm512_xor_si512;
    Add::add for FourFloats by _mm256_add_pd, EightFloats by _mm512_add_pd;
    Sub::sub for FourFloats by _mm256_sub_pd, EightFloats by _mm512_sub_pd;
    Mul::mul for FourFloats by _mm256_mul_pd, EightFloats by _mm512_mul_pd;
    Div::div for FourFloats by _mm256_div_pd, EightFloats by _mm512_div_pd;
}

macro_rules! shifts {
    ($($trait:ident::$method:ident for $name:ident by $intrinsic:ident of $splat:ident;)+) => {$(
        impl $trait<u32> for $name {
            type Output = Self;
            intrinsic_methods! { fn $method(self, bits: u32) -> Self { Self($intrinsic(self.0, $splat(bits.into()))) } }
        }
    )+};
}

// Zen 2 is slow to shift each of four lanes by its own count.
shifts! {
    Shl::shl for Four by _mm256_sll_epi64 of _mm_cvtsi64_si128;
    Shr::shr for Four by _mm256_srl_epi64 of _mm_cvtsi64_si128;
    Shl::shl for Eight by _mm512_sllv_epi64 of _mm512_set1_epi64;
    Shr::shr for Eight by _mm512_srlv_epi64 of _mm512_set1_epi64;
}

impl Integers for Four {
    intrinsic_methods! {
        /// There is no such instruction, but an offset makes every lane positive.
        fn shr_signed(self, bits: u32) -> Self {
            let offset = Self(_mm256_set1_epi64x(i64::MIN));
            ((self + offset) >> bits) - (offset >> bits)
        }

        fn shl_each(self, bits: Self) -> Self {
            Self(_mm256_sllv_epi64(self.0, bits.0))
        }

        fn shr_each(self, bits: Self) -> Self {
            Self(_mm256_srlv_epi64(self.0, bits.0))
        }

        fn mul_halves(self, other: Self) -> Self {
            Self(_mm256_mul_epu32(self.0, other.0))
        }
    }
}

impl Integers for Eight {
    intrinsic_methods! {
        fn shr_signed(self, bits: u32) -> Self {
            Self(_mm512_srav_epi64(self.0, _mm512_set1_epi64(bits.into())))
        }

        fn shl_each(self, bits: Self) -> Self {
            Self(_mm512_sllv_epi64(self.0, bits.0))
        }

        fn shr_each(self, bits: Self) -> Self {
            Self(_mm512_srlv_epi64(self.0, bits.0))
        }

        fn mul_halves(self, other: Self) -> Self {
            Self(_mm512_mul_epu32(self.0, other.0))
        }
    }
}

#[inline(always)]
unsafe fn max_size(x: __m256d, y: __m256d) -> __m256d {
    // SAFETY: the caller holds a vector, which proves the CPU.
    unsafe { _mm256_max_pd(x, _mm256_andnot_pd(_mm256_set1_pd(-0.0), y)) }
}

#[inline(always)]
unsafe fn four_below_zero(x: __m256d) -> __m256i {
    // SAFETY: the caller holds a vector, which proves the CPU.
    unsafe { _mm256_castpd_si256(_mm256_cmp_pd::<_CMP_LT_OQ>(x, _mm256_setzero_pd())) }
}

#[inline(always)]
unsafe fn eight_below_zero(x: __m512d) -> __m512i {
    // SAFETY: the caller holds a vector, which proves the CPU.
    unsafe { _mm512_movm_epi64(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(x, _mm512_setzero_pd())) }
}

macro_rules! pin {
    ($name:ident, $vector:ty, $feature:literal, $class:ident) => {
        #[inline]
        #[target_feature(enable = $feature)]
        fn $name(mut x: $vector) -> $vector {
            // SAFETY: there is no instruction.
            unsafe { std::arch::asm!("/* {} */", inout($class) x, options(nomem, nostack, preserves_flags)) };
            x
        }
    };
}

pin!(pin_four, __m256d, "avx", ymm_reg);
pin!(pin_eight, __m512d, "avx512f", zmm_reg);

macro_rules! floats {
    ($name:ident, $bits:ident, $splat:ident, $fused:ident, $max:expr, $below_zero:expr, $pin:ident, $to_bits:ident, $from_bits:ident) => {
        impl Neg for $name {
            type Output = Self;
            intrinsic_methods! {
                /// The compiler folds this form into the operation that follows.
                fn neg(self) -> Self { Self($splat(-0.0)) - self }
            }
        }

        impl Floats for $name {
            type Bits = $bits;
            intrinsic_methods! {
                fn mul_add(self, y: Self, z: Self) -> Self { Self($fused(self.0, y.0, z.0)) }
                fn max_size(self, other: Self) -> Self { Self(($max)(self.0, other.0)) }
                fn below_zero(self) -> $bits { $bits(($below_zero)(self.0)) }
                fn pinned(self) -> Self { Self($pin(self.0)) }
                fn to_bits(self) -> $bits { $bits($to_bits(self.0)) }
                fn from_bits(bits: $bits) -> Self { Self($from_bits(bits.0)) }
            }
        }
    };
}

floats!(
    FourFloats,
    Four,
    _mm256_set1_pd,
    _mm256_fmadd_pd,
    max_size,
    four_below_zero,
    pin_four,
    _mm256_castpd_si256,
    _mm256_castsi256_pd
);
floats!(
    EightFloats,
    Eight,
    _mm512_set1_pd,
    _mm512_fmadd_pd,
    _mm512_range_pd::<0b10_11>,
    eight_below_zero,
    pin_eight,
    _mm512_castpd_si512,
    _mm512_castsi512_pd
);
