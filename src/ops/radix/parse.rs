//! From digits to limbs, up a product tree. Time O(M(n)·log n).
//!
//! Scratch: the tree and its powers, beside one level's stored power and each thread's product.

use super::base::{Alphabet, Base};
use super::powers::{DigitTree, Power};
use super::{basecase, bits};
use crate::arch::Cpu;
use crate::mul::{Context, ScratchSize};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{stored_plan, stored_scratch};
use crate::ops::stored::product::{mul_stored, store_copy};
use crate::ops::tree::{side_by_side, threads_within};
use crate::parallel;
use crate::scratch::{padded, take_padded};

/// For one text's value.
pub struct ParsePlan {
    base: &'static Base,
    /// Unless the base is a power of two, or one leaf holds the number.
    tree: Option<DigitTree>,
    /// The scratch.
    pub size: ScratchSize,
}

/// The power that joins a level's nodes from their halves, and the scratch of one product by it.
fn level_plan(context: &Context, digits: &DigitTree, level: usize) -> (Stored, ScratchSize) {
    let (an, bn) = (digits.value_limbs(level - 1), digits.power_limbs(level - 1));
    let stored = match level < digits.tree.depth {
        true => stored_plan(context, an, bn).for_uses(digits.tree.nodes(level)),
        false => Stored::limbs_alone(an, bn),
    };
    (stored, stored_scratch(context, &stored, an).beside(padded(an + bn)))
}

impl ParsePlan {
    /// For so many digits.
    #[inline(always)]
    pub fn new(context: &Context, base: &'static Base, digits: usize) -> Self {
        let tree = (!Self::is_direct(base, digits)).then(|| DigitTree::new(base, digits));
        let size = tree.as_ref().map_or(ScratchSize::new(0, 0), |tree| tree_scratch(context, tree));
        Self { base, tree, size }
    }

    /// Whether so many digits need no products, and so no scratch.
    #[inline(always)]
    pub fn is_direct(base: &Base, digits: usize) -> bool {
        base.value.is_power_of_two() || digits <= basecase::max_digits(base)
    }

    /// x = the value of the digits, the most significant first, for an `x` that holds it.
    #[inline(always)]
    pub fn run(
        &self,
        context: &Context,
        alphabet: Alphabet,
        x: &mut [u64],
        text: &[u8],
        scratch: &mut [u64],
    ) {
        match &self.tree {
            Some(tree) => up_the_tree(context, tree, alphabet, x, text, scratch),
            None => parse_directly(context.cpu, self.base, alphabet, x, text),
        }
    }
}

/// As `ParsePlan::run`, for digits that are `is_direct`.
#[inline(always)]
pub fn parse_directly(cpu: Cpu, base: &Base, alphabet: Alphabet, x: &mut [u64], text: &[u8]) {
    match base.value.is_power_of_two() {
        true => bits::read(base, alphabet, x, text),
        false => basecase::read(cpu, base, alphabet, x, text),
    }
}

#[inline(never)]
fn tree_scratch(context: &Context, digits: &DigitTree) -> ScratchSize {
    let levels = (1..=digits.tree.depth).map(|level| {
        let threads = digits.tree.threads(context, level);
        let (stored, each) =
            context.for_each_of(threads, |context| level_plan(context, digits, level));
        each.or_better(side_by_side(each, threads).beside(stored.copy_limbs()))
    });
    levels.fold(digits.powers_scratch(context), ScratchSize::max).beside(digits.buffers().limbs())
}

#[inline(never)]
fn up_the_tree(
    context: &Context,
    digits: &DigitTree,
    alphabet: Alphabet,
    x: &mut [u64],
    text: &[u8],
    mut scratch: &mut [u64],
) {
    let [nodes, powers] = digits.buffers().take(&mut scratch);
    digits.fill_powers(context, powers, scratch);
    let (len, limbs, batch) = (digits.leaf_digits, digits.tree.leaf_limbs, digits.tree.batch(0));
    let (leaves, zeros) = nodes.split_at_mut(text.len().div_ceil(len) * limbs);
    zeros.fill(0);
    parallel::for_each(
        digits.tree.threads(context, 0),
        text.rchunks(batch * len).zip(leaves.chunks_mut(batch * limbs)),
        |(text, leaves)| {
            for (text, leaf) in text.rchunks(len).zip(leaves.chunks_mut(limbs)) {
                basecase::read(context.cpu, digits.base, alphabet, leaf, text);
            }
        },
    );
    for level in 1..=digits.tree.depth {
        let threads = digits.tree.threads(context, level);
        context.for_each_of(threads, |context| {
            join_level(
                context,
                digits,
                (level, threads),
                digits.power(powers, level - 1),
                nodes,
                scratch,
            )
        });
    }
    context.workers_for(x.len()).copy(x, nodes);
}

/// Makes each node its high half times the power, plus its low half.
#[inline(never)]
fn join_level(
    context: &Context,
    digits: &DigitTree,
    (level, threads): (usize, usize),
    Power { limbs, zeros }: Power,
    nodes: &mut [u64],
    mut scratch: &mut [u64],
) {
    let ((mut stored, each), an) =
        (level_plan(context, digits, level), digits.value_limbs(level - 1));
    if stored.copy_limbs() > 0 && !context.has_room(scratch, stored.copy_limbs() + each.preferred) {
        stored = Stored::limbs_alone(an, limbs.len());
    }
    let memory = store_copy(context, &mut stored, limbs, &mut scratch);
    let threads = threads_within(context, scratch, each, threads);
    digits.tree.for_each_node(level, threads, nodes, scratch, |node, mut scratch| {
        let (product, half) = (take_padded(&mut scratch, an + limbs.len()), node.len() / 2);
        mul_stored(context, &stored, memory, product, &node[half..][..an], scratch);
        let (workers, (low, high)) =
            (context.workers_for(an), product.split_at(product.len().min(half - zeros)));
        workers.copy(&mut node[half..], high);
        workers.add_at(node, zeros, low);
    });
}
