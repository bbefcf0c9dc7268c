//! Montgomery's product in digits from start to end, by McLaughlin's two moduli.
//!
//! With N digits in base B, the radix is R = B^N + 1. The multiple u ≡ −x·y/m is found modulo R, and
//! then (x·y + u·m)/R modulo Q = B^N + 2, where R is −1. Neither convolution is padded, so a square
//! takes seven transforms of an operand's length, where a product and Barrett's reduction take ten.
//! A product by a stored factor takes five.
//!
//! Modulo Q, digit j has the weight 2^(j/N). docs/exactness.md has the bounds.

mod carry;
mod digits;
mod plan;
mod ring;

pub use digits::Term;
pub use plan::MontgomeryPlan;
pub use ring::MontgomeryRing;
