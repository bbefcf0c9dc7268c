//! A product modulo B^n ± 1, in Bailey's four-step order with its phases merged.
//!
//! The K residues form a matrix, and each passes through memory three times: a column is cut from
//! the operand and transformed; a row is transformed, multiplied and transformed back; a column is
//! transformed back and finished. Only the table of their buffers is ever transposed.

use super::layout::Workspace;
use super::ring::{Ring, Spare, negate};
use super::transform::Residues;
use super::{Ssa, Transform};
use crate::limb::{Operands, add_limb, copy_bits};
use crate::parallel;
use crate::scratch::{place, take, take_padded};
use std::mem;

/// Moves the entries of a table with lines of `len` to one with the other order.
fn transpose<T>(from: &mut [T], to: &mut [T], len: usize) {
    let lines = from.len() / len;
    for (i, line) in from.chunks_exact_mut(len).enumerate() {
        line.iter_mut().zip(to[i..].iter_mut().step_by(lines)).for_each(|(x, y)| mem::swap(x, y));
    }
}

impl Ssa<'_> {
    /// The least residue of the product, as the first n + 1 limbs of `scratch`. The operands may
    /// have any lengths.
    pub fn mul_modular<'s>(
        self,
        levels: &[Transform],
        operands: Operands,
        mut scratch: &'s mut [u64],
    ) -> &'s mut [u64] {
        let (top, square) = (levels[0], operands.b.is_none());
        let result = take(&mut scratch, top.result_area_limbs(self.workers.threads, square));
        let mut reduce = |operand| {
            let room = top.reduced_limbs(<[u64]>::len(operand));
            let residue = scratch.split_off_mut(scratch.len() - room..).unwrap_or_default();
            if room == 0 {
                return operand;
            }
            residue[top.limbs] =
                top.wrap.reduce(self.workers, &mut residue[..top.limbs], operand).into();
            &*residue
        };
        let operands = Operands { a: reduce(operands.a), b: operands.b.map(reduce) };

        // Only B^n, which is −1, does not fit the pieces.
        let is_minus_one = |x: &[u64]| x.get(top.limbs) == Some(&1);
        let (a, b) = (operands.a, operands.second());
        if is_minus_one(a) || is_minus_one(b) {
            negate(
                self.workers.cpu,
                &mut result[..=top.limbs],
                if is_minus_one(a) { b } else { a },
            );
        } else {
            self.convolve(levels, operands, result, scratch);
            let (residue, high) = result[..top.sum_limbs()].split_at_mut(top.limbs);
            high[0] = top.wrap.fold(self.workers, residue, high).into();
            top.wrap.make_least(residue);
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
        let (ring, (height, width)) =
            (Ring { cpu: self.workers.cpu, limbs: top.ring_limbs }, top.matrix());
        let (threads, len) = (self.workers.threads, top.buffer_limbs());
        let mut first = take(&mut scratch, top.area_limbs(threads)).chunks_exact_mut(len);
        let mut second = if square { &mut [] } else { &mut *result }.chunks_exact_mut(len);
        let low =
            &mut *scratch.split_off_mut(scratch.len() - top.low_bits_limbs()..).unwrap_or_default();
        if !low.is_empty() {
            self.low_bits(top, low, operands, scratch);
        }
        let work_limbs = self.work_limbs(levels, square);
        let works = take(&mut scratch, threads * work_limbs).chunks_exact_mut(work_limbs);
        let (columns, rows) = top.tables(&mut first, &mut scratch);
        // The second operand's buffers are dead before their area takes the sum.
        let mut scratch = &mut *scratch;
        let workspaces = place(
            &mut scratch,
            works.map(|work| Workspace {
                first: spare(&mut first),
                second: spare(&mut second),
                work,
                _gap: [0; _],
            }),
        );

        parallel::for_each_with(
            workspaces,
            columns.chunks_exact_mut(height).enumerate(),
            |workspace, (j, column)| {
                top.cut_column(ring, operands.a, j, column, &mut workspace.first);
            },
        );
        transpose(columns, rows, height);
        let other_rows = operands.b.map_or(&mut [][..], |b| {
            let (columns, rows) = top.tables(&mut second, &mut scratch);
            parallel::for_each_with(
                workspaces,
                columns.chunks_exact_mut(height).enumerate(),
                |workspace, (j, column)| {
                    top.cut_column(ring, b, j, column, &mut workspace.second);
                },
            );
            transpose(columns, rows, height);
            rows
        });

        let mut others = other_rows.chunks_exact_mut(width);
        let pairs = rows.chunks_exact_mut(width).map(|row| (row, others.next()));
        parallel::for_each_with(
            workspaces,
            pairs.enumerate(),
            |workspace, (i, (row, mut other))| {
                let root = ring.root_below(top.top_root(), height.ilog2(), i);
                ring.forward(row, root, &mut workspace.first);
                other.iter_mut().for_each(|other| ring.forward(other, root, &mut workspace.second));
                for (j, x) in row.iter_mut().enumerate() {
                    self.alone().mul_pointwise(
                        ring,
                        levels,
                        x,
                        other.as_mut().map(|row| &mut *row[j]),
                        workspace.work,
                    );
                }
                ring.inverse(row, 0, &mut workspace.first);
            },
        );

        transpose(rows, columns, width);
        parallel::for_each_with(
            workspaces,
            columns.chunks_exact_mut(height).enumerate(),
            |workspace, (j, column)| {
                ring.inverse(column, j * ((4 * ring.bits()) >> top.k), &mut workspace.first);
                for (x, i) in column.iter_mut().zip((j..).step_by(width)) {
                    top.finish(ring, i, x, low.get(i).copied().unwrap_or(0), &mut workspace.first);
                }
            },
        );

        let term = |i: usize| &*columns[(i & (width - 1)) * height + (i >> width.ilog2())];
        self.workers.in_parts(
            &mut result[..top.sum_limbs()],
            |start, part| top.sum_terms(ring, term, start, part),
            add_limb,
        );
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
            match &levels[1..] {
                [] => self.mul_outright(operands, work),
                inner => self.mul_modular(inner, operands, work),
            }
        });
    }

    /// Leaves n + 1 or 2n limbs in the scratch, congruent modulo B^n + 1 to the product of two of n limbs.
    pub fn mul_outright<'s>(self, operands: Operands, mut scratch: &'s mut [u64]) -> &'s [u64] {
        let n = operands.a.len();
        let product = take_padded(&mut scratch, 2 * n);
        if let Some(top) = self.pointwise.mul_wrapped(&mut product[..n], operands, scratch) {
            product[n] = top.into();
            return &product[..=n];
        }
        self.pointwise.mul(product, operands, scratch);
        product
    }
}

/// The next two buffers, or empty ones for the second operand of a square.
fn spare<'a>(buffers: &mut impl Iterator<Item = &'a mut [u64]>) -> Spare<'a> {
    Spare {
        traded: buffers.next().unwrap_or_default(),
        temporary: buffers.next().unwrap_or_default(),
    }
}

impl Transform {
    /// A table of the next K buffers, by columns, and an empty one for the same by rows.
    fn tables<'t, 'a>(
        self,
        buffers: &mut impl ExactSizeIterator<Item = &'a mut [u64]>,
        scratch: &mut &'t mut [u64],
    ) -> (Residues<'t, 'a>, Residues<'t, 'a>) {
        (
            place(scratch, buffers.take(1 << self.k)),
            place(scratch, (0..1usize << self.k).map(|_| Default::default())),
        )
    }

    /// Cuts column `j` from an operand, and transforms it while it is in cache.
    fn cut_column<'a>(
        self,
        ring: Ring,
        operand: &[u64],
        j: usize,
        column: Residues<'_, 'a>,
        spare: &mut Spare<'a>,
    ) {
        for (x, i) in column.iter_mut().zip((j..).step_by(self.matrix().1)) {
            copy_bits(&mut x[..=ring.limbs], operand, i * self.piece_bits(), self.piece_bits());
        }
        ring.forward(column, self.top_root(), spare);
    }
}
