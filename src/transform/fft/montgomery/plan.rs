//! The length and the digit width for a modulus. Integer arithmetic only, as in `Dwt`.

use crate::arch::{Cpu, Isa};
use crate::limb::Wrap;
use crate::transform::fft::Dwt;
use crate::transform::fft::dwt::{MAX_DIGIT_BITS, lengths_in};
use crate::transform::fft::kernels::leaves::tile_points;
use crate::transform::fft::plan::cost::Costs;

/// With narrower digits, a carry could reach further than `carry` looks back.
const MIN_DIGIT_BITS: usize = 16;
/// No longer transform admits those.
const MAX_POINTS: usize = 8192;
/// R is at least 8·m, so that a product is no greater in size than m.
const SPARE_BITS: usize = 3;

/// How Montgomery's products are laid out for the complex transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MontgomeryPlan {
    /// The ring modulo R, whose digits have one width.
    pub dwt: Dwt,
}

impl MontgomeryPlan {
    /// The cheapest for a modulus of so many bits in which ordinary residues are proven exact.
    pub fn new(modulus_bits: usize, cpu: Cpu) -> Option<Self> {
        if cpu.isa() == Isa::Portable {
            return None;
        }
        let (bits, costs) = (modulus_bits + SPARE_BITS, Costs::of(cpu.isa()));
        lengths_in(tile_points(cpu.isa().lanes()), bits.div_ceil(2 * MAX_DIGIT_BITS))
            .take_while(|&points| points <= MAX_POINTS)
            .filter(|&points| costs.is_worthwhile(points, |_| true))
            .map(|points| Self { dwt: Dwt { wrap: Wrap::Fermat, bits, points, isa: cpu.isa() } })
            .map(|plan| plan.with_width(bits.div_ceil(plan.dwt.digits()).max(MIN_DIGIT_BITS)))
            .find(|plan| plan.admits_ordinary())
    }

    fn with_width(self, width: usize) -> Self {
        Self { dwt: Dwt { bits: self.dwt.digits() * width, ..self.dwt } }
    }

    /// A plan of this length with room for residues that are `scale` times the modulus, if it has any.
    pub fn for_scale(self, modulus_bits: usize, scale: u64) -> Option<Self> {
        let bits = modulus_bits + SPARE_BITS + 2 * (1 + (scale - 1).ilog2() as usize);
        let plan = self.with_width(bits.div_ceil(self.dwt.digits()).max(self.dwt.width()));
        (scale <= 1 << MIN_DIGIT_BITS && plan.admits_ordinary()).then_some(plan)
    }

    /// A plan of this length with a bit more in each digit, if it has room. The two values of R are coprime.
    pub fn widened(self) -> Option<Self> {
        Some(self.with_width(self.dwt.width() + 1)).filter(|plan| plan.admits_ordinary())
    }

    /// The greatest sum of squares, of any weighted digits, with which every convolution is exact.
    pub fn squared_norm_limit(self) -> u64 {
        self.dwt.squared_norm_limit_of_two_products()
    }

    /// A digit's mean square is 4^width/12, and a weight's 2.17. A power takes very many products,
    /// so there is room for six standard deviations.
    fn admits_ordinary(self) -> bool {
        let digits = self.dwt.digits() as u128;
        let mean = ((217 * digits) << (2 * self.dwt.width())) / 1200;
        mean + 6 * mean / digits.isqrt() < self.squared_norm_limit().into()
    }

    /// The k of R = 2^k + 1.
    pub fn radix_bits(self) -> usize {
        self.dwt.bits
    }

    /// The limbs of a residue.
    pub fn residue_limbs(self) -> usize {
        2 * self.dwt.signal_limbs()
    }
}
