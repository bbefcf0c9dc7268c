//! n!, from its primes (Borwein, 1985). With P(k) the product of the odd primes whose exponent has bit k
//! set, the odd part is Π P(k)^(2^k), which Horner's rule forms by squares. Each P(k) is a product tree.
//!
//! Scratch: the sieve, the longest tree and a square, beside the products'.

use super::tree::{Tree, side_by_side, threads_within};
use crate::limb::{Operands, Shape, fixed_log2, scale, trimmed};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::parallel;
use crate::scratch::{Buffers, padded, take_padded};

/// The most factors in a leaf, which multiplies them in turn.
const LEAF_LIMBS: usize = 16;
/// A part of the sieve stays in the first-level cache.
const SIEVE_PART_LIMBS: usize = 1 << 9;
/// Above this, a factorial has over 2^32 limbs.
const MAX_ARGUMENT: u64 = 8_000_000_000;

/// For one factorial.
pub struct FactorialPlan {
    n: u64,
    /// The scratch.
    pub size: ScratchSize,
}

/// Limbs that hold n!, and one more; or `None` if those are too many. By Stirling, n! ≤ e·√n·(n/e)^n.
pub fn factorial_limbs(n: u64) -> Option<usize> {
    /// log₂ e in units of 2^−56, rounded down.
    const LOG_E: u64 = 0x0171_5476_52b8_2fe1;
    let log = (n <= MAX_ARGUMENT).then(|| (fixed_log2(n.max(3)) + 2) - LOG_E)?;
    Some((((u128::from(n) * u128::from(log)) >> 56) as usize + 20).div_ceil(64) + 1)
}

/// For so many factors of a limb each.
fn tree_for(count: usize) -> Tree {
    let depth = count.div_ceil(LEAF_LIMBS).next_power_of_two().ilog2() as usize;
    Tree { depth, leaf_limbs: count.div_ceil(1 << depth) }
}

/// The most limbs of factors. The primes up to n have under 1.47·n bits in all (Rosser and Schoenfeld), and a
/// limb is full when it has no room for one more.
fn most_factors(n: u64) -> usize {
    (n as usize * 147 / 100).div_ceil(n.leading_zeros() as usize) + 2
}

/// The sieve, the tree with its padding, and the square.
fn buffers(n: u64) -> Buffers<3> {
    let factors = most_factors(n);
    Buffers([
        n as usize / 128 + 1,
        factors + factors / (LEAF_LIMBS / 2) + 1,
        factorial_limbs(n).unwrap_or(0),
    ])
}

/// For a node's product.
fn node_scratch(context: &Context, limbs: usize) -> ScratchSize {
    product_scratch(context, Shape::product(limbs / 2, limbs / 2)).beside(padded(limbs))
}

impl FactorialPlan {
    /// For an n that has `factorial_limbs`.
    pub fn new(context: &Context, n: u64) -> Self {
        let (buffers @ Buffers([.., limbs]), tree) = (buffers(n), tree_for(most_factors(n)));
        let levels = (1..=tree.depth).map(|level| {
            let threads = tree.threads(context, level);
            side_by_side(
                context
                    .for_each_of(threads, |context| node_scratch(context, tree.node_limbs(level))),
                threads,
            )
        });
        // The lengths are known only roughly, so the products have a quarter to spare.
        let products = [Shape::square(limbs / 2), Shape::product(limbs, n as usize / 64 + 1)]
            .map(|shape| product_scratch(context, shape));
        let size = levels
            .chain(products)
            .fold(ScratchSize::ANY_PRODUCT.beside(padded(buffers.0[1])), ScratchSize::max);
        Self {
            n,
            size: ScratchSize::new(size.minimum, size.preferred + size.preferred / 4)
                .beside(buffers.limbs()),
        }
    }

    /// r = n!, in `factorial_limbs`.
    pub fn run(&self, context: &Context, r: &mut [u64], mut scratch: &mut [u64]) {
        let (n, twos) = (self.n, self.n - u64::from(self.n.count_ones()));
        let [sieve, nodes, square] = buffers(n).take(&mut scratch);
        fill_sieve(context, sieve);
        let (zeros, r) = r.split_at_mut(twos as usize / 64);
        let mut len = 1;
        r[0] = 1;
        // The exponent of 3 is the greatest, and is below n/2.
        for bit in (0..=(n / 2).max(1).ilog2()).rev() {
            let x = &r[..len];
            mul_in(context, &mut square[..2 * len], Operands::new(x, x), scratch);
            let count =
                gather_factors(nodes, sieve, n, bit, if bit == 0 { 1 << (twos % 64) } else { 1 });
            let operands = Operands::new(
                trimmed(&square[..2 * len]),
                multiply_all(context, nodes, count, scratch),
            );
            let product = &mut r[..operands.shape().limbs()];
            mul_in(context, product, operands, scratch);
            len = trimmed(product).len();
        }
        context.workers_for(zeros.len()).copy(zeros, &[]);
        r[len..].fill(0);
    }
}

/// The odd primes up to `most`, from a sieve in which bit i stands for 2i + 1.
fn primes(sieve: &[u64], most: u64) -> impl Iterator<Item = u64> {
    let words = sieve.iter().zip((1..).step_by(128)).flat_map(|(&word, first)| {
        let bits = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        bits.take_while(|&word| word != 0)
            .map(move |word| first + 2 * u64::from(word.trailing_zeros()))
    });
    words.take_while(move |&prime| prime <= most)
}

/// Eratosthenes' sieve. Its head holds every prime that the rest needs.
fn fill_sieve(context: &Context, sieve: &mut [u64]) {
    let strike = |part: &mut [u64], first: usize, p: usize| {
        let start = (p * p / 2).checked_sub(first).unwrap_or_else(|| (p - (first - p / 2) % p) % p);
        (start..64 * part.len()).step_by(p).for_each(|i| part[i / 64] &= !(1 << (i % 64)));
    };
    let root = (128 * sieve.len()).isqrt();
    let (head, rest) = sieve.split_at_mut(root / 128 + 1);
    head.fill(!0);
    head[0] = !1;
    (3..=(128 * head.len()).isqrt()).step_by(2).for_each(|odd| strike(head, 0, odd));
    let threads = context.threads.min(rest.len().div_ceil(SIEVE_PART_LIMBS).max(1));
    parallel::for_each(threads, rest.chunks_mut(SIEVE_PART_LIMBS).enumerate(), |(i, part)| {
        let first = 64 * (head.len() + i * SIEVE_PART_LIMBS);
        part.fill(!0);
        primes(head, (2 * (first + 64 * part.len())).isqrt() as u64)
            .for_each(|p| strike(part, first, p as usize));
    });
}

/// Packs `first`, and the odd primes whose exponent in n! has this bit set, into limbs. Returns how many.
fn gather_factors(limbs: &mut [u64], sieve: &[u64], n: u64, bit: u32, first: u64) -> usize {
    let (mut count, mut product) = (0, first);
    // Legendre's exponent is below n/(p − 1). Past √n it is ⌊n/p⌋, which seldom changes.
    let (mut exponent, mut last, root) = (0, 0, n.isqrt());
    for p in primes(sieve, n.min((n >> bit) + 1)) {
        if p > last {
            exponent = std::iter::successors(Some(n / p), |&q| (q >= p).then(|| q / p)).sum();
            last = if p > root { n / exponent } else { p };
        }
        if exponent >> bit & 1 == 1 {
            product = product.checked_mul(p).unwrap_or_else(|| {
                (limbs[count], count) = (product, count + 1);
                p
            });
        }
    }
    limbs[count] = product;
    count + 1
}

/// The product of the first `count` limbs, which takes their place.
fn multiply_all<'a>(
    context: &Context,
    nodes: &'a mut [u64],
    count: usize,
    scratch: &mut [u64],
) -> &'a [u64] {
    let tree = tree_for(count);
    let nodes = &mut nodes[..tree.node_limbs(tree.depth)];
    nodes[count..].fill(1);
    let each = ScratchSize::new(8, 0);
    tree.for_each_node(
        0,
        threads_within(context, scratch, each, tree.threads(context, 0)),
        nodes,
        scratch,
        |leaf, _| {
            for i in 1..leaf.len() {
                let (product, factor) = leaf.split_at_mut(i);
                factor[0] = scale(product, factor[0], 0);
            }
        },
    );
    for level in 1..=tree.depth {
        let threads = tree.threads(context, level);
        context.for_each_of(threads, |context| {
            let threads = threads_within(
                context,
                scratch,
                node_scratch(context, tree.node_limbs(level)),
                threads,
            );
            tree.for_each_node(level, threads, nodes, scratch, |node, mut scratch| {
                let (low, high) = node.split_at(node.len() / 2);
                let operands = Operands::new(trimmed(low), trimmed(high));
                let product = take_padded(&mut scratch, operands.shape().limbs());
                mul_in(context, product, operands, scratch);
                context.workers_for(product.len()).copy(node, product);
            });
        });
    }
    trimmed(nodes)
}
