//! Recent rings, and the plans of recent short products: planning would add up to a twentieth.
//!
//! An entry is one word that holds the question and the answer, so no lock is needed.

use super::{FftPlan, FftRing};
use crate::arch::Isa;
use crate::limb::{Shape, Wrap};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bits for a length in limbs. A number of points takes three more.
const BITS: usize = 12;

struct Memo([AtomicU64; 256]);

static PLANS: Memo = Memo([const { AtomicU64::new(0) }; _]);
static RINGS: Memo = Memo([const { AtomicU64::new(0) }; _]);

impl Memo {
    /// The question is not 0, and both it and any answer fit 32 bits.
    #[inline]
    fn answer(&self, question: usize, find: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let entry = &self.0[((question as u32).wrapping_mul(0x9e37_79b9) >> 24) as usize];
        let word = entry.load(Relaxed) as usize;
        if word as u32 as usize == question {
            return Some(word >> 32);
        }
        find().inspect(|answer| entry.store((answer << 32 | question) as u64, Relaxed))
    }
}

/// What `plan` gives, which must depend only on the arguments before it.
#[inline]
pub fn remembered_plan(
    (shape, is_stored): (Shape, bool),
    isa: Isa,
    plan: impl FnOnce() -> Option<FftPlan>,
) -> Option<FftPlan> {
    let Shape { an, bn, square } = shape;
    if (an | bn) >> BITS != 0 {
        return plan();
    }
    let kind = 2 * usize::from(square) + usize::from(is_stored);
    let question = ((an << BITS | bn) << 2 | kind) << 2 | isa as usize;
    let answer = PLANS.answer(question, || {
        let FftPlan { ring, block_limbs, .. } = plan()?;
        assert!(ring.points >> (BITS + 3) == 0, "such a product has wider digits");
        Some((ring.points << 5 | ring.width()) << BITS | block_limbs)
    })?;
    let (points, width) = (answer >> (BITS + 5), (answer >> BITS) % 32);
    let ring = FftRing { wrap: Wrap::Fermat, bits: 2 * points * width, points, isa };
    Some(FftPlan {
        shape,
        ring,
        block_limbs: answer % (1 << BITS),
        threads: 1,
        splits_twice: false,
    })
}

/// Likewise for a modulus, and how many operands a factor sums.
#[inline]
pub fn remembered_ring(
    (wrap, bits, sums): (Wrap, usize, usize),
    isa: Isa,
    ring: impl FnOnce() -> Option<FftRing>,
) -> Option<FftRing> {
    if bits >> 27 != 0 || sums >= 4 {
        return ring();
    }
    let question =
        ((bits << 2 | sums) << 1 | usize::from(wrap == Wrap::Fermat)) << 2 | isa as usize;
    let points = RINGS.answer(question, || Some(ring()?.points))?;
    Some(FftRing { wrap, bits, points, isa })
}
