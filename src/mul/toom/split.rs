//! Toom–Cook for operands in 3×2, 3×3, 4×2 or 4×4 pieces of n limbs: evaluate both at 4, 5 or 7
//! points, multiply the values, interpolate. It holds 2n + 2 limbs for each inner coefficient
//! and 5n + 5 for the values.

use super::evaluate::Pieces;
use super::interpolate::{five_points, four_points, seven_points};
use super::{Method, Toom};
use crate::limb::{Operands, Workers, shift_right};
use crate::scratch::take;

/// Multiplies the operands' values at a point.
struct Points<'a> {
    toom: Toom<'a>,
    a: Pieces<'a>,
    /// `None` for a square.
    b: Option<Pieces<'a>>,
    scratch: &'a mut [u64],
}

impl<'a> Points<'a> {
    fn single(&mut self, product: &mut [u64], evaluate: fn(Pieces<'a>, &mut [u64])) {
        let mut scratch = &mut *self.scratch;
        let [x, y] = [(); 2].map(|()| take(&mut scratch, self.a.n + 1));
        evaluate(self.a, x);
        let y = self.b.map_or(&*x, |b| {
            evaluate(b, y);
            y
        });
        self.toom.mul(product, x, y, scratch);
    }

    /// The odd and the even part of the product polynomial at 2^bits.
    fn pair(&mut self, bits: usize, odd: &mut [u64], even: &mut [u64]) {
        let mut scratch = &mut *self.scratch;
        let [x, x_minus, y, y_minus, spare] = [(); 5].map(|()| take(&mut scratch, self.a.n + 1));
        let a_negative = self.a.at_pair(bits, x, x_minus, spare);
        let (b_negative, y, y_minus) = match self.b {
            Some(b) => (b.at_pair(bits, y, y_minus, spare), &*y, &*y_minus),
            None => (a_negative, &*x, &*x_minus),
        };
        // The values are even + odd and |even − odd|: half their difference is the smaller part.
        let (larger, smaller) = if a_negative == b_negative { (even, odd) } else { (odd, even) };
        self.toom.mul(larger, x, y, scratch);
        self.toom.mul(smaller, x_minus, y_minus, scratch);
        self.toom.cpu.sub_from(smaller, larger);
        shift_right(smaller, 1);
        self.toom.cpu.sub_assign(larger, smaller);
    }
}

impl Toom<'_> {
    pub(super) fn split(
        self,
        pieces: [usize; 2],
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) {
        let (cpu, degree) = (self.cpu, pieces[0] + pieces[1] - 2);
        let n = Method::piece_limbs(pieces, operands.shape());
        let [a, b] = [operands.a, operands.second()].map(|limbs| Pieces { cpu, limbs, n });
        let (inner, scratch) = scratch.split_at_mut((degree - 1) * (2 * n + 2));

        let (lowest, rest) = r.split_at_mut(2 * n);
        let (gap, highest) = rest.split_at_mut((degree - 2) * n);
        self.mul(lowest, a.first(), b.first(), scratch);
        self.mul(highest, a.last(), b.last(), scratch);
        gap.fill(0);
        let outer = [&*lowest, &*highest];

        let mut points = Points { toom: self, a, b: operands.b.map(|_| b), scratch };
        let mut slots = inner.chunks_exact_mut(2 * n + 2);
        let [c1, c2, c3, c4, c5] = [(); 5].map(|()| slots.next().unwrap_or_default());
        points.pair(0, c1, c2);
        match degree {
            3 => four_points(cpu, outer, [c1, c2]),
            4 => {
                points.single(c3, Pieces::at_two);
                five_points(cpu, outer, [c1, c2, c3]);
            }
            _ => {
                points.single(c3, Pieces::at_half);
                points.pair(1, c5, c4);
                seven_points(cpu, outer, [c1, c2, c3, c4, c5]);
            }
        }

        for (coefficient, i) in inner.chunks_exact(2 * n + 2).zip(1..) {
            // Limbs of a coefficient that lie past the product's end are zero.
            Workers::alone(cpu).add_at(r, i * n, &coefficient[..=2 * n]);
        }
    }
}
