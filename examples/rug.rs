//! Multiplies rug's integers with fastmpn: `cargo run --release --example rug`.
//!
//! This speeds up the products that it is used for. The crate `fastmpn-rug` reaches all of rug.

use rug::{Complete, Integer, integer::Order};
use std::time::Instant;

fn product(a: &Integer, b: &Integer) -> Integer {
    let mut limbs = vec![0; a.as_limbs().len() + b.as_limbs().len()];
    fastmpn::mul(&mut limbs, a.as_limbs(), b.as_limbs());
    let size = Integer::from_digits(&limbs, Order::Lsf);
    if a.is_negative() == b.is_negative() { size } else { -size }
}

fn main() {
    let (a, b) =
        (Integer::i_pow_u(-3, 10_000_001).complete(), Integer::factorial(1_000_000).complete());
    let start = Instant::now();
    let (theirs, rug) = ((&a * &b).complete(), start.elapsed());
    let (ours, both) = (product(&a, &b), start.elapsed());
    assert!(ours == theirs);
    println!("the products agree: rug took {rug:.1?}, and fastmpn {:.1?}", both - rug);
}
