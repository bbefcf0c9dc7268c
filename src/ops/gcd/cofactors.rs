//! The matrix of all the steps so far: both rows for a half-gcd, the bottom one for a cofactor, or none.

use super::pair::sum_of_products;
use super::words::Steps;
use crate::limb::{Operands, trimmed};
use crate::mul::Context;
use crate::mul::product::mul_in;
use crate::ops::matrix::{Matrix, MatrixPlan};
use crate::scratch::take_padded;

pub struct Cofactors<'a> {
    /// The kept rows come first. Each entry has room for its last value, and zeros above its present one.
    entries: Matrix<&'a mut [u64]>,
    /// How many rows are kept.
    pub rows: usize,
    /// The limbs of the longest entry.
    pub len: usize,
    /// The bottom row modulo B, kept or not.
    pub low_row: [u64; 2],
    /// Rademacher's symbol modulo B/2.
    pub rademacher: u64,
}

impl<'a> Cofactors<'a> {
    /// The memory for so many rows, with entries below B^n.
    #[inline(always)]
    pub fn limbs(rows: usize, n: usize) -> usize {
        2 * rows * (n + 1)
    }

    #[inline(always)]
    pub fn identity(mut memory: &'a mut [u64], rows: usize) -> Self {
        memory.fill(0);
        let stride = memory.len() >> rows;
        let mut entry = || memory.split_off_mut(..stride).unwrap_or_default();
        let entries = [[entry(), entry()], [entry(), entry()]];
        for row in 0..rows {
            entries[row][row + 2 - rows][0] = 1;
        }
        Self { entries, rows, len: 1, low_row: [0, 1], rademacher: 0 }
    }

    /// The kept rows, with all their room.
    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut [[&'a mut [u64]; 2]] {
        &mut self.entries[..self.rows]
    }

    /// Of a matrix that keeps both rows.
    pub fn matrix(&self) -> Matrix<&[u64]> {
        self.entries.each_ref().map(|row| row.each_ref().map(|entry| &entry[..self.len]))
    }

    /// Of a matrix that keeps both rows.
    pub fn is_identity(&self) -> bool {
        self.len == 1 && self.entries[0][1][0] | self.entries[1][0][0] == 0
    }

    /// Of a matrix that keeps only that row.
    pub fn into_bottom_row(self) -> [&'a [u64]; 2] {
        let [row, _] = self.entries;
        row.map(|entry| &entry[..self.len])
    }

    /// Finds `len`, which is at most `most`.
    pub fn measure(&mut self, most: usize) {
        let lengths =
            self.rows_mut().as_flattened().iter().map(|x| trimmed(&x[..most.min(x.len())]).len());
        self.len = lengths.max().unwrap_or(1);
    }

    /// Multiplies `low_row` by the steps, and adds their symbol.
    #[inline(always)]
    pub fn note(&mut self, Steps { matrix, rademacher }: &Steps) {
        let [x, y] = self.low_row;
        self.low_row =
            [0, 1].map(|j| x.wrapping_mul(matrix[0][j]).wrapping_add(y.wrapping_mul(matrix[1][j])));
        self.rademacher = self.rademacher.wrapping_add(*rademacher);
    }

    /// M = M·steps, for columns that add up to at most B.
    #[inline(always)]
    pub fn push(&mut self, steps: &Steps) {
        self.note(steps);
        let ([[m00, m01], [m10, m11]], len, mut any_carry) = (steps.matrix, self.len, 0);
        for [left, right] in self.rows_mut() {
            let mut carries = [0; 2];
            for (left, right) in left[..len].iter_mut().zip(&mut right[..len]) {
                let (x, y) = (*left, *right);
                (*left, carries[0]) = sum_of_products([x, m00], [y, m10], carries[0]);
                (*right, carries[1]) = sum_of_products([x, m01], [y, m11], carries[1]);
            }
            [left[len], right[len]] = carries;
            any_carry |= carries[0] | carries[1];
        }
        self.len += usize::from(any_carry != 0);
    }

    /// For the step that takes q times the other off number `reduced`: column 1 − `reduced` gains q times the other.
    pub fn push_quotient(
        &mut self,
        context: &Context,
        reduced: usize,
        q: &[u64],
        scratch: &mut [u64],
    ) {
        let (mut matrix, len) = ([[1, 0], [0, 1]], self.len);
        matrix[reduced][1 - reduced] = q[0];
        self.note(&Steps {
            matrix,
            rademacher: if reduced == 0 { q[0] } else { q[0].wrapping_neg() },
        });
        for row in self.rows_mut() {
            let (other, mut rest) = (trimmed(&row[reduced][..len]), &mut *scratch);
            if !other.is_empty() {
                let product = take_padded(&mut rest, other.len() + q.len());
                mul_in(context, product, Operands::new(other, q), rest);
                context.cpu.add_assign(row[1 - reduced], product);
            }
        }
        self.measure(len + q.len() + 1);
    }

    /// M = M·later, for a matrix that keeps both rows.
    pub fn push_matrix(&mut self, context: &Context, later: &Cofactors, scratch: &mut [u64]) {
        let (matrix, rows, len) = (later.matrix(), self.rows, self.len);
        let is_first = rows > 0
            && len == 1
            && (0..rows).all(|row| self.entries[row][1 - (row + 2 - rows)][0] == 0);
        self.note(&Steps {
            matrix: matrix.map(|row| row.map(|entry| entry[0])),
            rademacher: later.rademacher,
        });
        if is_first {
            for (entry, value) in
                self.rows_mut().as_flattened_mut().iter_mut().zip(matrix[2 - rows..].as_flattened())
            {
                entry[..value.len()].copy_from_slice(value);
            }
        } else if rows > 0 {
            MatrixPlan::new(context, rows, len, later.len, scratch.len()).run(
                context,
                self.rows_mut(),
                matrix,
                scratch,
            );
        }
        self.measure(len + later.len + 1);
    }
}
