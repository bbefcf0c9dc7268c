//! When a convolution is sure to round to the right integers. docs/exactness.md derives it.
//!
//! Every digit of the result is within ‖x‖·‖y‖·κ·ε of the truth, for ε = 2^−53, where the norms
//! are those of the weighted digits. Here κ is counted in hundredths.

use super::Dwt;
use super::dwt::can_be_long;
use super::kernels::odd::outer_factor;
use super::kernels::roots::NEAR_NODES;
use crate::arch::Isa;
use crate::limb::Wrap;
use crate::transform::Term;

const ADDITION: u64 = 100;
const PRODUCT: u64 = 200;
/// A root from the table: half an ε in each part.
const ROOT: u64 = 71;
const TWIDDLE: u64 = PRODUCT + ROOT;
/// What a root past the table has more: half an ε from a factor near 1, and a rounding.
const FAR_ROOT: u64 = 151;
/// By the odd factor: going forward, and coming back.
const ODD: [[u64; 2]; 5] = [[0, 0], [483, 525], [720, 666], [1000, 808], [1237, 1321]];
/// Two powers of two within 2.5ε each, one from a table, their products, and its use.
const WEIGHT: u64 = 900;
/// The result's weight has two of those as reciprocals.
const RECIPROCALS: u64 = 200;
/// One power of two, and its use.
const SIMPLE_WEIGHT: u64 = 350;
/// The reciprocal of the gain, and its use.
const SCALE: u64 = 200;

/// What κ is counted in.
const UNIT: f64 = f64::EPSILON / 2.0 / 100.0;

/// From this κ on, every value that the bound admits is below 2^46, and so can be summed in sixteenths.
const SIXTEENTHS_FACTOR: u64 = 12_400;

impl Dwt {
    /// The DWTs in which a product of ordinary operands is proven exact, with `sums` of them added
    /// together in one factor. Once one is, each longer one has gained far more than it loses.
    pub fn proven(wrap: Wrap, bits: usize, sums: usize, isa: Isa) -> impl Iterator<Item = Self> {
        Self::candidates(wrap, bits, isa)
            .skip_while(move |dwt| !dwt.admits_ordinary(dwt.digits(), dwt.digits() * sums * sums))
    }

    /// The shortest with digits of one width, modulo 2^q + 1 for some q of at least `bits`.
    pub fn at_least(bits: usize, isa: Isa) -> Option<Self> {
        let widened = |dwt: Self| Self { bits: bits.next_multiple_of(dwt.digits()), ..dwt };
        Self::candidates(Wrap::Fermat, bits, isa)
            .map(widened)
            .find(|dwt| dwt.admits_ordinary(dwt.digits(), dwt.digits()))
    }

    /// κ.
    pub fn error_factor(self) -> u64 {
        let (part, leaf) = (self.inner(), self.leaf_points());
        let odd = |[forward, back]: [u64; 2]| 2 * forward + back;
        let outer = match outer_factor(self.points) {
            1 => 0,
            factor => odd(ODD[factor / 2]) + 3 * TWIDDLE,
        };
        // The last part of a cyclic convolution has one level more than its share.
        let levels =
            u64::from(self.gain().trailing_zeros()) + u64::from(self.wrap == Wrap::Mersenne);
        // Four lanes take a radix of 4, but for one pass. Eight have up to two twiddles for three
        // levels, since their last pass has more than one.
        let twiddles =
            |levels: u64| if leaf > 1 { levels.div_ceil(2) } else { (2 * levels).div_ceil(3) };
        let past = levels.saturating_sub(NEAR_NODES.ilog2().into());
        let far = past.min(twiddles(past + 1));
        let (product, eighths) = match leaf {
            1 => (PRODUCT, 0),
            _ => (leaf as u64 * PRODUCT + TWIDDLE + past.min(1) * FAR_ROOT, self.odd_eighths()),
        };
        let twiddles = twiddles(levels) + u64::from(part.top().is_twisted) + eighths;
        // One more addition going forward allows a factor to be the difference of two spectra.
        let plain = 3 * (levels * ADDITION + twiddles * TWIDDLE + far * FAR_ROOT)
            + odd(ODD[part.odd_factor() / 2])
            + outer
            + product
            + SCALE
            + ADDITION;
        match self.uniform_bits() {
            Some(_) => plain,
            // The least keeps every value below 2^46, as `digits::sums` needs.
            None => (plain + 3 * WEIGHT + RECIPROCALS).max(11_200),
        }
    }

    /// The eighths of a turn in its odd passes, if it could be taken in halves. The count of
    /// twiddles for eight lanes has room for them.
    fn odd_eighths(self) -> u64 {
        let has_halves = self.wrap == Wrap::Mersenne
            && can_be_long(self.points)
            && self.uniform_bits().is_some();
        if has_halves { self.top().passes() } else { 0 }
    }

    /// How far a digit of the result can be from the truth, given the operands' sums of squares.
    /// The last factor covers the terms of higher order, and the rounding of this very sum.
    pub fn error_bound(self, squared_norms: [f64; 2]) -> f64 {
        (squared_norms[0] * squared_norms[1]).sqrt() * self.error_factor() as f64 * UNIT * 1.0001
    }

    /// As `error_bound` for a sum of k products, each of which meets up to k − 1 more additions.
    pub fn sum_error_bound(self, terms: &[Term]) -> f64 {
        let norms: f64 = terms.iter().map(|[x, y]| (x.squared_norm * y.squared_norm).sqrt()).sum();
        norms * (self.error_factor() + (terms.len() as u64 - 1) * ADDITION) as f64 * UNIT * 1.0001
    }

    /// No operand's sum of squares is more. A weighted digit is at most 2^(q/N + f)/2 in size, for the
    /// next one's fraction f. Those are evenly spaced from 0, so the mean of 4^f is under 2.17.
    pub fn greatest_squared_norm(self) -> f64 {
        let (whole, part) = (2 * self.bits / self.digits(), 2 * self.bits % self.digits());
        // 2^f is at most 1 + f.
        (self.digits() + part) as f64 * (1u64 << whole) as f64 * (2.17 / 4.0)
            + self.rounding_squared_norm()
    }

    /// What the sum may gain when the first digit gains or loses 1.
    pub(super) fn rounding_squared_norm(self) -> f64 {
        (2u64 << self.bits.div_ceil(self.digits())) as f64
    }

    /// What the bound on the digits' errors must be below, in 32nds. The tests of `digits::join` make sure of the rest.
    fn limit(self) -> u64 {
        if self.uniform_bits().is_some() && self.error_factor() >= SIXTEENTHS_FACTOR {
            31
        } else {
            28
        }
    }

    /// What the bound on the digits' errors must be below.
    pub fn greatest_error(self) -> f64 {
        self.limit() as f64 / 32.0
    }

    /// Whether a result with this bound on its errors is exact, if it is joined.
    #[inline]
    pub(super) fn admits_error(self, bound: f64) -> bool {
        // Most are under either limit, which spares finding κ again.
        bound < 7.0 / 8.0 || bound < self.greatest_error()
    }

    /// As `admits_error` for a product of operands with so many limbs and such sums of squares, unless it is likely
    /// to fail the test in sixteenths. It is if both have larger digits than random numbers: they then have a
    /// short period as a rule, and their round-off errors add up in step.
    #[inline]
    pub(super) fn is_worth_trying(self, bound: f64, operands: [(usize, f64); 2]) -> bool {
        let looks_random = |(limbs, squared_norm): (usize, f64)| {
            let digits = (64 * limbs / self.width()).min(self.digits());
            squared_norm < digits as f64 * (1u64 << (2 * self.width())) as f64 * (1.05 / 12.0)
        };
        bound < 7.0 / 8.0 || self.admits_error(bound) && operands.into_iter().any(looks_random)
    }

    /// Whether the product of operands with these sums of squares is exact, if it is joined.
    pub fn admits(self, squared_norms: [f64; 2]) -> bool {
        self.admits_error(self.error_bound(squared_norms))
    }

    /// The greatest sum of squares that four operands may each have, for a sum of two products
    /// under weights from a table. Its addition takes the place of the difference's. No κ counts
    /// as under 64, which keeps that sum below 2^46.
    pub(super) fn squared_norm_limit_of_two_products(self) -> u64 {
        (1 << 51) / (self.error_factor() + 3 * SIMPLE_WEIGHT).max(6400) * 99
    }

    /// Whether operands with so many random digits will all but surely be admitted.
    pub(super) fn admits_ordinary(self, first: usize, second: usize) -> bool {
        // A digit's mean square is 4^width/12, and a weight's 2.17. In 64ths, 2^f is at most 1 + f.
        let sixty_fourths = (128 * self.bits).div_ceil(self.digits());
        let weight = if self.uniform_bits().is_some() { 100 } else { 217 };
        // Sums of a few hundred squares stray further from their mean.
        let margin = match first.min(second) {
            ..4000 => 116,
            4000..300_000 => 105,
            _ => 101,
        };
        let factor =
            u128::from(self.error_factor() * weight * margin * (64 + sixty_fourths as u64 % 64));
        let limit =
            u128::from(12 * 64 * 1_000_000 / 16 * self.limit()) << (52 - sixty_fourths / 64);
        (factor * factor).saturating_mul(first as u128 * second as u128)
            < limit.saturating_mul(limit)
    }
}
