//! Square roots: a = s² + r with 0 ≤ r ≤ 2s.
//!
//! The operand has no zero top limb. It is moved up by an even number of bits until it has twice the
//! root's limbs and one of its top two bits set. The root then comes from the `basecase`, from its form
//! in `div::columns`, or from `newton`. Where no remainder is wanted, a rough root with a limb more
//! almost always tells the last unit, and that the operand is no square.
//!
//! Scratch: the operand moved up, and the longer root, beside the method's.

mod basecase;
mod limb;
mod newton;

use crate::arch::Cpu;
use crate::limb::{add_limb, add_multiple, copy_top, shift_right_into, trimmed};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::columns::{self, ROOT_HEAD};
use crate::scratch::Buffers;
use basecase::root_on_limbs;

#[derive(PartialEq)]
enum Method {
    Limbs,
    Columns,
    Newton,
}

#[inline(always)]
fn method(context: &Context, n: usize, is_rough: bool) -> Method {
    // A root's rows on limbs take longer to start than a division's, so columns pay sooner: for a rough root, sooner still.
    let has_columns = n * (if is_rough { 7 } else { 5 }) / 3 >= columns::threshold(context)
        && (ROOT_HEAD + 1..=columns::MAX_LIMBS).contains(&n);
    let size = if has_columns && is_rough { n * 3 / 4 } else { n };
    match has_columns {
        _ if size >= context.params.mul.modular.sqrt_newton.max(4) => Method::Newton,
        true => Method::Columns,
        false => Method::Limbs,
    }
}

#[inline(always)]
fn normalized_scratch(context: &Context, n: usize, is_rough: bool) -> ScratchSize {
    match method(context, n, is_rough) {
        Method::Limbs => ScratchSize::new(n, 0),
        Method::Columns => ScratchSize::new(columns::root_limbs(n), 0),
        Method::Newton => newton::scratch_size(context, n, is_rough),
    }
}

/// As `root_on_limbs`. A rough root may be 1 too low, and leaves no remainder.
#[inline]
fn normalized_root(
    context: &Context,
    s: &mut [u64],
    a: &mut [u64],
    is_rough: bool,
    scratch: &mut [u64],
) {
    let (cpu, n) = (context.cpu, s.len());
    match method(context, n, is_rough) {
        Method::Limbs => root_on_limbs(cpu, s, a, &mut scratch[..n]),
        Method::Columns => {
            let low = n - ROOT_HEAD;
            root_on_limbs(cpu, &mut s[low..], &mut a[2 * low..], &mut scratch[..ROOT_HEAD]);
            columns::extend_root(cpu, s, a, is_rough, scratch);
            if !is_rough {
                settle(cpu, s, &mut a[..=n]);
            }
        }
        Method::Newton => newton::root(context, s, a, is_rough, scratch),
    }
}

/// Raises a root that is 1 too low. Its remainder `r` has a limb more.
fn settle(cpu: Cpu, s: &mut [u64], r: &mut [u64]) {
    let twice = |i: usize| {
        s.get(i).map_or(0, |limb| limb << 1) | s.get(i.wrapping_sub(1)).map_or(0, |limb| limb >> 63)
    };
    if r.iter().copied().rev().gt((0..r.len()).rev().map(twice)) {
        cpu.sub_assign(r, s);
        add_limb(s, 1);
        cpu.sub_assign(r, s);
    }
}

/// For one square root.
pub struct RootPlan {
    /// Whether a rough root is tried first.
    is_rough: bool,
    has_remainder: bool,
    /// The scratch.
    pub size: ScratchSize,
}

/// The operand, and the root with a limb more.
#[inline(always)]
fn buffers(n: usize) -> Buffers<2> {
    Buffers([2 * n + 2, n + 1])
}

impl RootPlan {
    /// For an operand of `an` limbs.
    #[inline(always)]
    pub fn new(context: &Context, an: usize, has_remainder: bool) -> Self {
        let n = an.div_ceil(2);
        let is_rough = !has_remainder && method(context, n, true) != Method::Limbs;
        let mut size = normalized_scratch(context, n, false);
        if is_rough {
            size = size.max(normalized_scratch(context, n + 1, true));
        }
        Self { is_rough, has_remainder, size: size.beside(buffers(n).limbs()) }
    }

    /// s = ⌊√a⌋, in half as many limbs, rounded up. Returns the remainder, which lies in the scratch and has
    /// no zero top limb; or, if none was planned, anything that is empty just when that is.
    #[inline(always)]
    pub fn run<'s>(
        &self,
        context: &Context,
        s: &mut [u64],
        a: &[u64],
        mut scratch: &'s mut [u64],
    ) -> &'s [u64] {
        let (n, bits) = (s.len(), a[a.len() - 1].leading_zeros() & !1);
        // The root moves up by k bits.
        let (k, [moved, longer]) =
            (bits / 2 + 32 * (a.len() % 2) as u32, buffers(n).take(&mut scratch));
        if self.is_rough {
            copy_top(moved, a, bits);
            normalized_root(context, longer, moved, true, scratch);
            if longer[0].wrapping_add(1) > 1 {
                shift_right_into(s, &longer[1..], k);
                return &longer[..1];
            }
        }
        let moved = &mut moved[..2 * n];
        copy_top(moved, a, bits);
        let root = &mut longer[..n];
        normalized_root(context, root, moved, false, scratch);
        shift_right_into(s, root, k);
        // A square's root gains only zero bits.
        let t = root[0] & ((1 << k) - 1);
        if k == 0 || !self.has_remainder && t != 0 {
            moved[0] |= t;
            return trimmed(&moved[..=n]);
        }
        // With t the low k bits of the root, the remainder gains 2·t·s − t², and t² is below the bits that stay.
        let r = &mut moved[..=n];
        add_multiple(r, root, 2 * t);
        let (r, left) = (&r[k as usize / 32..], &mut longer[k as usize / 32..]);
        shift_right_into(left, r, 2 * k % 64);
        trimmed(left)
    }
}

/// The root and the remainder of one limb or two, which are not zero.
#[inline(always)]
pub fn short_root(a: u128) -> (u64, u128) {
    if let Ok(a) = u64::try_from(a) {
        let (root, left) = limb::root_of_limb(a);
        return (root, left.into());
    }
    let k = ((a >> 64) as u64).leading_zeros() / 2;
    let root = limb::root_of_two_limbs(a << (2 * k % 64)).0 >> k;
    (root, a - u128::from(root) * u128::from(root))
}
