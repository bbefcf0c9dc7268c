//! The operations that are built on products, each by GMP and by this library.

use super::{random_limbs, take_turns};
use crate::gmp::{Gmp, Integer, Mpz};
use std::ffi::CString;
use std::io;
use std::time::Duration;

const TIME_FOR_A_SIZE: Duration = Duration::from_millis(120);

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Division,
    Root,
    Gcd,
    ExtendedGcd,
    Power,
    Print,
    Parse,
}

/// Each one's name, and its sizes: the limbs of the divisor, the root, the modulus or the number.
pub const OPERATIONS: [(Operation, &str, [usize; 4]); 7] = [
    (Operation::Division, "div_rem", [16, 300, 3000, 100_000]),
    (Operation::Root, "sqrt_rem", [16, 300, 3000, 100_000]),
    (Operation::Gcd, "gcd", [16, 300, 3000, 20_000]),
    (Operation::ExtendedGcd, "extended_gcd", [16, 300, 3000, 20_000]),
    (Operation::Power, "powm", [4, 16, 32, 64]),
    (Operation::Print, "to_radix", [16, 300, 3000, 50_000]),
    (Operation::Parse, "from_radix", [16, 300, 3000, 50_000]),
];

/// The seconds for GMP and for this library.
pub fn race(gmp: &Gmp, operation: Operation, n: usize) -> io::Result<[f64; 2]> {
    // Short operands come in many sets, or the CPU would learn a gcd's branches by heart.
    let calls = if operation == Operation::Power { 1 } else { 1 + 1000 / n };
    let sets = (0..calls).map(|_| {
        let (mut long, mut short) = (random_limbs(2 * n), random_limbs(n));
        (long[n - 1], long[2 * n - 1], short[n - 1], short[0]) =
            (long[n - 1] | 1, long[2 * n - 1] | 1, short[n - 1] | 1, short[0] | 1);
        let text = fastmpn::to_radix(&short, 10).map_err(io::Error::other)?;
        Ok((long, short, CString::new(text.clone())?, text))
    });
    let sets = sets.collect::<io::Result<Vec<_>>>()?;
    let (mut theirs, mut buffer) = ([Integer::new(gmp), Integer::new(gmp)], vec![0; 20 * n + 2]);
    let (mut ours, mut printed, mut outcome) =
        ([vec![0; n + 1], vec![0; n + 1]], String::new(), Ok(()));
    let by_gmp = |call: usize| {
        let ((long, short, text, _), [Integer(x, ..), Integer(y, ..)]) = (&sets[call], &mut theirs);
        let [long, half, short] = [&long[..], &long[..n], short].map(Mpz::view);
        // SAFETY: GMP's contracts. The buffer has 20 bytes for each limb, and two more.
        unsafe {
            match operation {
                Operation::Division => (gmp.div_rem)(x, y, &long, &short),
                Operation::Root => (gmp.sqrt_rem)(x, y, &long),
                Operation::Gcd => (gmp.gcd)(x, &half, &short),
                Operation::ExtendedGcd => (gmp.gcdext)(x, y, std::ptr::null_mut(), &half, &short),
                Operation::Power => (gmp.powm)(x, &half, &half, &short),
                Operation::Print => _ = (gmp.get_str)(buffer.as_mut_ptr(), 10, &short),
                Operation::Parse => _ = (gmp.set_str)(x, text.as_ptr(), 10),
            }
        }
    };
    let by_us = |call: usize| {
        let ((long, short, _, text), [x, y]) = (&sets[call], &mut ours);
        outcome = outcome.and(match operation {
            Operation::Division => fastmpn::div_rem(x, y, long, short),
            Operation::Root => fastmpn::sqrt_rem(x, y, long),
            Operation::Gcd => fastmpn::gcd(x, &long[..n], short),
            Operation::ExtendedGcd => fastmpn::extended_gcd(x, y, &long[..n], short).map(drop),
            Operation::Power => fastmpn::powm(x, &long[..n], &long[..n], short),
            Operation::Print => fastmpn::to_radix(short, 10).map(|text| printed = text),
            Operation::Parse => fastmpn::from_radix(text, 10).map(|limbs| *x = limbs),
        });
    };
    let seconds = take_turns(calls, TIME_FOR_A_SIZE, by_gmp, by_us);
    outcome.map_err(io::Error::other)?;
    let agree = theirs.iter().zip(&ours).all(|(theirs, ours)| theirs.to_limbs(ours.len()) == *ours);
    if agree && buffer.starts_with(printed.as_bytes()) && buffer[printed.len()] == 0 {
        Ok(seconds)
    } else {
        Err(io::Error::other(format!("the results differ from GMP's at {n} limbs")))
    }
}
