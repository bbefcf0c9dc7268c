//! Checks the lazy reductions, by running the real butterflies and leaves over intervals.
//!
//! `Intervals` states what docs/exactness.md proves of each operation of `Field`, and asserts that
//! operation's precondition. The ranges between passes are then found as a fixed point, or
//! going forward modulo a Proth prime, level by level.

use super::butterflies::Quad;
use super::family::Family;
use super::{butterflies, polynomial};
use crate::MAX_LIMBS;
use crate::arch::{Field, Root};
use std::cell::Cell;

/// The least and the greatest value.
type Interval = [i128; 2];

const TWO_TO_50: i128 = 1 << 50;
/// No bound depends on which root it is.
const ROOT: Root<Interval> = Root([0; 2], [0; 2]);

fn size([low, high]: Interval) -> i128 {
    high.max(-low)
}

fn hull(values: impl IntoIterator<Item = Interval>) -> Interval {
    values.into_iter().reduce(|x, y| [x[0].min(y[0]), x[1].max(y[1])]).expect("one or more")
}

/// Modulo p, in doubles or else on IFMA.
#[derive(Clone, Copy, Debug)]
struct Intervals<const DOUBLES: bool, const PROTH: bool = false> {
    p: i128,
}

impl<const DOUBLES: bool, const PROTH: bool> Intervals<DOUBLES, PROTH> {
    #[track_caller]
    fn require_factor(self, x: Interval) {
        assert!(
            size(x) < 4 * TWO_TO_50 && (DOUBLES || x[0] >= 0),
            "{x:?} is no factor in {self:?}"
        );
    }

    /// Modulo a·2^k + 1, the quotient of a product times a must fit a double.
    #[track_caller]
    fn require_quotient(self, product: i128) {
        let (a, quotient) = (self.p >> (self.p - 1).trailing_zeros(), product / self.p + 1);
        assert!(!PROTH || a * quotient + (1 << 12) <= 1 << 53, "{quotient} in {self:?}");
    }

    /// A reduction in doubles.
    fn centered(self) -> Interval {
        [-self.p / 2 - 1, self.p / 2 + 1]
    }

    /// On IFMA: x less `amount`, where that is not negative.
    fn less_if_possible(self, x: Interval, amount: i128) -> Interval {
        assert!(x[0] >= 0);
        [0, x[1].min(amount - 1).max(x[1] - amount)]
    }
}

impl<const DOUBLES: bool, const PROTH: bool> Field for Intervals<DOUBLES, PROTH> {
    type Vector = Interval;
    /// On IFMA, the sum of the high halves.
    type Products = Interval;

    const ROOMY: bool = DOUBLES;
    const LAZY: bool = PROTH;
    const PRODUCT_SHIFT: u32 = 0;
    const NEGATION: u64 = 0;

    fn add(self, x: Interval, y: Interval) -> Interval {
        let sum = [x[0] + y[0], x[1] + y[1]];
        assert!(!DOUBLES || size(sum) <= 1 << 53, "{sum:?} is not exact");
        sum
    }

    fn sub(self, x: Interval, [low, high]: Interval) -> Interval {
        self.add(x, [-high, -low])
    }

    fn join_digits(
        self,
        [low, high]: [Interval; 2],
        width: u32,
        radix: Root<Interval>,
    ) -> Interval {
        if PROTH {
            return self.sub(high, low.map(|low| low * (self.p >> width)));
        }
        self.add(if DOUBLES { self.mul(high, radix) } else { [0, self.p * 17 / 16] }, low)
    }

    fn lift(self, x: Interval) -> Interval {
        if DOUBLES { x } else { self.add(x, [2 * self.p; 2]) }
    }

    fn mul_centered(self, x: Interval, root: Root<Interval>) -> Interval {
        let product = self.mul(x, root);
        if DOUBLES { product } else { [-(self.p / 2), self.p / 2] }
    }

    fn mul_forward(self, x: Interval, root: Root<Interval>) -> Interval {
        self.lift(self.mul_centered(x, root))
    }

    fn reduce_forward(self, x: Interval) -> Interval {
        self.require_factor(x);
        if PROTH {
            return x;
        }
        let c = TWO_TO_50 - self.p;
        if DOUBLES { self.centered() } else { [3 * TWO_TO_50 / 2 - c, 5 * TWO_TO_50 / 2 + c - 1] }
    }

    fn mul(self, x: Interval, _: Root<Interval>) -> Interval {
        self.require_factor(x);
        self.require_quotient(size(x) * (self.p / 2));
        let most = self.p / 2 + ((size(x) * self.p) >> 55) + 2;
        if DOUBLES { [-most, most] } else { [0, self.p - 1] }
    }

    fn sub_lifted(self, x: Interval, y: Interval) -> Interval {
        self.sub(self.lift(x), y)
    }

    fn reduce_inverse(self, x: Interval) -> Interval {
        if DOUBLES { self.centered() } else { self.less_if_possible(x, 2 * self.p) }
    }

    fn narrow(self, x: Interval) -> Interval {
        if DOUBLES { self.centered() } else { self.less_if_possible(x, self.p) }
    }

    fn canonical(self, x: Interval) -> Interval {
        assert!(size(x) < self.p && (DOUBLES || x[0] >= 0), "{x:?} in {self:?}");
        [0, self.p - 1]
    }

    fn to_term(self, x: Interval) -> Interval {
        if DOUBLES { self.centered() } else { x }
    }

    fn no_products(self) -> Interval {
        [0; 2]
    }

    fn add_product(self, sum: Interval, x: Interval, y: Interval) -> Interval {
        [x, y].into_iter().for_each(|factor| self.require_factor(factor));
        let product = size(x) * size(y);
        if !DOUBLES {
            return [0, sum[1] + (product >> 52) + 1];
        }
        // The quotient must be below 2^51. Rounding 1/p, and the product or y/p, each move it by product/2^53.
        self.require_quotient(product);
        assert!(product / self.p < 1 << 51);
        let most = self.p / 2 + 2 * ((product >> 53) + 1) + 1;
        self.add(sum, [-most, most])
    }

    fn double_products(self, sum: Interval) -> Interval {
        self.add(sum, sum)
    }

    fn reduce_products(self, sum: Interval, count: usize) -> Interval {
        if DOUBLES {
            return if count > if PROTH { 4 } else { 2 } { self.centered() } else { sum };
        }
        // Montgomery's reduction, and then 2^50 = c.
        [0, TWO_TO_50 - 1 + (sum[1] + self.p) / TWO_TO_50 * (TWO_TO_50 - self.p)]
    }

    fn scale_root(self, root: Root<Interval>, _: u64) -> Root<Interval> {
        root
    }
}

/// All that a pass leaves, from inputs anywhere in `range`.
fn after<F: Field<Vector = Interval>, const RADIX: usize>(
    f: F,
    pass: fn(F, &mut [Interval; RADIX], &[Root<Interval>; RADIX]),
    range: Interval,
) -> Interval {
    let mut x = [range; RADIX];
    pass(f, &mut x, &[ROOT; RADIX]);
    hull(x)
}

impl Quad<Interval> for &[Cell<Interval>; 4] {
    fn get(self, k: usize) -> Interval {
        self[k].get()
    }

    fn set(self, k: usize, x: Interval) {
        self[k].set(x);
    }

    fn root(self, _: usize) -> Root<Interval> {
        ROOT
    }
}

/// As `after`, for the stages of a radix of 4.
fn after_stages<F: Field<Vector = Interval>, const INVERSE: bool>(
    f: F,
    range: Interval,
) -> Interval {
    let quad = [range; 4].map(Cell::new);
    (0..3).fold([range; 4], |x, stage| butterflies::stage::<F, INVERSE>(f, stage, &quad, x));
    hull(quad.map(Cell::into_inner))
}

/// All that the product or the square of polynomials with `M` such terms leaves.
fn leaf<F: Field<Vector = Interval>, const M: usize>(f: F, term: Interval) -> Interval {
    let products = [polynomial::product::<F, M, false>, polynomial::product::<F, M, true>];
    hull(products.into_iter().flat_map(|product| product(f, [term; M], [term; M], ROOT)))
}

/// All that a leaf's product on four lanes leaves.
fn in_order<F: Field<Vector = Interval>>(f: F, x: Interval, y: Interval) -> Interval {
    hull(polynomial::product_in_order::<F, 4>(f, |_| x, |_| y, ROOT))
}

/// The least interval that holds `start`, and all that `steps` make of its values.
fn closure(start: Interval, steps: impl Fn(Interval) -> Interval) -> Interval {
    let ranges = std::iter::successors(Some(start), |&range| {
        Some(hull([range, steps(range)])).filter(|&wider| wider != range)
    });
    let ranges: Vec<_> = ranges.take(100).collect();
    assert!(ranges.len() < 100, "the range keeps growing");
    ranges[ranges.len() - 1]
}

fn forward_range<F: Field<Vector = Interval>>(f: F) -> Interval {
    let joined = f.join_digits([[0, (1 << 48) - 1]; 2], 48, ROOT);
    let (lower, step) = (f.mul_forward(joined, ROOT), f.mul_centered(joined, ROOT));
    let mut weighted = [lower, lower, lower, lower, step, step, step, step];
    butterflies::forward_from_steps(f, &mut weighted, &[ROOT; 8]);
    closure(hull([f.lift(joined), lower, hull(weighted)]), |range| {
        hull([
            after(f, butterflies::forward::<F, 2>, range),
            after(f, butterflies::forward::<F, 4>, range),
            after(f, butterflies::forward::<F, 8>, range),
            after(f, butterflies::forward_from_half::<F, 4>, range),
            after(f, butterflies::forward_from_half::<F, 8>, range),
            after_stages::<F, false>(f, range),
            butterflies::left_child(f, ROOT, range, range),
        ])
    })
}

/// All that a pass or a step of a truncated transform leaves.
fn after_inverse_steps<F: Field<Vector = Interval>>(f: F, range: Interval) -> Interval {
    hull([
        after(f, butterflies::inverse::<F, 2>, range),
        after(f, butterflies::inverse::<F, 4>, range),
        after(f, butterflies::inverse::<F, 8>, range),
        after_stages::<F, true>(f, range),
        hull(butterflies::from_left_and_upper(f, ROOT, range, range)),
        butterflies::halved_left_child(f, [ROOT; 2], range, range),
        hull(butterflies::halved_pair(f, ROOT, range, range)),
    ])
}

fn inverse_range<F: Field<Vector = Interval>>(f: F, forward: Interval) -> Interval {
    // On eight lanes, a leaf of even length takes one more level first.
    let term = f.to_term(forward);
    let stepped = f.add(term, f.mul_centered(forward, ROOT));
    let even = hull([leaf::<F, 4>(f, stepped), in_order(f, term, term)]);
    let odd =
        [leaf::<F, 3>, leaf::<F, 5>, leaf::<F, 7>, leaf::<F, 9>, leaf::<F, 11>, leaf::<F, 13>];
    closure(hull([even, hull(odd.map(|leaf| leaf(f, term)))]), |range| {
        hull([
            after_inverse_steps(f, range),
            f.mul(after(f, butterflies::inverse_to_factors::<F, 4>, range), ROOT),
            f.mul(after(f, butterflies::inverse_to_factors::<F, 8>, range), ROOT),
        ])
    })
}

/// The forward and the inverse range. Garner's steps must take the latter.
fn ranges<F: Field<Vector = Interval>>(f: F) -> [Interval; 2] {
    let forward = forward_range(f);
    let inverse = inverse_range(f, forward);
    f.canonical(f.narrow(inverse));
    f.canonical(butterflies::garner_step(f, ROOT, inverse, [0, TWO_TO_50]));
    [forward, inverse]
}

#[test]
fn no_value_leaves_its_documented_range() {
    for p in [Family::Long, Family::Rooted].into_iter().flat_map(Family::primes).map(i128::from) {
        let [forward, inverse] = ranges(Intervals::<true> { p });
        assert!(size(forward) <= p * 24 / 10 && size(inverse) <= 2 * p + 4, "{p}");
        let [forward, inverse] = ranges(Intervals::<false> { p });
        assert!(forward[0] >= p / 2 && forward[1] + p / 2 < 4 * TWO_TO_50, "{p}: {forward:?}");
        assert!(inverse[0] >= 0 && inverse[1] < 2 * p, "{p}: {inverse:?}");
    }
}

/// Forward values grow with each level, so this goes through those of the longest transform.
#[test]
fn proth_primes_need_no_forward_reduction() {
    let widths = Family::Proth.digit_bits(4);
    // The leaves have four terms. A length over twice that of an operand takes its first level for nothing.
    let coefficients = 32 * MAX_LIMBS / *widths.start() as usize + 1;
    let levels = (coefficients / 4).next_power_of_two().ilog2() as usize;
    for f in Family::Proth.primes().map(|p| Intervals::<true, true> { p: p.into() }) {
        let digit = [0, (1 << widths.end()) - 1];
        let mut ranges = vec![f.join_digits([digit; 2], *widths.end(), ROOT)];
        for level in 1..=levels {
            let before = |levels| level.checked_sub(levels).map_or([0; 2], |level| ranges[level]);
            ranges.push(hull([
                after(f, butterflies::forward::<_, 2>, before(1)),
                butterflies::left_child(f, ROOT, before(1), before(1)),
                if level < 2 { [0; 2] } else { after(f, butterflies::forward::<_, 4>, before(2)) },
                if level < 2 { [0; 2] } else { after_stages::<_, false>(f, before(2)) },
                if level < 3 { [0; 2] } else { after(f, butterflies::forward::<_, 8>, before(3)) },
            ]));
            assert!(
                size(ranges[level]) <= f.p * (100 + 55 * level as i128) / 100,
                "{level}: {f:?}"
            );
        }
        // After the leaves, four lanes take a radix of 4 and eight a radix of 2.
        let (forward, term) = (ranges[levels], f.to_term(ranges[levels]));
        let on_four = hull([in_order(f, forward, term), leaf::<_, 4>(f, term)]);
        let on_eight = leaf::<_, 4>(f, f.add(term, f.mul(ranges[levels - 1], ROOT)));
        let start =
            [after_stages::<_, true>(f, on_four), after(f, butterflies::inverse::<_, 2>, on_eight)];
        let inverse = closure(hull(start), |range| after_inverse_steps(f, range));
        assert!(size(inverse) <= f.p * 21 / 10, "{f:?}");
        assert!(
            size(f.mul(inverse, ROOT)) <= f.p * 51 / 100,
            "the bound on a y of `crt::explicit`"
        );
    }
}
