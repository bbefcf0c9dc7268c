//! One, two or three levels below a node, on 2, 4 or 8 vectors in registers.
//!
//! On its way through, a value meets one addition a level, and one twiddle for each radix 2 or 4.
//! The inverses leave a factor of the radix.

use super::complex::{Complex, Points};
use super::roots::Twiddles;
use crate::arch::{FloatVectors, Floats};

/// One level, whose twiddle is `w` and so many quarter turns more.
#[inline(always)]
pub fn two<S: FloatVectors, const INVERSE: bool>(
    [x, y]: [Points<S>; 2],
    w: Points<S>,
    quarters: usize,
) -> [Points<S>; 2] {
    if INVERSE {
        let [sum, difference] = in_place::<S>(x, y);
        [sum, difference.turned(4 - quarters).over(w)]
    } else {
        in_place::<S>(x, y.times(w).turned(quarters))
    }
}

/// Four lanes have too few registers for the order that the compiler would choose.
#[inline(always)]
pub fn in_order<S: FloatVectors>(x: Points<S>) -> Points<S> {
    if S::LANES == 8 { x } else { Complex { re: x.re.pinned(), im: x.im.pinned() } }
}

/// The sum and the difference. Four lanes have no registers for any other order than this.
#[inline(always)]
pub fn in_place<S: FloatVectors>(x: Points<S>, y: Points<S>) -> [Points<S>; 2] {
    if S::LANES == 8 {
        return [x + y, x - y];
    }
    let re = [(x.re + y.re).pinned(), (x.re - y.re).pinned()];
    let im = [(x.im + y.im).pinned(), (x.im - y.im).pinned()];
    [Complex { re: re[0], im: im[0] }, Complex { re: re[1], im: im[1] }]
}

#[inline(always)]
fn four<S: FloatVectors, const INVERSE: bool>(
    [a, b, c, d]: [Points<S>; 4],
    w: impl Twiddles<S>,
) -> [Points<S>; 4] {
    if INVERSE {
        let ([e, f], [g, h]) = (in_place::<S>(a, b), in_place::<S>(c, d));
        let (even, odd) = (in_place::<S>(e, g), in_place::<S>(f, h.turned(3)));
        [even[0], odd[0].over(w.get(1)), even[1].over(w.get(0)), odd[1].over(w.get(2))]
    } else {
        let (b, c, d) = (b.times(w.get(1)), c.times(w.get(0)), d.times(w.get(2)));
        let (even, odd) = ([a + c, a - c], [b + d, (b - d).turned(1)]);
        [even[0] + odd[0], even[0] - odd[0], even[1] + odd[1], even[1] - odd[1]]
    }
}

/// On the first `radix` vectors, for a radix that is known at compile time.
#[inline(always)]
pub fn levels<S: FloatVectors, const INVERSE: bool>(
    radix: usize,
    x: &mut [Points<S>; 8],
    w: impl Twiddles<S>,
) {
    match radix {
        2 => [x[0], x[1]] = two::<S, INVERSE>([x[0], x[1]], w.get(0), 0),
        4 => [x[0], x[1], x[2], x[3]] = four::<S, INVERSE>([x[0], x[1], x[2], x[3]], w),
        _ if INVERSE => {
            last_of_three::<S, true>(x, w);
            first_two_of_three::<S, true>(x, w);
        }
        _ => {
            first_two_of_three::<S, false>(x, w);
            last_of_three::<S, false>(x, w);
        }
    }
}

#[inline(always)]
fn first_two_of_three<S: FloatVectors, const INVERSE: bool>(
    x: &mut [Points<S>; 8],
    w: impl Twiddles<S>,
) {
    [x[0], x[2], x[4], x[6]] = four::<S, INVERSE>([x[0], x[2], x[4], x[6]], w);
    [x[1], x[3], x[5], x[7]] = four::<S, INVERSE>([x[1], x[3], x[5], x[7]], w);
}

/// An odd node's root is i times that of the node before.
#[inline(always)]
fn last_of_three<S: FloatVectors, const INVERSE: bool>(
    x: &mut [Points<S>; 8],
    w: impl Twiddles<S>,
) {
    [x[0], x[1]] = two::<S, INVERSE>([x[0], x[1]], w.get(3), 0);
    [x[2], x[3]] = two::<S, INVERSE>([x[2], x[3]], w.get(3), 1);
    [x[4], x[5]] = two::<S, INVERSE>([x[4], x[5]], w.get(4), 0);
    [x[6], x[7]] = two::<S, INVERSE>([x[6], x[7]], w.get(4), 1);
}
