//! The fastest of many short turns, spread over the whole run so that no bad moment decides.

use crate::contender::Contender;
use rand::{Rng, SeedableRng, rngs::SmallRng};
use std::time::Instant;

/// A turn is at least this many seconds, and far longer than reading the clock.
const TURN: f64 = 1e-4;

pub fn random_limbs(len: usize) -> Vec<u64> {
    SmallRng::seed_from_u64(1).random_iter().take(len).collect()
}

/// Operands for every size up to a limit.
pub struct Bench {
    operands: Vec<u64>,
    product: Vec<u64>,
    square: bool,
}

impl Bench {
    pub fn new(most_limbs: usize, square: bool) -> Self {
        let operands = random_limbs(2 * most_limbs);
        Self { product: operands.clone(), operands, square }
    }

    /// The last product.
    pub fn product(&self, limbs: usize) -> &[u64] {
        &self.product[..2 * limbs]
    }

    /// Returns the seconds for one product, and lowers `fastest` if this turn beats it.
    pub fn turn(&mut self, contender: &Contender, limbs: usize, fastest: &mut f64) -> f64 {
        let (a, b) = self.operands[..2 * limbs].split_at(limbs);
        let (r, b) = (&mut self.product[..2 * limbs], (!self.square).then_some(b));
        // Each finds the caches as it would in a loop of its own.
        if *fastest < 0.01 {
            contender.multiply(r, a, b);
        }
        let (calls, start) = (1 + (TURN / *fastest) as usize, Instant::now());
        (0..calls).for_each(|_| contender.multiply(r, a, b));
        let seconds = start.elapsed().as_secs_f64() / calls as f64;
        *fastest = fastest.min(seconds);
        seconds
    }
}

/// The passes over all the sizes.
pub const PASSES: usize = 60;

/// Whether a size has a turn in this pass. Long products sit most of them out.
pub fn takes_part(limbs: usize, pass: usize) -> bool {
    pass.is_multiple_of((limbs / 30_000).clamp(1, PASSES / 3))
}
