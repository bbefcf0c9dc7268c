//! Linear operations on long numbers, shared among threads.
//!
//! Each thread takes a part with no carry into it. The carries out of the parts are then added in
//! order, and almost never go further than a limb.

use super::{add_limb, shift_right, sub_limb};
use crate::arch::Cpu;
use crate::parallel;

/// The most parts of one number. Their carries wait on the stack.
const MAX_PARTS: usize = 256;
/// A shorter part is done sooner than it is handed over.
const MIN_PART_LIMBS: usize = 1 << 13;

/// The kernels, and how many threads may run them.
#[derive(Clone, Copy)]
pub struct Workers {
    /// The kernels.
    pub cpu: Cpu,
    /// The caller's included.
    pub threads: usize,
}

impl Workers {
    /// The caller's thread alone.
    pub fn alone(cpu: Cpu) -> Self {
        Self { cpu, threads: 1 }
    }

    /// The length of each part of a number, unless it is best left whole.
    #[inline]
    fn part_limbs(self, len: usize) -> Option<usize> {
        (self.threads > 1 && len >= 2 * MIN_PART_LIMBS)
            .then(|| len.div_ceil(MAX_PARTS).max(MIN_PART_LIMBS))
    }

    /// Calls `work(start, part)` on each part of `r`, which returns what carries out of the part.
    /// `settle` takes that into the limbs above. Returns what carries out of `r`.
    #[inline]
    pub(crate) fn in_parts(
        self,
        r: &mut [u64],
        work: impl Fn(usize, &mut [u64]) -> u64 + Sync,
        settle: fn(&mut [u64], u64) -> bool,
    ) -> u64 {
        match self.part_limbs(r.len()) {
            Some(len) => self.share(r, len, &work, settle),
            None => work(0, r),
        }
    }

    #[inline(never)]
    fn share(
        self,
        r: &mut [u64],
        len: usize,
        work: &(dyn Fn(usize, &mut [u64]) -> u64 + Sync),
        settle: fn(&mut [u64], u64) -> bool,
    ) -> u64 {
        let mut carries = [0; MAX_PARTS];
        let parts = r.chunks_mut(len).zip(&mut carries).enumerate();
        parallel::for_each(self.threads, parts, |(i, (part, carry))| *carry = work(i * len, part));
        r.chunks_mut(len)
            .zip(carries)
            .fold(0, |incoming, (part, carry)| carry + u64::from(settle(part, incoming)))
    }

    /// r = a, followed by zeros.
    pub(crate) fn copy(self, r: &mut [u64], a: &[u64]) {
        let copy = |start: usize, part: &mut [u64]| {
            let a = a.get(start..).unwrap_or_default();
            let (copied, zeros) = part.split_at_mut(a.len().min(part.len()));
            copied.copy_from_slice(&a[..copied.len()]);
            zeros.fill(0);
            0
        };
        self.in_parts(r, copy, add_limb);
    }

    /// r += b·B^offset, dropping whatever lies past the end of `r`.
    #[inline]
    pub(crate) fn add_at(self, r: &mut [u64], offset: usize, b: &[u64]) -> bool {
        self.carry_at(r, offset, b, Cpu::add_assign, add_limb)
    }

    /// r −= b·B^offset, dropping whatever lies past the end of `r`.
    #[inline]
    pub(crate) fn sub_at(self, r: &mut [u64], offset: usize, b: &[u64]) -> bool {
        self.carry_at(r, offset, b, Cpu::sub_assign, sub_limb)
    }

    #[inline(always)]
    fn carry_at(
        self,
        r: &mut [u64],
        offset: usize,
        b: &[u64],
        operation: fn(Cpu, &mut [u64], &[u64]) -> bool,
        settle: fn(&mut [u64], u64) -> bool,
    ) -> bool {
        let Some(r) = r.get_mut(offset..) else { return false };
        let (low, high) = r.split_at_mut(b.len().min(r.len()));
        let work = |start: usize, part: &mut [u64]| {
            operation(self.cpu, part, &b[start..][..part.len()]).into()
        };
        settle(high, self.in_parts(low, work, settle))
    }

    /// Rotates `r` right by one bit, which halves it modulo B^n − 1.
    #[inline(always)]
    pub(crate) fn rotate_right(self, r: &mut [u64]) {
        let lowest = r[0] as u8 & 1;
        match self.part_limbs(r.len()) {
            Some(len) => self.rotate_parts(r, len),
            None => halve(r, lowest),
        }
    }

    #[inline(never)]
    fn rotate_parts(self, r: &mut [u64], len: usize) {
        let mut incoming = [0u8; MAX_PARTS];
        for (bit, end) in incoming.iter_mut().zip((len..r.len()).step_by(len).chain([0])) {
            *bit = r[end] as u8 & 1;
        }
        parallel::for_each(self.threads, r.chunks_mut(len).zip(incoming), |(part, bit)| {
            halve(part, bit)
        });
    }
}

/// Shifts `part` right, and `bit` in at its top.
#[inline(always)]
fn halve(part: &mut [u64], bit: u8) {
    shift_right(part, 1);
    part[part.len() - 1] |= u64::from(bit) << 63;
}
