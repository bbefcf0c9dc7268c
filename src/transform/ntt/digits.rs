//! The digits of a run of coefficients, which are cut once for several primes.
//!
//! Each prime then goes through all of them with its constants in registers, and meanwhile fetches
//! its share of the bytes to come: the cutting is too brief to hide a wait for them.

use super::grid::RUN;
use super::primes::MAX_DIGIT_BITS;
use super::window::window;
use crate::arch::Simd;

/// The most bytes that a run fills.
const RUN_BYTES: usize = RUN * 2 * MAX_DIGIT_BITS as usize / 8;
/// What a vector of coefficients is cut from.
type VectorBytes = [u8; 128];

/// The low and the high digits, in each of the rows that the top levels take together.
#[repr(align(64))]
pub struct Digits<const ROWS: usize> {
    words: [[[u64; RUN]; 2]; ROWS],
    room: Option<[u8; RUN_BYTES + size_of::<VectorBytes>()]>,
}

impl<const ROWS: usize> Digits<ROWS> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { words: [[[0; RUN]; 2]; ROWS], room: None }
    }

    /// Sets a row from the bytes at `start`. Each vector's are at an `offset` from there.
    #[inline(always)]
    pub fn cut<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        (bytes, start): (&[u8], usize),
        offset: impl Fn(usize) -> usize,
        split: impl Fn(usize, &VectorBytes) -> [S::Vector; 2],
    ) {
        let (run, [lows, highs]) = (window(bytes, start, &mut self.room), &mut self.words[row]);
        for column in 0..RUN / S::LANES {
            let [low, high] =
                split(column, run[offset(column)..].first_chunk().expect("within a run"));
            simd.write(&mut lows[column * S::LANES..], low);
            simd.write(&mut highs[column * S::LANES..], high);
        }
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, row: usize, column: usize) -> [S::Vector; 2] {
        let [lows, highs] = &self.words[row];
        [simd.read(&lows[column * S::LANES..]), simd.read(&highs[column * S::LANES..])]
    }
}

/// Fetches a later run of each row, a share while each prime takes this one.
pub struct NextRun<const ROWS: usize> {
    starts: [*const u8; ROWS],
    /// Cache lines.
    done: usize,
    share: usize,
}

impl<const ROWS: usize> NextRun<ROWS> {
    /// Rows past the end fetch the first bytes instead: an untouched page would cost a walk each time.
    #[inline(always)]
    pub fn new(bytes: &[u8], starts: [usize; ROWS], primes: usize) -> Self {
        let starts = starts.map(|start| bytes.get(start..).unwrap_or(bytes).as_ptr());
        Self { starts, done: 0, share: RUN_BYTES / 64 / primes }
    }

    /// For each `step` of eight coefficients, of each prime in turn. The first of them fetch a row each.
    #[inline(always)]
    pub fn fetch<S: Simd>(&mut self, simd: S, step: usize) {
        if let Some(start) = self.starts.get(step) {
            for line in self.done..self.done + self.share {
                simd.prefetch_near(start.wrapping_add(64 * line).cast());
            }
        }
        if step + 1 == RUN / 8 {
            self.done += self.share;
        }
    }
}
