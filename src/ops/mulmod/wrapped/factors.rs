//! Products modulo B^n ± 1 from their residues modulo its factors.
//!
//! B^2h − 1 = (B^h − 1)(B^h + 1), and y^K + 1 = (y + 1)(1 − y + … + y^(K−1)) for K of 3 or 5. The
//! operands have at most n limbs. Scratch: see `plan::minimum_wrapped_scratch`.

use super::mul_wrapped;
use crate::limb::{Operands, Wrap, add_limb, by_length, divide_exactly, sub_limb};
use crate::mul::Context;
use crate::mul::product::mul_in;
use crate::scratch::take_padded;

/// Calls `step` from each part of `x` up, to add at the even parts and subtract at the odd ones.
/// Returns the carries less the borrows.
#[inline(always)]
fn add_alternating(
    x: &mut [u64],
    len: usize,
    mut step: impl FnMut(&mut [u64], bool) -> bool,
) -> i64 {
    let signed = |i: usize| if i.is_multiple_of(2) { 1 } else { -1 };
    (0..x.len() / len).map(|i| signed(i) * i64::from(step(&mut x[i * len..], signed(i) > 0))).sum()
}

fn tiny_halves<const H: usize>(
    context: &Context,
    r: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) {
    by_halves(context, &mut r[..2 * H], &a[..2 * H], &b[..2 * H], scratch);
}

fn any_halves(context: &Context, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    by_halves(context, r, a, b, scratch);
}

/// Follows `WrappedMethod::Factors`. Returns whether the product is B^n.
#[inline(always)]
pub(super) fn mul_by_factors(
    context: &Context,
    factors: usize,
    r: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) -> bool {
    match factors {
        3 => return by_odd_factor::<3>(context, r, a, b, scratch),
        5 => return by_odd_factor::<5>(context, r, a, b, scratch),
        _ => mul_by_halves(context, r, a, b, scratch),
    }
    false
}

/// Where the halves are tiny, less than half of the time is in products, so known lengths pay.
#[inline(always)]
pub(super) fn mul_by_halves(
    context: &Context,
    r: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) {
    type Halves = fn(&Context, &mut [u64], &[u64], &[u64], &mut [u64]);
    const TINY: [Halves; 13] = by_length!(tiny_halves: 9 10 11 12 13 14 15 16 17 18 19 20 21);
    let tiny = TINY.get((r.len() / 2).wrapping_sub(9)).filter(|_| a.len() + b.len() == 2 * r.len());
    tiny.copied().unwrap_or(any_halves)(context, r, a, b, scratch);
}

/// With f the residue modulo B^h + 1 and m that modulo B^h − 1, the product is f + (B^h + 1)·t,
/// for t = (m − f)/2 modulo B^h − 1.
#[inline(always)]
fn by_halves(context: &Context, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let (operands, workers) = (Operands::new(a, b), context.workers_for(r.len()));
    let (f, t) = r.split_at_mut(r.len() / 2);
    let top = u64::from(mul_wrapped(context, Wrap::Fermat, f, operands, scratch));
    mul_wrapped(context, Wrap::Mersenne, t, operands, scratch);
    let borrow = u64::from(workers.sub_at(t, 0, f));
    Wrap::Mersenne.settle(t, -((borrow + top) as i64));
    workers.rotate_right(t);
    let carry = u64::from(workers.add_at(f, 0, t));
    let carry = add_limb(t, carry + top);
    Wrap::Mersenne.settle(r, carry.into());
}

/// For K of 3 or 5, y^K + 1 is y + 1 times Φ = 1 − y + … + y^(K−1), and Φ is K modulo y + 1.
/// With x right modulo Φ and f modulo y + 1, the product is x + Φ·(f − x)/K.
fn by_odd_factor<const K: usize>(
    context: &Context,
    r: &mut [u64],
    a: &[u64],
    b: &[u64],
    mut scratch: &mut [u64],
) -> bool {
    let (cpu, workers, len) = (context.cpu, context.workers_for(0), r.len() / K);
    let t = take_padded(&mut scratch, len + 1);
    let mut rest = &mut *scratch;
    let x = cyclotomic_residue::<K>(context, a, len, &mut rest);
    let y =
        if std::ptr::eq(a, b) { x } else { cyclotomic_residue::<K>(context, b, len, &mut rest) };
    let product = take_padded(&mut rest, x.len() + y.len());
    mul_in(context, product, Operands::new(x, y), rest);
    let x_top = i64::from(Wrap::Fermat.reduce(workers, r, product));

    let (low, top) = t.split_at_mut(len);
    let f_top = i64::from(mul_wrapped(context, Wrap::Fermat, low, Operands::new(a, b), scratch));
    let mut carry = f_top - x_top;
    for pair in r.chunks(2 * len) {
        let (even, odd) = pair.split_at(len);
        carry += i64::from(cpu.add_assign(low, odd)) - i64::from(cpu.sub_assign(low, even));
    }
    top[0] = Wrap::Fermat.settle(low, carry).into();
    // B is 1 modulo K, so y + 1 is 2, and a few times that make t a multiple.
    let sum = t.iter().map(|&limb| u128::from(limb)).sum::<u128>();
    let multiple = (sum as u64 % K as u64 + (sum >> 64) as u64) * (K as u64 / 2) % K as u64;
    t[len] += multiple;
    add_limb(t, multiple);
    if K == 3 {
        divide_exactly::<3>(t)
    } else {
        divide_exactly::<5>(t)
    }

    // t ≤ y, and y itself is −1.
    let carry =
        match t.split_at(len) {
            (t, [0]) => add_alternating(r, len, |r, add| {
                if add { cpu.add_assign(r, t) } else { cpu.sub_assign(r, t) }
            }),
            _ => {
                -add_alternating(r, len, |r, add| if add { sub_limb(r, 1) } else { add_limb(r, 1) })
            }
        };
    Wrap::Fermat.settle(r, carry + x_top)
}

/// A number of at most K − 1 parts that is `a` modulo Φ.
#[inline(always)]
fn cyclotomic_residue<'a, const K: usize>(
    context: &Context,
    a: &'a [u64],
    len: usize,
    scratch: &mut &'a mut [u64],
) -> &'a [u64] {
    let Some((low, top @ [_, ..])) = a.split_at_checked((K - 1) * len) else { return a };
    let (cpu, x) = (context.cpu, take_padded(scratch, low.len()));
    x.copy_from_slice(low);
    // y^(K−1) is −1 + y − … + y^(K−2), which is positive.
    let mut carry =
        -add_alternating(
            x,
            len,
            |x, sub| {
                if sub { cpu.sub_assign(x, top) } else { cpu.add_assign(x, top) }
            },
        );
    while carry > 0 {
        carry -=
            1 + add_alternating(x, len, |x, sub| if sub { sub_limb(x, 1) } else { add_limb(x, 1) });
    }
    x
}
