//! Arithmetic modulo p on integers held in doubles, whose products a fused multiply-add recovers
//! exactly. It assumes rounding to nearest. docs/exactness.md proves its ranges:
//!
//! | | factor | forward | inverse | term |
//! | --- | --- | --- | --- | --- |
//! | any p near 2^50 | ±2^52 | ±2.4p | ±(2p + 4) | ±(p/2 + 1) |
//! | Proth's a·2^k + 1 | ±2^54/a | p, and 0.55p for each level | ±2.1p | ±(p/2 + 1) |
//!
//! A product by a root takes six operations, or four modulo a Proth prime with a small a.

use super::modulus::ROUNDER;
use super::{
    Addend, Field, FieldOn, FieldVectors, FloatVectors, Floats, Modulus, Root, RootFormat,
};

/// Doubles from here to twice as much are one apart, and hold that offset in their low bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub struct DoubleField<S, const PROTH: bool> {
    simd: S,
    p: f64,
    reciprocal: [f64; 2],
    /// The rounder, and that times p.
    addends: [Addend; 2],
}

impl<S: FloatVectors, const PROTH: bool> FieldOn<S> for DoubleField<S, PROTH> {
    #[inline(always)]
    fn new(simd: S, modulus: &'static Modulus) -> Self {
        let (p, [rounder, times_p]) = (modulus.p as i64 as f64, &modulus.rounders);
        let addends = [Addend(ROUNDER, rounder), Addend(ROUNDER * p, times_p)];
        Self { simd, p, reciprocal: modulus.reciprocal, addends }
    }
}

impl<S: FloatVectors, const PROTH: bool> DoubleField<S, PROTH> {
    #[inline(always)]
    fn doubles(self, x: S::Vector) -> S::Floats {
        Floats::from_bits(self.simd.bits(x))
    }

    #[inline(always)]
    fn residues(self, x: S::Floats) -> S::Vector {
        self.simd.of_bits(x.to_bits())
    }

    /// x − p·round(u·v), exact whenever that is an integer below 2^53 and |u·v| < 2^51.
    #[inline(always)]
    fn sub_quotient(self, x: S::Floats, u: S::Floats, v: S::Floats) -> S::Floats {
        let quotient = u.mul_add(v, self.simd.addend(self.addends[0])) - self.simd.float(ROUNDER);
        (-quotient).mul_add(self.simd.float(self.p), x)
    }

    /// x·w − q·p, for q = round(x·ratio) and a Proth prime, if |q|·a is under 2^53 by 2^12.
    ///
    /// With R the rounder, R − q·(p − 1) is an integer below 2^53 times 2^k, and so exact. Adding x·w leaves
    /// the residue plus q + R, and q + R is the first sum as it was rounded.
    #[inline(always)]
    fn proth_product(self, x: S::Floats, w: S::Floats, ratio: S::Floats) -> S::Floats {
        let quotient = x.mul_add(ratio, self.simd.addend(self.addends[0]));
        let multiple =
            quotient.mul_add(self.simd.float(1.0 - self.p), self.simd.addend(self.addends[1]));
        x.mul_add(w, multiple) - quotient
    }

    /// → ±(p/2 + 1).
    #[inline(always)]
    fn reduce(self, x: S::Vector) -> S::Vector {
        let x = self.doubles(x);
        self.residues(self.sub_quotient(x, x, self.simd.float(self.reciprocal[0])))
    }
}

impl<S: FloatVectors, const PROTH: bool> Field for DoubleField<S, PROTH> {
    type Vector = S::Vector;
    /// Each product is reduced as it comes.
    type Products = S::Floats;

    const ROOMY: bool = true;
    const LAZY: bool = PROTH;
    const PRODUCT_SHIFT: u32 = 0;
    const NEGATION: u64 = 1 << 63;

    #[inline(always)]
    fn add(self, x: S::Vector, y: S::Vector) -> S::Vector {
        self.residues(self.doubles(x) + self.doubles(y))
    }

    #[inline(always)]
    fn sub(self, x: S::Vector, y: S::Vector) -> S::Vector {
        self.residues(self.doubles(x) - self.doubles(y))
    }

    #[inline(always)]
    fn pinned(self, x: S::Vector) -> S::Vector {
        self.residues(self.doubles(x).pinned())
    }

    /// A product by a power of two is exact. Modulo α·2^width + 1, the inverse of that power is only −α.
    #[inline(always)]
    fn join_digits(self, [low, high]: [S::Vector; 2], _: u32, radix: Root<S::Vector>) -> S::Vector {
        let (high, power, ratio) =
            (self.doubles(high), self.doubles(radix.0), self.doubles(radix.1));
        if PROTH {
            return self.residues(self.doubles(low).mul_add(power, high));
        }
        self.residues(self.sub_quotient(high * power, high, ratio) + self.doubles(low))
    }

    #[inline(always)]
    fn lift(self, joined: S::Vector) -> S::Vector {
        joined
    }

    #[inline(always)]
    fn mul_centered(self, x: S::Vector, root: Root<S::Vector>) -> S::Vector {
        self.mul(x, root)
    }

    #[inline(always)]
    fn reduce_forward(self, x: S::Vector) -> S::Vector {
        if PROTH { x } else { self.reduce(x) }
    }

    #[inline(always)]
    fn mul(self, x: S::Vector, root: Root<S::Vector>) -> S::Vector {
        let (x, w, ratio) = (self.doubles(x), self.doubles(root.0), self.doubles(root.1));
        if PROTH {
            return self.residues(self.proth_product(x, w, ratio));
        }
        let high = x * w;
        self.residues(self.sub_quotient(high, x, ratio) + x.mul_add(w, -high))
    }

    #[inline(always)]
    fn sub_lifted(self, x: S::Vector, y: S::Vector) -> S::Vector {
        self.sub(x, y)
    }

    #[inline(always)]
    fn reduce_inverse(self, x: S::Vector) -> S::Vector {
        self.reduce(x)
    }

    #[inline(always)]
    fn narrow(self, x: S::Vector) -> S::Vector {
        self.reduce(x)
    }

    #[inline(always)]
    fn canonical(self, x: S::Vector) -> S::Vector {
        let correction = self.doubles(x).below_zero() & self.simd.float(self.p).to_bits();
        self.add(x, self.simd.of_bits(correction))
    }

    #[inline(always)]
    fn to_term(self, x: S::Vector) -> S::Vector {
        self.reduce(x)
    }

    /// The compiler drops an addition of −0, but not one of +0.
    #[inline(always)]
    fn no_products(self) -> S::Floats {
        self.simd.float(-0.0)
    }

    #[inline(always)]
    fn add_product(self, sum: S::Floats, x: S::Vector, y: S::Vector) -> S::Floats {
        let (x, y) = (self.doubles(x), self.doubles(y));
        if PROTH {
            return sum + self.proth_product(x, y, y * self.simd.float(self.reciprocal[0]));
        }
        let high = x * y;
        let reduced = self.sub_quotient(high, high, self.simd.float(self.reciprocal[0]));
        sum + (reduced + x.mul_add(y, -high))
    }

    #[inline(always)]
    fn pinned_products(self, sum: S::Floats) -> S::Floats {
        sum.pinned()
    }

    #[inline(always)]
    fn double_products(self, sum: S::Floats) -> S::Floats {
        sum + sum
    }

    #[inline(always)]
    fn reduce_products(self, sum: S::Floats, count: usize) -> S::Vector {
        if count > if PROTH { 4 } else { 2 } {
            self.reduce(self.residues(sum))
        } else {
            self.residues(sum)
        }
    }

    #[inline(always)]
    fn scale_root(self, root: Root<S::Vector>, factor: u64) -> Root<S::Vector> {
        let w = self.reduce(self.mul(self.residues(self.simd.float(factor as i64 as f64)), root));
        let correction = self.doubles(w) * self.simd.float(self.reciprocal[1]);
        Root(
            w,
            self.residues(self.doubles(w).mul_add(self.simd.float(self.reciprocal[0]), correction)),
        )
    }
}

/// A token whose residues are doubles.
pub trait InDoubles: FloatVectors {}

/// How many doubles lie from `origin` to `x`.
#[inline(always)]
fn steps_from<S: FloatVectors>(simd: S, origin: f64, x: S::Floats) -> S::Integers {
    x.to_bits() - simd.integer(origin.to_bits())
}

impl<S: InDoubles> FieldVectors for S {
    type Field = DoubleField<S, false>;
    type ProductField = DoubleField<S, true>;
    const ROOT_FORMAT: RootFormat = RootFormat::Doubles;

    #[inline(always)]
    fn to_residues(self, digits: S::Integers) -> S::Vector {
        let offset = self.float(TWO_TO_52);
        self.of_bits((S::Floats::from_bits(digits | offset.to_bits()) - offset).to_bits())
    }

    /// Above 2^52 the sum of x·constant/2^width rounds to an integer, and a second fused
    /// multiply-add recovers what each rounding lost: at most 1/2, in units of 2^−width.
    #[inline(always)]
    fn place(self, terms: &[(S::Vector, u64)], width: u32) -> [S::Integers; 2] {
        let unit = f64::from_bits(u64::from(1023 - width) << 52);
        let (mut low, mut high) = (self.float(ROUNDER * unit), self.float(TWO_TO_52));
        for &(x, constant) in terms {
            let (x, constant) =
                (S::Floats::from_bits(self.bits(x)), self.float(constant as i64 as f64 * unit));
            let rounded = x.mul_add(constant, high);
            (low, high) = (low + x.mul_add(constant, high - rounded), rounded);
        }
        [steps_from(self, ROUNDER * unit, low), steps_from(self, TWO_TO_52, high)]
    }

    #[inline(always)]
    fn to_integers(self, x: S::Vector) -> S::Integers {
        steps_from(self, TWO_TO_52, S::Floats::from_bits(self.bits(x)) + self.float(TWO_TO_52))
    }
}
