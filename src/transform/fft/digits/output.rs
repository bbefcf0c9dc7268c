//! From limbs that have a lane for each row, to those rows one after another in a number.

use super::rows::Rows;
use crate::arch::{Integers, Simd, Vectors, for_each_lane, kernel};
use crate::limb::{add_signed, as_bytes, as_bytes_mut};
use crate::transform::Strip;
use std::ops::Range;

/// A limb of each row: for the real parts, and for the imaginary ones.
pub type Limbs<S> = [<S as Vectors>::Integers; 2];

/// The latest limbs, by their numbers modulo its length: more than a block and a vector span.
pub type Queue<S> = [Limbs<S>; QUEUE];
pub const QUEUE: usize = 32;

/// Writes a vector of each row at a time. A row's last runs over into the next row, so the first
/// are held back until the end.
pub struct Output<'a, S: Simd> {
    r: &'a mut [u64],
    rows: Rows,
    /// Each row's first byte, and its first bit there.
    starts: [u32; 16],
    shifts: [u64; 16],
    are_alike: bool,
    /// What the shifts pushed out of the last limbs.
    spilt: Limbs<S>,
    heads: [S::Integers; 16],
    /// How many limbs of each row are done.
    count: u32,
}

impl<'a, S: Simd> Output<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, rows: Rows, r: &'a mut [u64]) -> Self {
        let (mut starts, mut shifts, zero) = ([0; 16], [0; 16], simd.integer(0));
        for row in 0..2 * S::LANES {
            (starts[row], shifts[row]) = ((rows.bit(row) / 8) as u32, (rows.bit(row) % 8) as u64);
        }
        let are_alike = rows.are_alike();
        Self { r, rows, starts, shifts, are_alike, spilt: [zero; 2], heads: [zero; 16], count: 0 }
    }

    /// Takes whole vectors' worth of limbs, up to number `end`.
    #[inline(never)]
    pub fn write(&mut self, simd: S, queue: &Queue<S>, end: usize) {
        kernel!(simd, {
            let (bytes, are_alike, mut first) = (as_bytes_mut(self.r), self.are_alike, self.count);
            while first as usize + S::LANES <= end {
                let group = &queue[first as usize / S::LANES * S::LANES % QUEUE..][..S::LANES];
                for_each_lane!(part < 2, {
                    let (part, mut tile) = (part % 2, [simd.splat(0); 8]);
                    for k in 0..S::LANES {
                        tile[k] = simd.of_bits(group[k][part]);
                    }
                    if !are_alike {
                        let shifts = simd.integers(&self.shifts[part * S::LANES..]);
                        for k in 0..S::LANES {
                            let limb = group[k][part];
                            tile[k] = simd.of_bits(limb.shl_each(shifts) | self.spilt[part]);
                            self.spilt[part] = limb.shr_each(simd.integer(64) - shifts);
                        }
                    }
                    simd.transpose(&mut tile);
                    if first == 0 {
                        for_each_lane!(lane < S::LANES, {
                            self.heads[part * S::LANES + lane] = simd.bits(tile[lane])
                        });
                    } else {
                        for_each_lane!(lane < S::LANES, {
                            let start =
                                self.starts[part * S::LANES + lane] as usize + 8 * first as usize;
                            put(simd, bytes, start, tile[lane]);
                        });
                    }
                });
                first += S::LANES as u32;
            }
            self.count = first;
        });
    }

    /// Takes the last limbs. `tops` are the rows' values from bit `place` up, rounded down, for a
    /// place that is eight bits or more before their ends. Returns what carries out of q bits or more.
    #[inline(always)]
    pub fn finish(&mut self, simd: S, queue: &Queue<S>, tops: Limbs<S>, place: usize) -> i64 {
        let rows = self.rows;
        self.write(simd, queue, rows.bits.div_ceil(64 * rows.count).next_multiple_of(S::LANES));
        let (bytes, mut words) = (as_bytes_mut(self.r), [0; 16]);
        for row in 0..2 * S::LANES {
            put(simd, bytes, self.starts[row] as usize, simd.of_bits(self.heads[row]));
        }
        if let Some(rest @ [_, ..]) = bytes.get_mut(rows.bits / 8..) {
            rest.fill(0);
        }
        simd.write_integers(&mut words, tops[0]);
        simd.write_integers(&mut words[S::LANES..], tops[1]);
        let mut carry = 0;
        for (row, &top) in words[..2 * S::LANES].iter().enumerate() {
            let end = rows.bit(row + 1) / 8;
            let over =
                i128::from(top as i64 >> (8 * end - rows.bit(row) - place)) << (8 * (end % 8));
            let above = self.r.get_mut(end / 8..).unwrap_or_default();
            let missed = over.checked_shr(64 * above.len().min(2) as u32).unwrap_or(0) as i64;
            carry = add_signed(above, [(over as u64).into(), over >> 64])
                .wrapping_add(missed)
                .wrapping_add(carry);
        }
        carry
    }
}

/// For rows of whole vectors: writes as many as these limbs fill, and returns where that ends.
#[inline(never)]
pub fn write_strip<S: Simd>(
    simd: S,
    queue: &Queue<S>,
    limbs: Range<usize>,
    to: &mut Strip,
) -> usize {
    kernel!(simd, {
        let mut first = limbs.start;
        while first + S::LANES <= limbs.end {
            let group = &queue[first / S::LANES * S::LANES % QUEUE..][..S::LANES];
            for_each_lane!(part < 2, {
                let mut tile = [simd.splat(0); 8];
                for_each_lane!(k < S::LANES, { tile[k] = simd.of_bits(group[k][part % 2]) });
                simd.transpose(&mut tile);
                for_each_lane!(lane < S::LANES, {
                    put(simd, as_bytes_mut(to.row(part * S::LANES + lane)), 8 * first, tile[lane]);
                });
            });
            first += S::LANES;
        }
        first
    })
}

/// Writes a vector at any byte, as far as there is room.
#[inline(always)]
fn put<S: Simd>(simd: S, bytes: &mut [u8], start: usize, x: S::Vector) {
    if let Some(to) = bytes.get_mut(start..start + 8 * S::LANES) {
        simd.write_bytes(to, x);
    } else if start < bytes.len() {
        let (to, mut words) = (&mut bytes[start..], [0; 8]);
        simd.write(&mut words, x);
        put_part(to, &words);
    }
}

#[cold]
fn put_part(to: &mut [u8], words: &[u64; 8]) {
    to.copy_from_slice(&as_bytes(words)[..to.len()]);
}
