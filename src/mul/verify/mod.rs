//! `FASTMPN_VERIFY`: checks a product modulo a random prime, to catch faults of the hardware.
//!
//! One flipped bit always shows. Any other fault goes unseen only if the prime, one of 2^39,
//! divides the error.

mod residue;

use crate::arch::Modulus;
use crate::limb::Workers;
use crate::parallel;
use residue::Weights;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// With a shorter operand than this, reading the numbers once more would cost over 5%.
pub const MIN_LIMBS: usize = 10_000;

/// The limbs that a thread takes at a time.
const PART_LIMBS: usize = 3 << 16;

/// A prime, drawn at random.
#[derive(Clone, Debug)]
pub struct Verifier {
    weights: Box<Weights>,
}

impl Verifier {
    /// Among those just below 2^50.
    pub fn random() -> Self {
        let random = RandomState::new();
        let mut candidates = (0u64..)
            .map(|i| Modulus::new((1 << 50) - 1 - 2 * (random.hash_one(i) % ((1 << 50) / 101))));
        let modulus = candidates.find(is_prime).expect("there are primes");
        Self { weights: Box::new(Weights::new(modulus)) }
    }

    /// The prime.
    pub fn prime(&self) -> u64 {
        self.weights.modulus.p
    }

    /// The residue that the product of two numbers with these residues has.
    pub fn product(&self, x: u64, y: u64) -> u64 {
        self.weights.modulus.mul(x, y)
    }

    /// The number modulo the prime.
    pub fn residue(&self, workers: Workers, limbs: &[u64]) -> u64 {
        let (modulus, sum) = (&self.weights.modulus, AtomicU64::new(0));
        parallel::for_each(workers.threads, limbs.chunks(PART_LIMBS).enumerate(), |(i, part)| {
            let term = modulus.mul(
                self.weights.residue(workers.cpu, part),
                modulus.pow(2, 64 * (i * PART_LIMBS) as u64),
            );
            let _ = sum.fetch_update(Relaxed, Relaxed, |sum| Some((sum + term) % modulus.p));
        });
        sum.into_inner()
    }
}

/// Miller–Rabin, on bases that decide every number below 3.8·10^18.
fn is_prime(modulus: &Modulus) -> bool {
    let (p, twos) = (modulus.p, (modulus.p - 1).trailing_zeros());
    [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
        let first = modulus.pow(base, p >> twos);
        first == 1
            || std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)))
                .take(twos as usize)
                .any(|x| x == p - 1)
    })
}
