//! The bytes around each digit of a number, read into the mantissas of doubles.

use super::rows::BLOCK;
use crate::arch::{Floats, Simd};
use crate::transform::fft::dwt::MAX_DIGIT_BITS;

/// The last byte of a block at which a vector of digits can start. Its windows lie in 32 bytes.
const LAST_START: usize = BLOCK / 8 * MAX_DIGIT_BITS;
const SEGMENT: usize = LAST_START + 32;

/// The bytes for a block.
pub type Segment = [u8; SEGMENT];

/// A number with zeros on both sides.
pub struct Padded<'a> {
    bytes: &'a [u8],
    head: Segment,
    /// The last bytes fill the first half.
    tail: [Segment; 2],
}

impl<'a> Padded<'a> {
    pub const ZERO: Self = Self { bytes: &[], head: [0; _], tail: [[0; _]; 2] };

    /// From zero to this number. In place, which spares a copy.
    #[inline(always)]
    pub fn set(&mut self, bytes: &'a [u8]) {
        self.bytes = bytes;
        if let Some(last) = bytes.last_chunk() {
            self.head[1..].copy_from_slice(&bytes[..SEGMENT - 1]);
            self.tail[0] = *last;
        } else {
            self.head[1..][..bytes.len()].copy_from_slice(bytes);
            self.tail[0][SEGMENT - bytes.len()..].copy_from_slice(bytes);
        }
    }

    /// In bytes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// From the byte before number `next` on.
    #[inline(always)]
    pub fn segment(&self, next: usize) -> &Segment {
        match self.bytes.get(next.wrapping_sub(1)..).and_then(<[u8]>::first_chunk) {
            Some(whole) => whole,
            None if next == 0 => &self.head,
            None => {
                let start = (next - 1 + SEGMENT - self.bytes.len()).min(SEGMENT);
                self.tail.as_flattened()[start..].first_chunk().expect("the second half")
            }
        }
    }
}

/// The bytes for a vector of digits.
#[inline(always)]
pub fn bytes_at(from: &Segment, start: usize) -> &[u8; 32] {
    debug_assert!(start <= LAST_START);
    from[start.min(LAST_START)..].first_chunk().expect("a segment has room")
}

/// 2^52 plus the six-byte windows that `selector` picks from byte `start` on. The lowest bit is
/// set, which breaks every tie upwards.
#[inline(always)]
pub fn windows<S: Simd>(simd: S, from: &Segment, start: usize, selector: S::Integers) -> S::Floats {
    let offset = simd.integer(((1u64 << 52) as f64).to_bits() | 1);
    S::Floats::from_bits(simd.windows(bytes_at(from, start), selector) | offset)
}

/// For windows that start at these bytes.
#[inline(always)]
pub fn selector<S: Simd>(simd: S, offsets: S::Integers) -> S::Integers {
    let twice = offsets | offsets << 8;
    (twice | twice << 16 | twice << 32) + simd.integer(0x8080_0504_0302_0100)
}
