//! Where the coefficients of a row start, or the rows themselves.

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
    /// At piece `index`, where `period` pieces take `bits`.
    fn new(bits: usize, period: usize, index: usize) -> Self {
        let bit = (bits * index).div_ceil(period);
        Self {
            bit,
            excess: bit * period - bits * index,
            narrow: (bits / period) as u32,
            fraction: bits % period,
            period,
        }
    }

    /// Along a row, from a column on.
    pub fn at(plan: &WeightedPlan, column: usize) -> Self {
        let period = plan.period();
        Self::new(plan.bits / (plan.len() / period), period, column)
    }

    /// Down the rows.
    pub fn of_rows(plan: &WeightedPlan) -> Self {
        let twos = plan.bits.trailing_zeros().min(plan.rows.trailing_zeros());
        Self::new(plan.bits >> twos, plan.rows >> twos, 0)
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
