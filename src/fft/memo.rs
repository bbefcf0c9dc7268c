//! The plans of recent short products, for which planning would add a twentieth to the time.
//!
//! An entry is one word that holds the question and the answer, so no lock is needed.

use super::FftPlan;
use crate::arch::Isa;
use crate::limb::Shape;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bits for a length in limbs. A number of points takes three more.
const BITS: usize = 12;

static ENTRIES: [AtomicU64; 256] = [const { AtomicU64::new(0) }; _];

/// What `plan` gives, which must depend only on the shape and the instruction set.
#[inline]
pub fn remembered(
    shape: Shape,
    isa: Isa,
    plan: impl FnOnce() -> Option<FftPlan>,
) -> Option<FftPlan> {
    let Shape { an, bn, square } = shape;
    if (an | bn) >> BITS != 0 {
        return plan();
    }
    let key = (((an << BITS | bn) << 1 | usize::from(square)) << 2 | isa as usize) as u32;
    let entry = &ENTRIES[(key.wrapping_mul(0x9e37_79b9) >> 24) as usize];
    let word = entry.load(Relaxed);
    if word as u32 == key {
        let field = |start: usize, bits: usize| (word >> (32 + start)) as usize % (1 << bits);
        let ring = FftPlan::ring(field(BITS + 5, BITS + 3), field(BITS, 5));
        return Some(FftPlan { shape, ring, block_limbs: field(0, BITS) });
    }
    let plan = plan()?;
    let FftPlan { ring, block_limbs, .. } = plan;
    if ring.points >> (BITS + 3) == 0 {
        let answer = (ring.points << 5 | (ring.bits / ring.digits())) << BITS | block_limbs;
        entry.store((answer as u64) << 32 | u64::from(key), Relaxed);
    }
    Some(plan)
}
