//! A product in little memory, from pieces of m limbs. With x = B^m and p pieces of each operand,
//!
//! a·b = Σ a[i]·b[i]·x^i·(1 + x + … + x^(p−1)) − Σ (a[i] − a[j])(b[i] − b[j])·x^(i+j), over i < j.
//!
//! That is Karatsuba's identity for every pair: p(p + 1)/2 products, where p² would make a cap the
//! size of the product cost four times the time. A long operand goes in groups near the short
//! one's length. The terms are summed in place, modulo the length of the result.

use crate::limb::{Operands, Shape, Workers, is_less};
use crate::scratch::take;

/// How a product is cut into pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pieces {
    /// How many threads share each piece's product.
    pub threads: usize,
    /// The long operand goes through in groups of this many limbs.
    pub group_limbs: usize,
    /// m.
    pub piece_limbs: usize,
    /// The scratch that the cap leaves for a piece's product.
    pub spare_limbs: usize,
}

impl Pieces {
    /// With about `count` pieces in the short operand, under a cap of `limit` limbs of scratch.
    pub fn new(shape: Shape, threads: usize, count: usize, limit: usize) -> Self {
        let group_limbs = shape.an.div_ceil((shape.an + shape.bn / 2) / shape.bn);
        let longer = group_limbs.max(shape.bn);
        let piece_limbs = longer.div_ceil((count * longer + shape.bn / 2) / shape.bn);
        let pieces = Self { threads, group_limbs, piece_limbs, spare_limbs: 0 };
        Self { spare_limbs: limit.saturating_sub(pieces.buffer_limbs(shape)), ..pieces }
    }

    /// A product, and a difference for each operand. The product's own scratch comes on top.
    pub fn buffer_limbs(&self, shape: Shape) -> usize {
        self.piece_limbs * if shape.square { 3 } else { 4 }
    }

    /// The shape of each piece's product.
    pub fn piece_shape(&self, shape: Shape) -> Shape {
        Shape { an: self.piece_limbs, bn: self.piece_limbs, ..shape }
    }

    /// How many of those products there are, at most.
    pub fn products(&self, shape: Shape) -> usize {
        let [x, y] = [self.group_limbs, shape.bn].map(|limbs| limbs.div_ceil(self.piece_limbs));
        let (fewer, more) = (x.min(y), x.max(y));
        shape.an.div_ceil(self.group_limbs) * (fewer * more - fewer * (fewer - 1) / 2)
    }

    /// `mul` forms each piece's product.
    pub(crate) fn run(
        &self,
        workers: Workers,
        r: &mut [u64],
        operands: Operands,
        mut buffers: &mut [u64],
        mul: &mut dyn FnMut(&mut [u64], Operands),
    ) {
        let (m, b) = (self.piece_limbs, operands.second());
        let (product, x) = (take(&mut buffers, 2 * m), take(&mut buffers, m));
        let mut y = operands.b.map(|_| take(&mut buffers, m));
        workers.copy(r, &[]);
        for (a, start) in operands.a.chunks(self.group_limbs).zip((0..).step_by(self.group_limbs)) {
            let (r, count) =
                (&mut r[start..][..a.len() + b.len()], a.len().max(b.len()).div_ceil(m));
            // Past the end of either operand, both pieces of a pair would be zero.
            for (i, j) in
                (0..a.len().min(b.len()).div_ceil(m)).flat_map(|i| (i..count).map(move |j| (i, j)))
            {
                let a_is_negative = difference(workers, x, a, [i, j]);
                let b_is_negative =
                    y.as_mut().map_or(a_is_negative, |y| difference(workers, y, b, [i, j]));
                mul(product, Operands { a: x, b: y.as_deref() });
                if i == j {
                    (i..i + count).for_each(|power| _ = workers.add_at(r, power * m, product));
                } else if a_is_negative == b_is_negative {
                    workers.sub_at(r, (i + j) * m, product);
                } else {
                    workers.add_at(r, (i + j) * m, product);
                }
            }
        }
    }
}

/// r = |piece i − piece j|, or piece i alone if j = i. Returns whether the difference is negative.
fn difference(workers: Workers, r: &mut [u64], operand: &[u64], [i, j]: [usize; 2]) -> bool {
    let piece = |index| operand.chunks(r.len()).nth(index).unwrap_or_default();
    let (x, y) = (piece(i), if i == j { &[] } else { piece(j) });
    let is_negative = is_less(x, y);
    let (larger, smaller) = if is_negative { (y, x) } else { (x, y) };
    workers.copy(r, larger);
    workers.sub_at(r, 0, smaller);
    is_negative
}
