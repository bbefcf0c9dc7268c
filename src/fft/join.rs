//! From a convolution back to limbs.
//!
//! Each lane takes a row, and rounds, carries and packs its digits in order. The limbs are
//! transposed out to their rows, and what a row leaves over is then added to the next.

use super::FftRing;
use super::complex::Points;
use super::powers::{Columns, HAIR, ROUNDER, Rows};
use super::tile::Tile;
use crate::arch::{Floats, Integers, Simd, for_each_lane, kernel};
use crate::limb::{add_signed, as_bytes_mut};

/// More limbs than a transposition and a tile of digits span.
const RING: usize = 16;

/// The rows of both parts, between two digits.
struct Streams<S: Simd> {
    /// The limb in hand, which has `filled` bits.
    limbs: [S::Integers; 2],
    carries: [S::Integers; 2],
    filled: u32,
    /// How many limbs are done.
    count: usize,
}

/// The last limbs to be done, and where they go.
struct Output<'a, S: Simd> {
    ring: [[S::Integers; RING]; 2],
    starts: [usize; 16],
    bytes: &'a mut [u8],
}

impl<S: Simd> Streams<S> {
    /// What remains of each value, in `width` bits. Unless they are `SIGNED`, the sums must be kept
    /// positive.
    #[inline(always)]
    fn carry<const SIGNED: bool>(
        &mut self,
        simd: S,
        mut values: [S::Integers; 2],
        width: u32,
    ) -> [S::Integers; 2] {
        for part in 0..2 {
            let sum = values[part] + self.carries[part];
            self.carries[part] = if SIGNED { sum.shr_signed(width) } else { sum >> width };
            values[part] = sum & simd.low_bits(width);
        }
        values
    }

    #[inline(always)]
    fn push(&mut self, digits: [S::Integers; 2], width: u32, output: &mut Output<S>) {
        for part in 0..2 {
            self.limbs[part] = self.limbs[part] | digits[part] << self.filled;
        }
        self.filled += width;
        if self.filled >= 64 {
            self.filled -= 64;
            for part in 0..2 {
                output.ring[part][self.count % RING] = self.limbs[part];
                self.limbs[part] = digits[part] >> (width - self.filled);
            }
            self.count += 1;
        }
    }
}

impl<S: Simd> Output<'_, S> {
    /// Writes `count` ≤ `LANES` limbs of each row, from number `first` on.
    #[inline(always)]
    fn write(&mut self, simd: S, first: usize, count: usize) {
        for part in 0..2 {
            let starts = &self.starts[part * S::LANES..][..S::LANES];
            let mut tile = [simd.splat(0); 8];
            for k in 0..S::LANES {
                tile[k] = simd.of_bits(self.ring[part][(first + k) % RING]);
            }
            simd.transpose(&mut tile);
            if count == S::LANES && starts[S::LANES - 1] + 8 * (first + count) <= self.bytes.len() {
                for_each_lane!(lane < S::LANES, {
                    simd.write_bytes(&mut self.bytes[starts[lane] + 8 * first..], tile[lane])
                });
                continue;
            }
            let mut rows = [[0; 8]; 8];
            for_each_lane!(lane < S::LANES, { simd.write(&mut rows[lane], tile[lane]) });
            for (row, start) in rows.iter_mut().zip(starts) {
                copy_to(self.bytes, start + 8 * first, &as_bytes_mut(row)[..8 * count]);
            }
        }
    }
}

/// Copies up to 64 bytes to `start`, as far as there is room.
#[inline(always)]
fn copy_to(bytes: &mut [u8], start: usize, from: &[u8]) {
    match bytes.get_mut(start..).unwrap_or_default() {
        [] => {}
        rest if rest.len() >= from.len() => rest[..from.len()].copy_from_slice(from),
        rest => {
            let len = rest.len().min(from.len());
            rest[..len].copy_from_slice(&from[..len]);
        }
    }
}

/// r = Σ digit·2^(its first bit), modulo the length of `r`. Each digit is a point's part over
/// its weight, and unless the points `are_digits` already, over their number too; rounded.
pub fn join<S: Simd, const WEIGHTED: bool>(
    simd: S,
    ring: FftRing,
    points: &[Points<S>],
    are_digits: bool,
    r: &mut [u64],
) {
    kernel!(simd, {
        let (rows, zero, folds) = (Rows::of::<S>(ring), simd.low_bits(0), ring.folds(S::LANES));
        let scale = simd.float(if are_digits { 1.0 } else { 1.0 / ring.points as f64 });
        let starts = std::array::from_fn(|row| rows.byte(row));
        // Known zeros would be written by a call to `memset`, which takes several times as long.
        let mut output = Output::<S> {
            ring: [[std::hint::black_box(zero); RING]; 2],
            starts,
            bytes: as_bytes_mut(r),
        };
        // A row may be up to a byte shorter than its digits, or longer. So its last bits join its
        // carry, and the bytes from there to the next row start as zeros.
        let kept = (ring.bits / rows.count - 8) / 64;
        for start in &starts[..rows.count] {
            copy_to(output.bytes, start + 8 * kept, &[0; 16]);
        }
        output.bytes.get_mut(starts[rows.count - 1] + 8 * kept..).unwrap_or_default().fill(0);

        // With a bias of b on each carry, and of b·(2^width − 1) in the bits of the rounder, every
        // sum has a bias of b·2^width: it is positive, and passes the same bias on.
        let (mut columns, width) = (Columns::new(rows), (ring.bits / ring.digits()) as u32);
        let bias = if WEIGHTED { 0 } else { ROUNDER.to_bits() / ((1 << width) - 1) };
        let rounder =
            simd.float(if WEIGHTED { ROUNDER } else { f64::from_bits(bias * ((1 << width) - 1)) });
        let mut streams = Streams::<S> {
            limbs: [zero; 2],
            carries: [simd.bits(simd.splat(bias)); 2],
            filled: 0,
            count: 0,
        };
        // With g a digit's place past its row's byte and its column's whole bits, a point times
        // 2^g is the digit times 2^⌈g⌉, which is what those whole bits take.
        let (ups, mut written) =
            (if WEIGHTED { rows.powers(simd, 1.0, -rows.downwards()) } else { [scale; 2] }, 0);
        for column in 0..points.len() / S::LANES {
            let first = if WEIGHTED { columns.reach(simd, column * S::LANES) } else { 0 };
            let mut tile = Tile::read(simd, points, column);
            if are_digits {
                tile.unfold_digits(simd, folds)
            } else {
                tile.fold::<true>(folds)
            }
            tile.transpose(simd);
            let mut pair = [([zero; 2], 0); 2];
            for_each_lane!(k < S::LANES, {
                let (values, mut digits) = ([tile.0[k].re, tile.0[k].im], [zero; 2]);
                for part in 0..2 {
                    digits[part] = if WEIGHTED {
                        let up = simd.float(columns.ups[first + k]);
                        // Times 4, ⌈g⌉ is in the low bits of the exponent.
                        let whole = (ups[part] * simd.float(4.0 * (1.0 - HAIR)) * up).to_bits()
                            & simd.bits(simd.splat(63 << 52));
                        let factor =
                            S::Floats::from_bits((ups[part] * scale * up).to_bits() - whole);
                        let digit =
                            values[part].mul_add(factor, rounder).to_bits() - rounder.to_bits();
                        digit.shl_each(whole >> 52)
                    } else {
                        values[part].mul_add(scale, rounder).to_bits()
                    };
                }
                let width = if WEIGHTED { columns.width(first + k) } else { width };
                pair[k % 2] = (streams.carry::<WEIGHTED>(simd, digits, width), width);
                // Two digits at a time halve the branches.
                if k % 2 == 1 {
                    let [(low, first), (high, second)] = pair;
                    let both = [low[0] | high[0] << first, low[1] | high[1] << first];
                    streams.push(both, first + second, &mut output);
                }
            });
            // The last few limbs go out with some of those before them.
            while written < kept && streams.count >= kept.min(written + S::LANES) {
                written = kept.min(written + S::LANES);
                output.write(simd, written.saturating_sub(S::LANES), written.min(S::LANES));
            }
        }

        let mut tails = [[[0; 8]; 3]; 2];
        for part in 0..2 {
            let words =
                [output.ring[part][kept % RING], streams.limbs[part], streams.carries[part]];
            (0..3).for_each(|i| simd.write(&mut tails[part][i], simd.of_bits(words[i])));
        }
        for row in 0..rows.count {
            let [last, limb, carry] =
                tails[row / S::LANES].each_ref().map(|words| words[row % S::LANES]);
            let tail = (i128::from(carry.wrapping_sub(bias) as i64) << (streams.filled % 64))
                + i128::from(limb);
            add_at_byte(
                r,
                starts[row] + 8 * kept,
                if kept < streams.count { tail << 64 | i128::from(last) } else { tail },
            );
        }
    });
}

#[inline(always)]
fn add_at_byte(r: &mut [u64], byte: usize, value: i128) {
    let shift = 8 * (byte % 8);
    let low = i128::from(value as u64) << shift;
    add_signed(
        r.get_mut(byte / 8..).unwrap_or_default(),
        [(low as u64).into(), ((value >> 64) << shift) + (low >> 64)],
    );
}
