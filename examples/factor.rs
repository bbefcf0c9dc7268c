//! Finds a factor of 2^8192 + 1 by Pollard's p − 1 method: `cargo run --release --example factor`.
//!
//! The second stage multiplies many differences of a few residues together, which is what
//! `Differences` stores transforms for. rug only takes the greatest common divisor at the end.

use fastmpn::{Differences, Error, mulmod_fermat};
use rug::{Integer, integer::Order};

const Q: usize = 8192;
const LIMBS: usize = Q / 64 + 1;
/// The second stage finds p if p − 1 has one prime up to this, and the rest in the first stage.
const LIMIT: usize = 1_000_000;
const GIANT_STEP: usize = 2310;

type Residue = [u64; LIMBS];

fn small(value: u64) -> Residue {
    std::array::from_fn(|i| if i == 0 { value } else { 0 })
}

fn times(a: &Residue, b: &Residue) -> Result<Residue, Error> {
    let mut product = [0; LIMBS];
    mulmod_fermat(&mut product, a, b, Q).map(|()| product)
}

/// x^0 to x^last.
fn powers(x: &Residue, last: usize) -> Result<Vec<Residue>, Error> {
    (0..last).try_fold(vec![small(1)], |mut powers, i| {
        powers.push(times(&powers[i], x)?);
        Ok(powers)
    })
}

fn primes() -> impl Iterator<Item = usize> {
    let mut is_prime = vec![true; LIMIT];
    for factor in 2..=LIMIT.isqrt() {
        (factor * factor..LIMIT).step_by(factor).for_each(|multiple| is_prime[multiple] = false);
    }
    (2..LIMIT).filter(move |&n| is_prime[n])
}

fn factor() -> Result<Integer, Error> {
    // The first stage. Every factor is 1 modulo 2^15, so it takes many twos, and a few odd primes.
    let mut x = small(3);
    for exponent in [2; 17].into_iter().chain([3, 5, 7, 11, 13]) {
        x = powers(&x, exponent)?[exponent];
    }

    // For a prime k·D − j, p divides x^(k·D) − x^j if that prime is the order of x modulo p.
    let babies = powers(&x, GIANT_STEP)?;
    let giants = powers(&babies[GIANT_STEP], LIMIT.div_ceil(GIANT_STEP))?;
    let stored = Differences::fermat([&babies[..], &giants].concat().as_flattened(), Q)?;
    let mut product = small(1);
    for prime in primes() {
        let (k, before) = (prime.div_ceil(GIANT_STEP), product);
        stored.mul(&mut product, &before, babies.len() + k, k * GIANT_STEP - prime)?;
    }
    Ok(Integer::from_digits(&product, Order::Lsf).gcd(&((Integer::from(1) << Q) + 1)))
}

fn main() -> Result<(), Error> {
    println!("2^{Q}+1 has the factor {}", factor()?);
    Ok(())
}

#[test]
fn finds_the_least_factor() {
    assert_eq!(factor().unwrap(), 2710954639361u64);
}
