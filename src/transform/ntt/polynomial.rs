//! The product at a leaf, for a polynomial in each lane.

use crate::arch::{Field, Root, for_each_lane, opaque_reference};

/// Coefficients that are summed side by side, to hide the multipliers' latency.
const ABREAST: usize = 4;

/// x·y modulo t^M − w. For a `SQUARE`, they are the same.
#[inline(always)]
pub fn product<F: Field, const M: usize, const SQUARE: bool>(
    f: F,
    x: [F::Vector; M],
    y: [F::Vector; M],
    w: Root<F::Vector>,
) -> [F::Vector; M] {
    // The third has what each of the second becomes when it wraps round.
    let (mut factors, mut product) = ([x, y, y], x);
    for j in 1..M {
        factors[2][j] = f.mul(y[j], w);
    }
    for_each_lane!(group < M.div_ceil(ABREAST), {
        // Long ones are better read where they are used than kept and spilt.
        let [x, y, wrapped] = if M > 5 { opaque_reference(&factors) } else { &factors };
        let (first, mut sums) = (ABREAST * group, [f.no_products(); ABREAST]);
        // The term of coefficient k that x[i] has, and the other's place.
        let term = |k: usize, i: usize| {
            if i <= k { (y[k - i], k - i) } else { (wrapped[M + k - i], M + k - i) }
        };
        for i in 0..M {
            for_each_lane!(k < ABREAST.min(M.saturating_sub(first)), {
                let (other, j) = term(first + k, i);
                if !SQUARE || i < j {
                    sums[k % ABREAST] = f.add_product(sums[k % ABREAST], x[i], other);
                }
            });
        }
        for_each_lane!(k < ABREAST.min(M.saturating_sub(first)), {
            let mut sum = sums[k % ABREAST];
            if SQUARE {
                sum = f.double_products(sum);
                for twice in [first + k, first + k + M] {
                    if twice % 2 == 0 {
                        sum = f.add_product(sum, x[twice / 2], term(first + k, twice / 2).0);
                    }
                }
            }
            product[(first + k) % M] = f.reduce_products(sum, M);
        });
    });
    product
}

/// As `product`, for few registers: each coefficient of y meets all of x before the next is read. Those
/// that wrap round come last, when their products by w are ready.
#[inline(always)]
pub fn product_in_order<F: Field, const M: usize>(
    f: F,
    x: impl Fn(usize) -> F::Vector,
    y: impl Fn(usize) -> F::Vector,
    w: Root<F::Vector>,
) -> [F::Vector; M] {
    let (mut wrapped, mut sums) = ([w.0; M], [f.no_products(); M]);
    for_each_lane!(j < M, {
        if j > 0 {
            wrapped[j % M] = f.pinned(f.mul(y(j), w));
        }
    });
    for_each_lane!(j < M, {
        let y = f.pinned(y(j));
        for i in 0..M.saturating_sub(j) {
            sums[i + j] = f.pinned_products(f.add_product(sums[i + j], x(i), y));
        }
    });
    for_each_lane!(j < M, {
        let y = f.pinned(wrapped[j % M]);
        for k in 0..j {
            sums[k] = f.pinned_products(f.add_product(sums[k], x(M + k - j), y));
        }
    });
    let mut product = wrapped;
    for k in 0..M {
        product[k] = f.reduce_products(sums[k], M);
    }
    product
}
