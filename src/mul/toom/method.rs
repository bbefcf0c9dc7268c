//! Chooses the step that a shape takes, and bounds the scratch of all the steps below it.

use crate::arch::{Cpu, TINY};
use crate::limb::Shape;
use crate::tuning::Thresholds;

/// Lengths that differ by no more than this are nearly equal.
pub const NEARLY: usize = 4;

/// One step of a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every limb by every limb.
    Schoolbook {
        /// Whether on vectors of digits.
        vector: bool,
    },
    /// Three products of half the size.
    Karatsuba,
    /// Toom–Cook, with the operands cut into so many pieces.
    Split([usize; 2]),
    /// The long operand in blocks, each times the short one.
    Blocks {
        /// The length of a block.
        limbs: usize,
    },
}

impl Thresholds {
    /// Every method that it returns leads to strictly smaller products.
    #[inline(always)]
    pub fn choose(&self, cpu: Cpu, shape: Shape) -> Method {
        let vector = cpu.kernels().vector.is_some() && self.wants_vectors(shape);
        let splits_early =
            !vector && shape.an <= shape.bn + NEARLY && shape.bn >= self.scalar_toom22;
        let splits = splits_early || shape.bn >= self.toom22.min(cpu.schoolbook_limit(vector));
        if shape.bn <= TINY || !splits {
            return Method::Schoolbook { vector };
        }
        // The commonest case needs no division.
        if shape.bn + 1 >= shape.an && shape.bn < self.toom33.min(self.toom44) {
            return Method::Karatsuba;
        }
        self.choose_split(shape)
    }

    /// Only the thin kernels make vectors pay for a few limbs. Tiny shapes do not take those, and one or
    /// two limbs have scalar kernels that are much quicker to start.
    #[inline(always)]
    fn wants_vectors(&self, shape: Shape) -> bool {
        let too_short = if shape.bn <= 2 { 3 * TINY } else { TINY };
        self.vector.is_passed_by(shape)
            && (shape.an > too_short || shape.bn >= self.vector.balanced)
    }

    #[inline(never)]
    fn choose_split(&self, shape @ Shape { an, bn, .. }: Shape) -> Method {
        let candidates = match 4 * an / bn {
            ..5 => &[(self.toom44, [4, 4]), (self.toom33, [3, 3])][..],
            5..7 => &[(self.toom32, [3, 2])],
            7..10 => &[(self.toom42, [4, 2])],
            _ => &[],
        };
        let applies = |&&(from, [ka, kb]): &&(usize, [usize; 2])| {
            let n = Method::piece_limbs([ka, kb], shape);
            bn >= from && an > (ka - 1) * n && bn > (kb - 1) * n
        };
        if let Some(&(_, pieces)) = candidates.iter().find(applies) {
            Method::Split(pieces)
        } else if bn > an.div_ceil(2) {
            Method::Karatsuba
        } else if bn >= self.toom42 {
            Method::Blocks { limbs: an.div_ceil(an.div_ceil(2 * bn).max(2)) }
        } else {
            // Karatsuba takes hardly less time over a block that is a little shorter.
            Method::Blocks { limbs: bn }
        }
    }
}

impl Method {
    /// The length of every piece but each operand's last.
    pub fn piece_limbs([ka, kb]: [usize; 2], shape: Shape) -> usize {
        shape.an.div_ceil(ka).max(shape.bn.div_ceil(kb))
    }

    /// Limbs of scratch for this step and all below it.
    ///
    /// A split holds at most 3.75·an + 30 limbs while its products, of at most 0.4·an + 2 limbs, run,
    /// and less as bn falls. Karatsuba holds an + 1 beside products of an/2 + 1, and blocks hold bn
    /// beside products of at most 2·bn.
    #[inline]
    pub fn scratch_limbs(self, shape: Shape) -> usize {
        match self {
            Self::Schoolbook { .. } => 0,
            _ => (7 * shape.an).min(4 * shape.limbs()).min(16 * shape.bn) + 256,
        }
    }
}
