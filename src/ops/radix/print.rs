//! From limbs to digits, down a remainder tree. Time O(M(n)·log n).
//!
//! Scratch: the tree and its powers, beside one level's prepared divisor and each thread's division.

use super::base::{Alphabet, Base};
use super::powers::{DigitTree, Power};
use super::{basecase, bits};
use crate::arch::Cpu;
use crate::limb::{bit_length, trimmed};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::DivisorPlan;
use crate::ops::div::general::minimum_division_limbs;
use crate::ops::tree::{side_by_side, threads_within};
use crate::parallel;
use crate::scratch::{padded, take_padded};

/// For one number's digits.
pub struct PrintPlan {
    base: &'static Base,
    /// The bytes that the text must have: as many as the digits, or 1 more.
    pub most_digits: usize,
    /// Unless the base is a power of two, or one leaf holds the number.
    tree: Option<DigitTree>,
    /// The scratch.
    pub size: ScratchSize,
}

/// For the divisions of a level's nodes. Returns the scratch of one, too.
fn level_plan(context: &Context, digits: &DigitTree, level: usize) -> (DivisorPlan, ScratchSize) {
    let dn = digits.power_limbs(level - 1);
    let qn = digits.value_limbs(level) - digits.zeros(level - 1) - dn + 1;
    let plan = DivisorPlan::new(context, qn, dn, digits.tree.nodes(level));
    let each = plan.dividing.beside(padded(qn + 1));
    (plan, each)
}

impl PrintPlan {
    /// For a number with no zero top limb.
    #[inline(always)]
    pub fn new(context: &Context, base: &'static Base, x: &[u64]) -> Self {
        let most_digits = base.most_digits(bit_length(x));
        let tree = (!Self::is_direct(base, x)).then(|| DigitTree::new(base, most_digits));
        let size = tree.as_ref().map_or(ScratchSize::new(0, 0), |tree| tree_scratch(context, tree));
        Self { base, most_digits, tree, size }
    }

    /// Whether the number needs no products, and so no scratch.
    #[inline(always)]
    pub fn is_direct(base: &Base, x: &[u64]) -> bool {
        base.value.is_power_of_two()
            || base.most_digits(bit_length(x)) <= basecase::max_digits(base)
    }

    /// Fills `text` with the digits, the most significant first. Returns how many there are, with no leading
    /// zero unless the number is zero.
    #[inline(always)]
    pub fn run(
        &self,
        context: &Context,
        alphabet: Alphabet,
        text: &mut [u8],
        x: &[u64],
        scratch: &mut [u64],
    ) -> usize {
        let Some(tree) = &self.tree else {
            return print_directly(context.cpu, self.base, alphabet, text, x);
        };
        down_the_tree(context, tree, alphabet, text, x, scratch);
        without_leading_zero(alphabet, text)
    }
}

/// As `PrintPlan::run`, for a number that `is_direct`.
#[inline(always)]
pub fn print_directly(
    cpu: Cpu,
    base: &Base,
    alphabet: Alphabet,
    text: &mut [u8],
    x: &[u64],
) -> usize {
    match base.value.is_power_of_two() {
        true => bits::write(base, alphabet, text, x),
        false => basecase::write(cpu, base, alphabet, text, x),
    }
    without_leading_zero(alphabet, text)
}

#[inline(always)]
fn without_leading_zero(alphabet: Alphabet, text: &mut [u8]) -> usize {
    let zeros = usize::from(text.len() > 1 && text[0] == alphabet.zero());
    if zeros > 0 {
        text.copy_within(1.., 0);
    }
    text.len() - zeros
}

#[inline(never)]
fn tree_scratch(context: &Context, digits: &DigitTree) -> ScratchSize {
    let levels = (1..=digits.tree.depth).map(|level| {
        let threads = digits.tree.threads(context, level);
        let (plan, each) =
            context.for_each_of(threads, |context| level_plan(context, digits, level));
        plan.size(side_by_side(each, threads))
    });
    let size = levels.fold(digits.powers_scratch(context), |size, level| size.or_better(level));
    let (nn, dn) =
        (digits.tree.node_limbs(digits.tree.depth), digits.power_limbs(digits.tree.depth - 1));
    size.max(ScratchSize::new(padded(nn) + minimum_division_limbs(nn, dn), 0))
        .beside(digits.buffers().limbs())
}

#[inline(never)]
fn down_the_tree(
    context: &Context,
    digits: &DigitTree,
    alphabet: Alphabet,
    text: &mut [u8],
    x: &[u64],
    mut scratch: &mut [u64],
) {
    let [nodes, powers] = digits.buffers().take(&mut scratch);
    digits.fill_powers(context, powers, scratch);
    context.workers_for(x.len()).copy(nodes, x);
    for level in (1..=digits.tree.depth).rev() {
        let threads = digits.tree.threads(context, level);
        context.for_each_of(threads, |context| {
            split_level(
                context,
                digits,
                (level, threads),
                digits.power(powers, level - 1),
                nodes,
                scratch,
            )
        });
    }
    let (len, limbs, batch) = (digits.leaf_digits, digits.tree.leaf_limbs, digits.tree.batch(0));
    parallel::for_each(
        digits.tree.threads(context, 0),
        text.rchunks_mut(batch * len).zip(nodes.chunks(batch * limbs)),
        |(text, leaves)| {
            for (text, leaf) in text.rchunks_mut(len).zip(leaves.chunks(limbs)) {
                basecase::write(context.cpu, digits.base, alphabet, text, leaf);
            }
        },
    );
}

/// Leaves each node's remainder in its low half, and its quotient in its high half.
#[inline(never)]
fn split_level(
    context: &Context,
    digits: &DigitTree,
    (level, threads): (usize, usize),
    Power { limbs, zeros }: Power,
    nodes: &mut [u64],
    mut scratch: &mut [u64],
) {
    let (plan, each) = level_plan(context, digits, level);
    let limbs = trimmed(limbs);
    let divisor = plan.prepare(context, limbs, each, &mut scratch);
    // A power with a zero top limb, which is very rare, was not what each thread's scratch was sized for.
    let threads = if limbs.len() < digits.power_limbs(level - 1) {
        1
    } else {
        threads_within(context, scratch, each, threads)
    };
    digits.tree.for_each_node(level, threads, nodes, scratch, |node, mut scratch| {
        let n = trimmed(&node[zeros..]);
        if n.len() >= limbs.len() {
            let (q, workers) = (
                take_padded(&mut scratch, n.len() - limbs.len() + 1),
                context.workers_for(n.len()),
            );
            let remainder = divisor.div_rem(context, q, n, scratch);
            let (low, high) = node.split_at_mut(node.len() / 2);
            let (place, above) = low[zeros..].split_at_mut(limbs.len());
            remainder.write(place);
            above.fill(0);
            workers.copy(high, q);
        }
    });
}
