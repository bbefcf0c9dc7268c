//! Recent DWTs, and the plans of recent short products: planning would add up to a twentieth, and
//! twice over where the engines are compared by cost.
//!
//! An entry is one word that holds the question and the answer, so no lock is needed.

use crate::arch::Isa;
use crate::limb::{Shape, Wrap};
use crate::transform::fft::kernels::fold::RUN;
use crate::transform::fft::{Dwt, FftPlan};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bits for a length in limbs.
const LIMBS: usize = 15;
/// The bits for a question: two lengths, a kind and an instruction set.
const QUESTION: usize = 2 * LIMBS + 6;

struct Memo([AtomicU64; 256]);

static PLANS: Memo = Memo([const { AtomicU64::new(0) }; _]);
static RINGS: Memo = Memo([const { AtomicU64::new(0) }; _]);

impl Memo {
    /// The question is not 0. An answer is kept only if it would be read back as it is.
    #[inline]
    fn answer<T: PartialEq>(
        &self,
        question: usize,
        find: impl FnOnce() -> Option<T>,
        (write, read): (impl Fn(&T) -> usize, impl Fn(usize) -> T),
    ) -> Option<T> {
        let entry = &self.0[question.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56];
        let word = entry.load(Relaxed) as usize;
        if word % (1 << QUESTION) == question {
            return Some(read(word >> QUESTION));
        }
        find().inspect(|answer| {
            let word = write(answer) << QUESTION | question;
            if read(word >> QUESTION) == *answer {
                entry.store(word as u64, Relaxed);
            }
        })
    }
}

/// What a plan is for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Ordinary,
    Stored,
    LargeDigits,
}

/// What `plan` gives, which must depend only on the arguments before it.
#[inline]
pub fn remembered_plan(
    (shape, purpose, threads): (Shape, Purpose, usize),
    isa: Isa,
    plan: impl FnOnce() -> Option<FftPlan>,
) -> Option<FftPlan> {
    let Shape { an, bn, square } = shape;
    if (an | bn) >> LIMBS != 0 || threads > 1 {
        return plan();
    }
    let kind = 2 * purpose as usize + usize::from(square);
    let question = ((an << LIMBS | bn) << 3 | kind) << 3 | isa as usize;
    let write = |plan: &FftPlan| {
        ((plan.blocks() - 1) << 12 | (plan.dwt.points / RUN)) << 5 | plan.dwt.width()
    };
    let read = |bits: usize| {
        let (blocks, points, width) = ((bits >> 17) + 1, (bits >> 5) % (1 << 12) * RUN, bits % 32);
        let dwt = Dwt { wrap: Wrap::Fermat, bits: 2 * points * width, points, isa };
        FftPlan { shape, dwt, block_limbs: an.div_ceil(blocks), threads, splits_twice: false }
    };
    PLANS.answer(question, plan, (write, read))
}

/// The cached DWT for a modulus, and for how many operands a factor sums.
#[inline]
pub fn remembered_dwt(
    (wrap, bits, sums): (Wrap, usize, usize),
    isa: Isa,
    dwt: impl FnOnce() -> Option<Dwt>,
) -> Option<Dwt> {
    if bits >> (QUESTION - 6) != 0 || sums >= 4 {
        return dwt();
    }
    let question =
        ((bits << 2 | sums) << 1 | usize::from(wrap == Wrap::Fermat)) << 3 | isa as usize;
    let read = |points| Dwt { wrap, bits, points, isa };
    RINGS.answer(question, dwt, (|dwt| dwt.points, read))
}
