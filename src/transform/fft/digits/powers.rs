//! Powers of two with rational exponents, for the weights of the irrational base.

use crate::arch::{Cpu, Floats, Simd, SimdTask, kernel};

/// Adding this rounds any double below 2^51 in size to an integer, which its low bits then hold.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// (ln 2)^k/k!, correctly rounded.
const SERIES: [f64; 14] = [
    1.0,
    std::f64::consts::LN_2,
    0.24022650695910072,
    0.05550410866482158,
    0.009618129107628477,
    0.0013333558146428443,
    0.0001540353039338161,
    1.5252733804059841e-05,
    1.321548679014431e-06,
    1.01780860092397e-07,
    7.054911620801123e-09,
    4.4455382718708116e-10,
    2.5678435993488206e-11,
    1.3691488853904128e-12,
];

/// 2^fraction, for a fraction of at most 1/2 in size: to within 2.5ε, even if that is 2ε out.
#[inline(always)]
pub fn series<S: Simd>(simd: S, fraction: S::Floats) -> S::Floats {
    // Estrin's scheme is soon done, and Horner's rule keeps the two great terms accurate.
    let (square, mut fours) = (fraction * fraction, [fraction; 3]);
    for i in 0..3 {
        let low = fraction.mul_add(simd.float(SERIES[4 * i + 3]), simd.float(SERIES[4 * i + 2]));
        let high = fraction.mul_add(simd.float(SERIES[4 * i + 5]), simd.float(SERIES[4 * i + 4]));
        fours[i] = high.mul_add(square, low);
    }
    let fourth = square * square;
    let tail = fours[2].mul_add(fourth, fours[1]).mul_add(fourth, fours[0]);
    tail.mul_add(fraction, simd.float(SERIES[1])).mul_add(fraction, simd.float(SERIES[0]))
}

/// x·2^n.
#[inline(always)]
pub fn scaled<F: Floats>(x: F, n: F::Bits) -> F {
    F::from_bits(x.to_bits() + (n << 52))
}

/// 2^(x/d), for integers below 2^50.
#[inline(always)]
pub fn power<S: Simd>(simd: S, x: S::Floats, d: f64) -> S::Floats {
    let (reciprocal, rounder) = (simd.float(1.0 / d), simd.float(ROUNDER));
    let rounded = x.mul_add(reciprocal, rounder);
    let fraction = (rounded - rounder).mul_add(simd.float(-d), x) * reciprocal;
    scaled(series(simd, fraction), rounded.to_bits() - rounder.to_bits())
}

/// 2^(x/d) as the weights have it, if the CPU has vectors.
pub fn power_of_two(cpu: Cpu, x: i32, d: u32) -> Option<f64> {
    struct Task(i32, u32);
    impl SimdTask for Task {
        type Output = f64;
        fn run<S: Simd>(self, simd: S) -> f64 {
            kernel!(simd, {
                simd.to_array(power(simd, simd.float(self.0.into()), self.1.into()))[0]
            })
        }
    }
    cpu.vectorize(Task(x, d))
}
