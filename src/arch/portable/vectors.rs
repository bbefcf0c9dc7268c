//! The vector traits in plain Rust, a lane at a time. It is their specification, and lets the tests
//! run the transforms on any machine, or over an arithmetic that traces their rounding errors.

use crate::arch::double_field::InDoubles;
use crate::arch::{DigitVectors, FieldVectors, FloatVectors, Floats, Integers, Vectors};
use std::array::from_fn;
use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

/// What a lane of doubles computes. Sums and products are fused multiply-adds with 1 and −0.
pub trait Arithmetic: Copy + Send + Sync + 'static {
    fn mul_add(x: f64, y: f64, z: f64) -> f64;
}

#[derive(Clone, Copy)]
pub struct Ieee;

impl Arithmetic for Ieee {
    #[inline]
    fn mul_add(x: f64, y: f64, z: f64) -> f64 {
        x.mul_add(y, z)
    }
}

/// The token for `L` lanes.
#[derive(Clone, Copy)]
pub struct Portable<const L: usize, A>(pub A);

pub const NATIVE: Portable<4, Ieee> = Portable(Ieee);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Words<const L: usize>([u64; L]);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Doubles<const L: usize, A>([f64; L], PhantomData<A>);

impl<const L: usize> Words<L> {
    fn zip(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

impl<const L: usize, A> Doubles<L, A> {
    fn new(lane: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(lane), PhantomData)
    }
}

macro_rules! operators {
    ($([$($generics:tt)+] $trait:ty, $method:ident($x:ident, $y:ident: $right:ty) for $type:ty => $body:expr;)+) => {$(
        impl<$($generics)+> $trait for $type {
            type Output = Self;
            fn $method(self, $y: $right) -> Self {
                let $x = self;
                $body
            }
        }
    )+};
}

operators! {
    [const L: usize] Add, add(x, y: Self) for Words<L> => x.zip(y, u64::wrapping_add);
    [const L: usize] Sub, sub(x, y: Self) for Words<L> => x.zip(y, u64::wrapping_sub);
    [const L: usize] BitAnd, bitand(x, y: Self) for Words<L> => x.zip(y, u64::bitand);
    [const L: usize] BitOr, bitor(x, y: Self) for Words<L> => x.zip(y, u64::bitor);
    [const L: usize] BitXor, bitxor(x, y: Self) for Words<L> => x.zip(y, u64::bitxor);
    [const L: usize] Shl<u32>, shl(x, bits: u32) for Words<L> => Self(x.0.map(|it| it.unbounded_shl(bits)));
    [const L: usize] Shr<u32>, shr(x, bits: u32) for Words<L> => Self(x.0.map(|it| it.unbounded_shr(bits)));
    [const L: usize, A: Arithmetic] Add, add(x, y: Self) for Doubles<L, A> => Self::new(|i| A::mul_add(x.0[i], 1.0, y.0[i]));
    [const L: usize, A: Arithmetic] Sub, sub(x, y: Self) for Doubles<L, A> => Self::new(|i| A::mul_add(y.0[i], -1.0, x.0[i]));
    [const L: usize, A: Arithmetic] Mul, mul(x, y: Self) for Doubles<L, A> => Self::new(|i| A::mul_add(x.0[i], y.0[i], -0.0));
    [const L: usize, A: Arithmetic] Div, div(x, y: Self) for Doubles<L, A> => Self::new(|i| x.0[i] / y.0[i]);
}

impl<const L: usize, A> Neg for Doubles<L, A> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(|i| -self.0[i])
    }
}

impl<const L: usize> Integers for Words<L> {
    fn shr_signed(self, bits: u32) -> Self {
        Self(self.0.map(|x| (x as i64 >> bits) as u64))
    }

    fn shl_each(self, bits: Self) -> Self {
        self.zip(bits, |x, bits| x.unbounded_shl(bits.min(64) as u32))
    }

    fn shr_each(self, bits: Self) -> Self {
        self.zip(bits, |x, bits| x.unbounded_shr(bits.min(64) as u32))
    }

    fn mul_halves(self, other: Self) -> Self {
        self.zip(other, |x, y| u64::from(x as u32) * u64::from(y as u32))
    }
}

impl<const L: usize, A: Arithmetic> Floats for Doubles<L, A> {
    type Bits = Words<L>;

    fn mul_add(self, y: Self, z: Self) -> Self {
        Self::new(|i| A::mul_add(self.0[i], y.0[i], z.0[i]))
    }

    fn max_size(self, other: Self) -> Self {
        Self::new(|i| self.0[i].max(other.0[i].abs()))
    }

    fn below_zero(self) -> Words<L> {
        Words(self.0.map(|x| if x < 0.0 { !0 } else { 0 }))
    }

    fn pinned(self) -> Self {
        self
    }

    fn to_bits(self) -> Words<L> {
        Words(self.0.map(f64::to_bits))
    }

    fn from_bits(bits: Words<L>) -> Self {
        Self::new(|i| f64::from_bits(bits.0[i]))
    }
}

impl<const L: usize, A: Arithmetic> Vectors for Portable<L, A> {
    type Vector = Words<L>;
    type Integers = Words<L>;
    type Words = [u64; L];

    const LANES: usize = L;

    #[inline(never)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    fn splat(self, word: u64) -> Words<L> {
        Words([word; L])
    }

    unsafe fn load(self, from: *const u64) -> Words<L> {
        // SAFETY: the caller's promise.
        unsafe { from.cast::<Words<L>>().read_unaligned() }
    }

    unsafe fn store(self, to: *mut u64, x: Words<L>) {
        // SAFETY: the caller's promise.
        unsafe { to.cast::<Words<L>>().write_unaligned(x) }
    }

    fn prefetch(self, _: *const u64) {}

    fn prefetch_near(self, _: *const u64) {}

    fn transpose(self, rows: &mut [Words<L>; 8]) {
        let old = *rows;
        (0..L).for_each(|i| rows[i] = Words(from_fn(|j| old[j].0[i])));
    }

    fn unzip(self, x: Words<L>, y: Words<L>) -> [Words<L>; 2] {
        [0, 1].map(|odd| Words(from_fn(|i| [x.0, y.0].as_flattened()[2 * i + odd])))
    }

    fn bits(self, x: Words<L>) -> Words<L> {
        x
    }

    fn of_bits(self, x: Words<L>) -> Words<L> {
        x
    }

    fn shift_in(self, x: Words<L>, previous: Words<L>) -> Words<L> {
        Words(from_fn(|i| [previous.0, x.0].as_flattened()[L - 1 + i]))
    }
}

impl<const L: usize, A: Arithmetic> FloatVectors for Portable<L, A> {
    type Floats = Doubles<L, A>;
}

impl InDoubles for Portable<4, Ieee> {}

fn word_at(bytes: &[u8], offset: usize) -> u64 {
    u64::from_le_bytes(*bytes[offset..].first_chunk().expect("within the bytes"))
}

impl DigitVectors for Portable<4, Ieee> {
    /// The width.
    type Splitter = usize;

    fn windows(self, bytes: &[u8; 32], selector: Words<4>) -> Words<4> {
        let byte = |index: u8| if index == 0x80 { 0 } else { bytes[..16][usize::from(index)] };
        Words(selector.0.map(|lane| u64::from_le_bytes(lane.to_le_bytes().map(byte))))
    }

    fn gather(self, bytes: &[u8; 128], offsets: Words<4>) -> Words<4> {
        Words(offsets.0.map(|offset| word_at(bytes, offset as usize)))
    }

    fn splitter(self, width: u32) -> usize {
        width as usize
    }

    fn split(self, width: usize, bytes: &[u8; 128]) -> [Words<4>; 2] {
        let digit = |i: usize| (word_at(bytes, i * width / 8) >> (i * width % 8)) % (1 << width);
        [0, 1].map(|odd| self.to_residues(Words(from_fn(|i| digit(2 * i + odd)))))
    }

    fn interleave(self, even: Words<4>, odd: Words<4>, columns: &mut [u64]) {
        (0..8).for_each(|i| columns[i] = [even, odd][i % 2].0[i / 2]);
    }
}
