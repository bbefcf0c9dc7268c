//! A quotient, group by group. Zero limbs below both operands make the divisor whole groups.

use super::estimate::Reciprocal;
use super::row::{PADDING, Row, as_double};
use super::{GROUP, GROUP_LIMBS, pack, unpack};
use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::limb::{add_limb, is_less};
use crate::scratch::Buffers;

/// A long quotient goes through in parts of at least so many limbs, which keeps the columns in cache.
const MIN_PART_LIMBS: usize = 192;

#[inline(always)]
fn part_limbs(qn: usize, dn: usize) -> usize {
    qn.min((dn + dn / 2).max(MIN_PART_LIMBS).next_multiple_of(GROUP_LIMBS))
}

/// The divisor's digits, and the columns.
#[inline(always)]
fn buffers(qn: usize, dn: usize) -> Buffers<2> {
    let [quotient, divisor] =
        [part_limbs(qn, dn), dn].map(|limbs| GROUP * limbs.div_ceil(GROUP_LIMBS));
    Buffers([divisor + 2 * PADDING, divisor + quotient + 2 * GROUP])
}

/// Limbs of scratch for `divide`.
#[inline]
pub fn division_limbs(qn: usize, dn: usize) -> usize {
    buffers(qn, dn).limbs()
}

/// As `ops::div::divide`, for `n` below d·B^(the length of `q`), and a CPU with vectors. A rough
/// quotient may be 1 too high, and leaves no remainder.
pub fn divide(
    cpu: Cpu,
    q: &mut [u64],
    n: &mut [u64],
    d: &[u64],
    is_rough: bool,
    scratch: &mut [u64],
) {
    cpu.vectorize(Division { cpu, q, n, d, is_rough, scratch }).expect("planned for vectors");
}

struct Division<'a> {
    cpu: Cpu,
    q: &'a mut [u64],
    n: &'a mut [u64],
    d: &'a [u64],
    is_rough: bool,
    scratch: &'a mut [u64],
}

impl SimdTask for Division<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let Self { cpu, q, n, d, is_rough, mut scratch } = self;
        kernel!(simd, {
            let (dn, reciprocal) = (d.len(), Reciprocal::new(cpu, d, 0));
            let [divisor, columns] = buffers(q.len(), dn).take(&mut scratch);
            let (width, zeros) =
                (GROUP * dn.div_ceil(GROUP_LIMBS), dn.next_multiple_of(GROUP_LIMBS) - dn);
            divisor[..PADDING].fill(0);
            unpack(&mut divisor[PADDING..], d, zeros, as_double);
            let len = part_limbs(q.len(), dn);
            for (part, q) in q.chunks_mut(len).enumerate().rev() {
                let (n, is_rough) = (&mut n[part * len..][..q.len() + dn], is_rough && part == 0);
                // A rough quotient needs only the columns that reach its last estimate.
                let lowest = if is_rough { width - GROUP } else { 0 };
                let skipped = (lowest / GROUP).saturating_sub(1) * GROUP_LIMBS;
                let (from, below) = (skipped.saturating_sub(zeros), zeros.saturating_sub(skipped));
                unpack(&mut columns[skipped / GROUP_LIMBS * GROUP..], &n[from..], below, |digit| {
                    digit
                });
                let groups = q.len().div_ceil(GROUP_LIMBS);
                let mut estimate =
                    reciprocal.estimate(&columns[width + GROUP * (groups - 1) - 1..]);
                for group in (0..groups).rev() {
                    let base = GROUP * group;
                    if is_rough && group == 0 {
                        if !estimate.raised().write(q) {
                            q.fill(!0);
                        }
                        return;
                    }
                    let row =
                        Row::new(simd, estimate.digits(), divisor, base, base + width + GROUP);
                    estimate.write(&mut q[GROUP_LIMBS * group..]);
                    estimate = row.run(
                        columns,
                        divisor,
                        base.max(lowest),
                        &reciprocal,
                        base + width - GROUP - 1,
                    );
                }
                let remainder = &mut pack(&mut columns[..width + GROUP])[zeros..][..=dn];
                if !is_less(remainder, d) {
                    cpu.sub_assign(remainder, d);
                    add_limb(q, 1);
                }
                n[..dn].copy_from_slice(&remainder[..dn]);
            }
        })
    }
}
