//! Four integers or doubles, in two registers.

use crate::arch::intrinsics::intrinsic_methods;
use crate::arch::{Floats, Integers};
use std::arch::aarch64::*;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Four(pub(super) [uint64x2_t; 2]);
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct FourFloats([float64x2_t; 2]);

/// The two registers that an expression gives, with each name for a register of its vector in turn.
macro_rules! halves {
    ($($name:ident = $vector:expr),+ => $body:expr) => {
        [{ $(let $name = $vector.0[0];)+ $body }, { $(let $name = $vector.0[1];)+ $body }]
    };
}
pub(super) use halves;

macro_rules! operators {
    ($($trait:ident::$method:ident for $name:ident by $intrinsic:ident;)+) => {$(
        impl $trait for $name {
            type Output = Self;
            intrinsic_methods! { fn $method(self, other: Self) -> Self { Self(halves!(x = self, y = other => $intrinsic(x, y))) } }
        }
    )+};
}

operators! {
    Add::add for Four by vaddq_u64;
    Sub::sub for Four by vsubq_u64;
    BitAnd::bitand for Four by vandq_u64;
    BitOr::bitor for Four by vorrq_u64;
    BitXor::bitxor for Four by veorq_u64;
    Add::add for FourFloats by vaddq_f64;
    Sub::sub for FourFloats by vsubq_f64;
    Mul::mul for FourFloats by vmulq_f64;
    Div::div for FourFloats by vdivq_f64;
}

impl Shl<u32> for Four {
    type Output = Self;
    intrinsic_methods! {
        fn shl(self, bits: u32) -> Self {
            Self(halves!(x = self => vshlq_u64(x, vdupq_n_s64(bits.min(64).into()))))
        }
    }
}

impl Shr<u32> for Four {
    type Output = Self;
    intrinsic_methods! {
        /// A negative count shifts down.
        fn shr(self, bits: u32) -> Self {
            Self(halves!(x = self => vshlq_u64(x, vdupq_n_s64(-i64::from(bits.min(64))))))
        }
    }
}

impl Integers for Four {
    intrinsic_methods! {
        fn shr_signed(self, bits: u32) -> Self {
            Self(halves!(x = self => vreinterpretq_u64_s64(vshlq_s64(vreinterpretq_s64_u64(x), vdupq_n_s64(-i64::from(bits))))))
        }

        /// The instruction reads only a count's low byte, so a mask clears the lanes with greater ones.
        fn shl_each(self, bits: Self) -> Self {
            Self(halves!(x = self, k = bits => vandq_u64(vshlq_u64(x, vreinterpretq_s64_u64(k)), vcltq_u64(k, vdupq_n_u64(64)))))
        }

        fn shr_each(self, bits: Self) -> Self {
            Self(halves!(x = self, k = bits => vandq_u64(vshlq_u64(x, vnegq_s64(vreinterpretq_s64_u64(k))), vcltq_u64(k, vdupq_n_u64(64)))))
        }

        fn mul_halves(self, other: Self) -> Self {
            Self(halves!(x = self, y = other => vmull_u32(vmovn_u64(x), vmovn_u64(y))))
        }
    }
}

impl Neg for FourFloats {
    type Output = Self;
    intrinsic_methods! { fn neg(self) -> Self { Self(halves!(x = self => vnegq_f64(x))) } }
}

impl Floats for FourFloats {
    type Bits = Four;

    intrinsic_methods! {
        fn mul_add(self, y: Self, z: Self) -> Self {
            Self(halves!(a = self, b = y, c = z => vfmaq_f64(c, a, b)))
        }

        fn max_size(self, other: Self) -> Self {
            Self(halves!(x = self, y = other => vmaxq_f64(x, vabsq_f64(y))))
        }

        fn below_zero(self) -> Four {
            Four(halves!(x = self => vcltzq_f64(x)))
        }

        /// There is no instruction.
        fn pinned(self) -> Self {
            let Self([mut low, mut high]) = self;
            std::arch::asm!("/* {:v} {:v} */", inout(vreg) low, inout(vreg) high, options(nomem, nostack, preserves_flags));
            Self([low, high])
        }

        fn to_bits(self) -> Four {
            Four(halves!(x = self => vreinterpretq_u64_f64(x)))
        }

        fn from_bits(bits: Four) -> Self {
            Self(halves!(x = bits => vreinterpretq_f64_u64(x)))
        }
    }
}
