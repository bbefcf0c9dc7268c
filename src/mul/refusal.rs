//! The way out for operands whose norms are over the complex transform's bound.
//!
//! Such operands are ordinary: 1/3, 0.1 and text have larger digits than random numbers. They are
//! refused before anything is transformed, and then take the best plan on integers, once.

use super::{Context, Engine, Fallback, MINIMUM_SCRATCH, ScratchSize};
use crate::limb::{Operands, Shape};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::scratch::{limbs_in_use, padded, take_padded};
use crate::transform::Refusal;

/// Calls `work` with a context that never takes the complex transform, on so many threads.
/// If `scratch`, which was sized for that transform, is less than `scratch_size` prefers, it gets an arena
/// as far as the cap and the ceiling for `shape` allow.
#[cold]
#[inline(never)]
pub(crate) fn on_integers<R>(
    context: &Context,
    (shape, threads): (Shape, usize),
    scratch: &mut [u64],
    scratch_size: impl FnOnce(&Context) -> ScratchSize,
    mut work: impl FnMut(&Context, &mut [u64]) -> R,
) -> R {
    /// Apart, so that only one copy of the parameters stays on the stack.
    #[inline(never)]
    fn without_complex(context: &Context, threads: usize) -> Context {
        let engine = if context.engine == Engine::Fft { Engine::Auto } else { context.engine };
        let mut integers = Context { engine, threads, ..context.clone() };
        integers.params.forbid_complex();
        integers
    }
    context.falls_back(Fallback::Refusal);
    let integers = without_complex(context, threads);
    let wanted = scratch_size(&integers).preferred;
    if wanted > scratch.len()
        && wanted + scratch.len() <= shape.scratch_ceiling()
        && (context.max_scratch_limbs == usize::MAX
            || wanted + limbs_in_use() <= context.max_scratch_limbs)
        && let Ok(result) = context.in_arena(wanted, |scratch| work(&integers, scratch))
    {
        return result;
    }
    work(&integers, scratch)
}

/// Completes r = a·b, of which the complex transform has formed the part that `refusal` says.
#[cold]
pub(crate) fn finish_on_integers(
    context: &Context,
    threads: usize,
    refusal: Refusal,
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    mut scratch: &mut [u64],
) {
    let has_room = scratch.len() >= padded(b.len()) + MINIMUM_SCRATCH;
    let done = if has_room { refusal.limbs_done } else { 0 };
    let (r, operands) = (&mut r[done..], Operands::new(&a[done..], b));
    let overlap = take_padded(&mut scratch, if done > 0 { b.len() } else { 0 });
    overlap.copy_from_slice(&r[..overlap.len()]);
    let shape = operands.shape();
    on_integers(
        context,
        (shape, threads),
        scratch,
        |integers| product_scratch(integers, shape),
        |integers, scratch| mul_in(integers, r, operands, scratch),
    );
    context.cpu.add_assign(r, overlap);
}
