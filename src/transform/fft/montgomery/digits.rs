//! Between limbs and digits, which happens only at the two ends of a power.

use super::MontgomeryPlan;
use crate::transform::fft::Signal;

/// Limbs, times 2 to some power. Modulo R, the power of the ring's own bits is −1.
pub type Term<'a> = (&'a [u64], usize);

impl MontgomeryPlan {
    /// Where a signal holds each digit, in order.
    fn places(self, lanes: usize) -> impl Iterator<Item = usize> + Clone {
        let real = move |point: usize| point + (point & !(lanes - 1));
        let points = 0..self.dwt.points;
        points.clone().map(real).chain(points.map(move |point| real(point) + lanes))
    }

    /// Adds a term to digits modulo R, and leaves them to be carried.
    pub(super) fn add(self, lanes: usize, digits: &mut Signal, (limbs, shift): Term) {
        let (width, places) = (self.dwt.width(), self.places(lanes));
        let signed = |sign: f64| places.clone().map(move |place| (place, sign));
        let mut places = signed(1.0).chain(signed(-1.0)).cycle().skip(shift / width);
        let (mut pending, mut count) = (0u128, shift % width);
        for &limb in limbs.iter().chain(&[0]) {
            (pending, count) = (pending | u128::from(limb) << count, count + 64);
            while count >= width {
                let (place, sign) = places.next().expect("they go round");
                let digit = f64::from(pending as u32 & ((1 << width) - 1));
                digits[place] = (f64::from_bits(digits[place]) + sign * digit).to_bits();
                (pending, count) = (pending >> width, count - width);
            }
        }
    }

    /// r = the low limbs of the digits' value, in two's complement.
    pub(super) fn join(self, lanes: usize, r: &mut [u64], digits: &Signal) {
        let mut digits = self.places(lanes).map(|place| f64::from_bits(digits[place]) as i64);
        let (mut pending, mut count) = (0i128, 0);
        for limb in r {
            while count < 64 {
                pending += i128::from(digits.next().unwrap_or(0)) << count;
                count += self.dwt.width();
            }
            (*limb, pending, count) = (pending as u64, pending >> 64, count - 64);
        }
    }
}
