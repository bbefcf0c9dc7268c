//! One, two or three levels of the transform on 2, 4 or 8 vectors in registers.
//!
//! The roots come in heap order: `w[1]` for the top node, `w[2]` and `w[3]` for its children, and
//! so on. Reductions stand only where the ranges of `Field` need them.

use crate::arch::{Field, Root};

/// (x, y) → (x + w·y, x − w·y), a step further from the middle of the range than x was.
#[inline(always)]
fn split<F: Field>(f: F, x: &mut [F::Vector], i: usize, j: usize, w: Root<F::Vector>) {
    let step = f.mul_centered(x[j], w);
    (x[i], x[j]) = (f.add(x[i], step), f.sub(x[i], step));
}

/// Forward range in, forward range out.
#[inline(always)]
pub fn forward<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
) {
    if RADIX == 8 && !F::ROOMY {
        // x[1] takes two steps before it is multiplied, and x[0] three before it leaves.
        x[1] = f.reduce_forward(x[1]);
    } else {
        x[0] = f.reduce_forward(x[0]);
    }
    for i in 0..RADIX / 2 {
        split(f, x, i, i + RADIX / 2, w[1]);
    }
    if RADIX == 8 && !F::ROOMY {
        (x[0], x[RADIX / 2]) = (f.reduce_forward(x[0]), f.reduce_forward(x[RADIX / 2]));
    }
    lower_levels(f, x, w);
}

/// As `forward`, when the upper half of the inputs are zero, and so both children get the lower.
#[inline(always)]
pub fn forward_from_half<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
) {
    x[0] = f.reduce_forward(x[0]);
    for i in 0..RADIX / 2 {
        x[i + RADIX / 2] = x[i];
    }
    lower_levels(f, x, w);
}

/// As `forward`, when the lower half of the inputs are in the middle of the range, and the upper
/// half are the top level's steps.
#[inline(always)]
pub fn forward_from_steps<F: Field>(f: F, x: &mut [F::Vector; 8], w: &[Root<F::Vector>; 8]) {
    for i in 0..4 {
        (x[i], x[i + 4]) = (f.add(x[i], x[i + 4]), f.sub(x[i], x[i + 4]));
    }
    if !F::ROOMY {
        (x[0], x[4]) = (f.reduce_forward(x[0]), f.reduce_forward(x[4]));
    }
    lower_levels(f, x, w);
}

/// All but the top one.
#[inline(always)]
fn lower_levels<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
) {
    for half in 0..2 {
        for i in 0..RADIX / 4 {
            let i = i + half * RADIX / 2;
            split(f, x, i, i + RADIX / 4, w[2 + half]);
        }
    }
    for quarter in 0..RADIX / 8 * 4 {
        split(f, x, 2 * quarter, 2 * quarter + 1, w[4 + quarter]);
    }
}

/// (x, y) → (x + y, (x − y)/w), given 1/w. The second is small.
#[inline(always)]
fn join<F: Field>(f: F, x: &mut [F::Vector], i: usize, j: usize, w: Root<F::Vector>, reduce: bool) {
    let sum = f.add(x[i], x[j]);
    x[j] = f.mul(f.sub_lifted(x[i], x[j]), w);
    x[i] = if reduce { f.reduce_inverse(sum) } else { sum };
}

/// Inverse range in, inverse range out, and `RADIX` times the input of `forward`.
///
/// A sum of two products is in range as it is. With room, so is a sum of four reduced values. A lazy
/// field reduces only the sum of all.
#[inline(always)]
pub fn inverse<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
) {
    lowest_inverse_levels(f, x, w, RADIX.ilog2());
}

/// As `inverse` for a radix of 4 or 8, but the upper half still wants the top level's root. All that
/// it leaves are factors.
#[inline(always)]
pub fn inverse_to_factors<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
) {
    lowest_inverse_levels(f, x, w, RADIX.ilog2() - 1);
    for i in 0..RADIX / 2 {
        let (low, high) = (x[i], x[i + RADIX / 2]);
        (x[i], x[i + RADIX / 2]) = (f.add(low, high), f.sub_lifted(low, high));
    }
}

#[inline(always)]
fn lowest_inverse_levels<F: Field, const RADIX: usize>(
    f: F,
    x: &mut [F::Vector; RADIX],
    w: &[Root<F::Vector>; RADIX],
    levels: u32,
) {
    for pair in 0..RADIX / 2 {
        join(f, x, 2 * pair, 2 * pair + 1, w[RADIX / 2 + pair], !F::LAZY);
    }
    for four in 0..if levels > 1 { RADIX / 4 } else { 0 } {
        join(f, x, 4 * four, 4 * four + 2, w[RADIX / 4 + four], !F::ROOMY);
        join(f, x, 4 * four + 1, 4 * four + 3, w[RADIX / 4 + four], false);
    }
    for i in 0..if levels > 2 { 4 } else { 0 } {
        join(f, x, i, i + 4, w[1], i == 1 && !F::LAZY || i == 0 && !F::ROOMY);
    }
    if F::LAZY {
        x[0] = f.reduce_inverse(x[0]);
    }
}

/// The four values of a butterfly of radix 4, in memory, and its three roots.
pub trait Quad<V>: Copy {
    fn get(self, k: usize) -> V;
    fn set(self, k: usize, x: V);
    /// In heap order.
    fn root(self, k: usize) -> Root<V>;
}

/// One of three stages that make up `forward` or `inverse` for a radix of 4. No product waits for
/// another in its stage. Takes what the stage before returned.
#[inline(always)]
pub fn stage<F: Field, const INVERSE: bool>(
    f: F,
    stage: usize,
    at: impl Quad<F::Vector>,
    x: [F::Vector; 4],
) -> [F::Vector; 4] {
    macro_rules! times {
        ($mul:ident, $x:expr, $root:expr) => {
            f.pinned(f.$mul($x, at.root($root)))
        };
    }
    match (INVERSE, stage) {
        (false, 0) => {
            [times!(mul_centered, at.get(3), 1), times!(mul_centered, at.get(2), 1), x[2], x[3]]
        }
        (false, 1) => {
            let odd = [f.pinned(f.add(at.get(1), x[0])), f.pinned(f.sub(at.get(1), x[0]))];
            [x[0], x[1], times!(mul_centered, odd[0], 2), times!(mul_centered, odd[1], 3)]
        }
        (false, _) => {
            let first = f.reduce_forward(at.get(0));
            for (k, even) in [f.add(first, x[1]), f.sub(first, x[1])].into_iter().enumerate() {
                at.set(2 * k, f.add(even, x[2 + k]));
                at.set(2 * k + 1, f.sub(even, x[2 + k]));
            }
            x
        }
        (true, 0) => {
            let [a, b, c, d] = [at.get(0), at.get(1), at.get(2), at.get(3)];
            let (mut left, mut right) = (f.add(a, b), f.add(c, d));
            if !F::LAZY {
                (left, right) = (f.reduce_inverse(left), f.reduce_inverse(right));
            }
            let differences = [f.pinned(f.sub_lifted(a, b)), f.pinned(f.sub_lifted(c, d))];
            let last = [f.pinned(f.sub_lifted(left, right)), f.pinned(f.add(left, right))];
            [differences[0], differences[1], last[0], last[1]]
        }
        (true, 1) => {
            let odd = [times!(mul, x[0], 2), times!(mul, x[1], 3)];
            at.set(0, if F::LAZY || !F::ROOMY { f.reduce_inverse(x[3]) } else { x[3] });
            at.set(2, times!(mul, x[2], 1));
            [odd[0], odd[1], x[2], x[3]]
        }
        (true, _) => {
            at.set(1, f.add(x[0], x[1]));
            at.set(3, times!(mul, f.sub_lifted(x[0], x[1]), 1));
            x
        }
    }
}

/// x + w·y, the left child alone, for a truncated transform. Forward range in and out.
#[inline(always)]
pub fn left_child<F: Field>(f: F, w: Root<F::Vector>, x: F::Vector, y: F::Vector) -> F::Vector {
    f.add(f.reduce_forward(x), f.mul_centered(y, w))
}

/// From a node's left child and its upper coefficient: the lower coefficient, and the right
/// child. Inverse range in and out.
#[inline(always)]
pub fn from_left_and_upper<F: Field>(
    f: F,
    w: Root<F::Vector>,
    left: F::Vector,
    upper: F::Vector,
) -> [F::Vector; 2] {
    let right = f.reduce_inverse(f.sub_lifted(left, f.mul(upper, w)));
    [f.reduce_inverse(f.add(left, right)), right]
}

/// (x + w·y)/2, given 1/2: the left child of two coefficients. Inverse range in and out.
#[inline(always)]
pub fn halved_left_child<F: Field>(
    f: F,
    [w, half]: [Root<F::Vector>; 2],
    x: F::Vector,
    y: F::Vector,
) -> F::Vector {
    f.mul(f.add(x, f.mul(y, w)), half)
}

/// (x + y)/2 and (x − y)/2, given 1/2. Inverse range in and out.
#[inline(always)]
pub fn halved_pair<F: Field>(
    f: F,
    half: Root<F::Vector>,
    x: F::Vector,
    y: F::Vector,
) -> [F::Vector; 2] {
    [f.mul(f.add(x, y), half), f.mul(f.sub_lifted(x, y), half)]
}

/// (x − digit)/q, given 1/q: a step of Garner's algorithm, for x in the inverse range and a least
/// residue modulo another prime q.
#[inline(always)]
pub fn garner_step<F: Field>(
    f: F,
    inverse: Root<F::Vector>,
    x: F::Vector,
    digit: F::Vector,
) -> F::Vector {
    f.mul(f.sub_lifted(x, digit), inverse)
}
