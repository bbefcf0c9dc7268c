//! Where the coefficients of a row start.

use super::WeightedPlan;

/// Walks over pieces that share some bits as evenly as they can.
#[derive(Clone, Copy)]
pub struct Cuts {
    /// The bit at which the piece in hand starts.
    pub bit: usize,
    /// What rounding up added to `bit`, in units of 1/period.
    pub excess: usize,
    /// The mean width is `narrow` + `fraction`/period.
    pub narrow: u32,
    pub fraction: usize,
    pub period: usize,
}

impl Cuts {
    /// From a column on.
    pub fn at(plan: &WeightedPlan, column: usize) -> Self {
        let period = plan.period();
        let bits = plan.bits / (plan.len() / period);
        let bit = (bits * column).div_ceil(period);
        Self {
            bit,
            excess: bit * period - bits * column,
            narrow: (bits / period) as u32,
            fraction: bits % period,
            period,
        }
    }

    /// Moves on a piece, and returns the width of the one that it leaves.
    #[inline(always)]
    pub fn advance(&mut self) -> u32 {
        let is_wide = self.excess < self.fraction;
        let width = self.narrow + u32::from(is_wide);
        self.excess = self.excess + if is_wide { self.period } else { 0 } - self.fraction;
        self.bit += width as usize;
        width
    }
}
