//! A square root, group by group. With s the root so far, the next group q is the remainder over 2s,
//! and takes q·(2s + q) off it. Zero limbs below make the root whole groups.

use super::estimate::Reciprocal;
use super::row::{PADDING, Row, as_double};
use super::{GROUP, GROUP_LIMBS, pack, unpack};
use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::scratch::Buffers;

/// The limbs of the root that must be known beforehand. With two groups, q² is too small to matter
/// to an estimate.
pub const ROOT_HEAD: usize = 2 * GROUP_LIMBS;

/// The digits of 2s, the columns, and the root with the zero limbs.
#[inline(always)]
fn buffers(n: usize) -> Buffers<3> {
    let groups = n.div_ceil(GROUP_LIMBS);
    Buffers([GROUP * groups + 2 * PADDING, 2 * GROUP * (groups + 1), GROUP_LIMBS * groups])
}

/// Limbs of scratch for `extend_root`, for a root of n limbs.
#[inline]
pub fn root_limbs(n: usize) -> usize {
    buffers(n).limbs()
}

/// Completes the root `s`, whose top [`ROOT_HEAD`] limbs are known. `a` is twice as long, and its top
/// limbs have been replaced by the head's remainder.
///
/// The root may be 1 too low. Its remainder replaces the low limbs of `a`, one more than `s` has,
/// unless it is rough.
pub fn extend_root(cpu: Cpu, s: &mut [u64], a: &mut [u64], is_rough: bool, scratch: &mut [u64]) {
    cpu.vectorize(Root { cpu, s, a, is_rough, scratch }).expect("planned for vectors");
}

struct Root<'a> {
    cpu: Cpu,
    s: &'a mut [u64],
    a: &'a mut [u64],
    is_rough: bool,
    scratch: &'a mut [u64],
}

impl SimdTask for Root<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let Self { cpu, s, a, is_rough, mut scratch } = self;
        kernel!(simd, {
            let (n, reciprocal) = (s.len(), Reciprocal::new(cpu, s, 1));
            let [twice, columns, root] = buffers(n).take(&mut scratch);
            let (groups, zeros) = (n.div_ceil(GROUP_LIMBS), root.len() - n);
            let (width, head) = (GROUP * groups, &s[n - ROOT_HEAD..]);
            twice[..PADDING + width - 2 * GROUP].fill(0);
            unpack(&mut twice[PADDING + width - 2 * GROUP..], head, 0, |digit| {
                as_double(2 * digit)
            });
            unpack(columns, &a[..=2 * n - ROOT_HEAD], 2 * zeros, |digit| digit);
            root[zeros + n - ROOT_HEAD..].copy_from_slice(head);
            let lowest = if is_rough { width - GROUP } else { 0 };
            let mut estimate = reciprocal.estimate(&columns[2 * width - 3 * GROUP - 1..]);
            for group in (0..groups - 2).rev() {
                if group == 0 {
                    estimate = estimate.without_low(zeros);
                }
                let (base, digits) = (GROUP * group, estimate.digits());
                estimate.write(&mut root[GROUP_LIMBS * group..]);
                if is_rough && group == 0 {
                    break;
                }
                twice[PADDING + base..][..GROUP].copy_from_slice(&digits.map(as_double));
                let row = Row::new(simd, digits, twice, base, base + width + GROUP);
                estimate = row.run(
                    columns,
                    twice,
                    lowest.max(2 * base),
                    &reciprocal,
                    base + width - GROUP - 1,
                );
                twice[PADDING + base..][..GROUP]
                    .copy_from_slice(&digits.map(|digit| as_double(2 * digit)));
            }
            s.copy_from_slice(&root[zeros..]);
            if !is_rough {
                a[..=n].copy_from_slice(&pack(&mut columns[..width + GROUP])[2 * zeros..][..=n]);
            }
        })
    }
}
