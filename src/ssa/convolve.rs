//! A product modulo B^n ± 1, in Bailey's four-step order with its phases merged.
//!
//! The K residues form a matrix, and each passes through memory three times: a column is cut from
//! the operand and transformed; a row is transformed, multiplied and transformed back; a column is
//! transformed back and finished. Only the table of their buffers is ever transposed.

use super::ring::{Ring, Spare, negate};
use super::transform::Residues;
use super::{Ssa, Transform, Wrap};
use crate::limb::{Operands, Shape, add_limb, copy_bits, limbs_for, place, take};
use std::mem;

/// The sum of the terms is formed this many limbs at a time, which stay in cache.
const PART_LIMBS: usize = 1 << 13;

impl Transform {
    /// A residue's buffer has room for a finished term, and a long one starts a cache line.
    fn buffer_limbs(self) -> usize {
        (self.ring_limbs + 2).next_multiple_of(if self.ring_limbs < 48 { 1 } else { 8 })
    }

    /// The buffers of one operand, its spare ones included.
    fn area_limbs(self) -> usize {
        (((1 << self.k) + 2) * self.buffer_limbs()).next_multiple_of(8)
    }

    /// The second operand's area, which in the end holds the sum of the terms.
    fn result_area_limbs(self, square: bool) -> usize {
        self.sum_limbs().next_multiple_of(8).max(if square { 0 } else { self.area_limbs() })
    }

    /// The height and the width of the matrix.
    fn matrix(self) -> (usize, usize) {
        (1 << (self.k / 2), 1 << self.k.div_ceil(2))
    }

    fn top_root(self) -> usize {
        if self.wrap == Wrap::Fermat { 64 * self.ring_limbs } else { 0 }
    }

    fn low_bits_limbs(self) -> usize {
        if self.harley_bits() > 0 { 1 << self.k } else { 0 }
    }

    /// Room for the residue of an operand that is too long.
    fn reduced_limbs(self, operand: usize) -> usize {
        if operand > self.limbs { self.limbs + 1 } else { 0 }
    }
}

/// The residues of one operand, by rows, and a second table of as many.
struct Matrix<'t, 'a> {
    rows: Residues<'t, 'a>,
    columns: Residues<'t, 'a>,
    spare: Spare<'a>,
}

/// Moves the entries of a table with lines of `len` to one with the other order.
fn transpose<T>(from: &mut [T], to: &mut [T], len: usize) {
    let lines = from.len() / len;
    for (i, line) in from.chunks_exact_mut(len).enumerate() {
        line.iter_mut().zip(to[i..].iter_mut().step_by(lines)).for_each(|(x, y)| mem::swap(x, y));
    }
}

impl Ssa<'_> {
    /// Limbs of scratch for `mul_modular`.
    pub fn modular_scratch(self, levels: &[Transform], shape: Shape) -> usize {
        let (top, square) = (levels[0], shape.square);
        let tables = limbs_for::<&[u64]>(2 << top.k) * if square { 1 } else { 2 };
        let reduced =
            top.reduced_limbs(shape.an) + if square { 0 } else { top.reduced_limbs(shape.bn) };
        let harley = if top.harley_bits() > 0 { self.low_bits_scratch(top, square) } else { 0 };
        let work = self.pointwise_scratch(levels, square).max(harley);
        top.result_area_limbs(square)
            + top.area_limbs()
            + work.next_multiple_of(8)
            + tables
            + top.low_bits_limbs()
            + reduced
    }

    fn pointwise_scratch(self, levels: &[Transform], square: bool) -> usize {
        let m = levels[0].ring_limbs;
        let shape = Shape { an: m, bn: m, square };
        match &levels[1..] {
            [] if levels[0].is_handed_on => (self.negacyclic.scratch_limbs)(shape),
            [] => (2 * m).next_multiple_of(8) + self.pointwise.scratch_limbs(shape),
            inner => self.modular_scratch(inner, shape),
        }
    }

    /// The least residue of the product, as the first n + 1 limbs of `scratch`. The operands may
    /// have any lengths.
    pub fn mul_modular<'s>(
        self,
        levels: &[Transform],
        operands: Operands,
        mut scratch: &'s mut [u64],
    ) -> &'s mut [u64] {
        let (top, square) = (levels[0], operands.b.is_none());
        let result = take(&mut scratch, top.result_area_limbs(square));
        let mut reduce = |operand| {
            let room = top.reduced_limbs(<[u64]>::len(operand));
            let residue = scratch.split_off_mut(scratch.len() - room..).unwrap_or_default();
            if room == 0 {
                return operand;
            }
            top.wrap.reduce(self.cpu, residue, operand);
            &*residue
        };
        let operands = Operands { a: reduce(operands.a), b: operands.b.map(reduce) };

        // Only B^n, which is −1, does not fit the pieces.
        let is_minus_one = |x: &[u64]| x.get(top.limbs) == Some(&1);
        let (a, b) = (operands.a, operands.second());
        if is_minus_one(a) || is_minus_one(b) {
            negate(self.cpu, &mut result[..=top.limbs], if is_minus_one(a) { b } else { a });
        } else {
            self.convolve(levels, operands, result, scratch);
            let (residue, high) = result[..top.sum_limbs()].split_at_mut(top.limbs + 1);
            // The first limb above the modulus is in the residue's way, so all of them move.
            let wrapped = &mut scratch[..=high.len()];
            wrapped[0] = residue[top.limbs];
            wrapped[1..].copy_from_slice(high);
            top.wrap.fold(self.cpu, residue, wrapped);
        }
        &mut result[..=top.limbs]
    }

    /// Leaves the sum of the terms in `result`.
    fn convolve(
        self,
        levels: &[Transform],
        operands: Operands,
        result: &mut [u64],
        mut scratch: &mut [u64],
    ) {
        let (top, square) = (levels[0], operands.b.is_none());
        let (ring, (height, width)) = (Ring { cpu: self.cpu, limbs: top.ring_limbs }, top.matrix());
        let area = take(&mut scratch, top.area_limbs());
        let low = scratch.split_off_mut(scratch.len() - top.low_bits_limbs()..).unwrap_or_default();
        if !low.is_empty() {
            self.low_bits(top, low, operands, scratch);
        }
        let work = take(&mut scratch, self.pointwise_scratch(levels, square).next_multiple_of(8));

        let mut a = top.cut_columns(ring, operands.a, area, &mut scratch);
        let mut b = operands.b.map(|b| top.cut_columns(ring, b, result, &mut &mut *scratch));
        for (i, row) in a.rows.chunks_exact_mut(width).enumerate() {
            let root = ring.root_below(top.top_root(), height.ilog2(), i);
            ring.forward(row, root, &mut a.spare);
            let mut other = b.as_mut().map(|b| {
                let row = &mut b.rows[i * width..][..width];
                ring.forward(row, root, &mut b.spare);
                row
            });
            for (j, x) in row.iter_mut().enumerate() {
                self.mul_pointwise(ring, levels, x, other.as_mut().map(|row| &mut *row[j]), work);
            }
            ring.inverse(row, 0, &mut a.spare);
        }

        transpose(a.rows, a.columns, width);
        for (j, column) in a.columns.chunks_exact_mut(height).enumerate() {
            ring.inverse(column, j * ((4 * ring.bits()) >> top.k), &mut a.spare);
            for (x, i) in column.iter_mut().zip((j..).step_by(width)) {
                top.finish(ring, i, x, low.get(i).copied().unwrap_or(0), &mut a.spare);
            }
        }

        let term = |i: usize| &*a.columns[(i & (width - 1)) * height + (i >> width.ilog2())];
        let mut carry = 0;
        for (part, start) in
            result[..top.sum_limbs()].chunks_mut(PART_LIMBS).zip((0..).step_by(PART_LIMBS))
        {
            carry = top.sum_terms(ring, term, start, part) + u64::from(add_limb(part, carry));
        }
    }

    fn mul_pointwise(
        self,
        ring: Ring,
        levels: &[Transform],
        x: &mut [u64],
        y: Option<&mut [u64]>,
        work: &mut [u64],
    ) {
        ring.mul(x, y, work, |x, y, work| {
            let operands = Operands::new(x, y);
            if let [_, inner @ ..] = levels
                && !inner.is_empty()
            {
                return self.mul_modular(inner, operands, work);
            } else if levels[0].is_handed_on {
                return (self.negacyclic.mul)(self.cpu, operands, work);
            }
            let (product, scratch) = work.split_at_mut((2 * ring.limbs).next_multiple_of(8));
            self.pointwise.mul(&mut product[..2 * ring.limbs], operands, scratch);
            &product[..2 * ring.limbs]
        });
    }
}

impl Transform {
    /// Cuts an operand into buffers from `area`, and transforms each column while it is in cache.
    fn cut_columns<'t, 'a>(
        self,
        ring: Ring,
        operand: &[u64],
        mut area: &'a mut [u64],
        tables: &mut &'t mut [u64],
    ) -> Matrix<'t, 'a> {
        let ((height, width), piece_bits) = (self.matrix(), self.piece_bits());
        let mut buffer = || take(&mut area, self.buffer_limbs());
        let mut spare = Spare { traded: buffer(), temporary: buffer() };
        let columns = place(tables, (0..height * width).map(|_| buffer()));
        for (j, column) in columns.chunks_exact_mut(height).enumerate() {
            for (x, i) in column.iter_mut().zip((j..).step_by(width)) {
                copy_bits(&mut x[..=ring.limbs], operand, i * piece_bits, piece_bits);
            }
            ring.forward(column, self.top_root(), &mut spare);
        }
        let rows = place(tables, (0..height * width).map(|_| Default::default()));
        transpose(columns, rows, height);
        Matrix { rows, columns, spare }
    }
}
