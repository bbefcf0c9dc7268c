//! The crossovers between methods.

use crate::arch::Isa;
use crate::limb::{Crossover, Shape};
use crate::toom::Thresholds;

/// The crossovers for products, or for squares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// Among the splitting methods.
    pub toom: Thresholds,
    /// To the number-theoretic transform.
    pub ntt: Crossover,
}

/// All the crossovers. Any values give the right products.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Params {
    /// For products of two numbers.
    pub mul: Tuning,
    /// For squares.
    pub sqr: Tuning,
}

impl Params {
    /// As measured on Zen 4.
    pub fn built_in(isa: Isa) -> Self {
        let tuning =
            |vector: [usize; 2], [toom22, toom33, toom44]: [usize; 3], ntt: [usize; 2]| Tuning {
                toom: Thresholds {
                    vector: Crossover { balanced: vector[0], unbalanced: vector[1] },
                    toom22,
                    toom33,
                    toom44,
                    toom32: toom33,
                    toom42: toom33,
                },
                ntt: Crossover { balanced: ntt[0], unbalanced: ntt[1] },
            };
        match isa {
            Isa::Avx512 => Self {
                mul: tuning([12, 4], [100, 900, 2000], [310, 85]),
                sqr: tuning([16, 0], [160, 900, 2000], [420, 0]),
            },
            _ => Self {
                mul: tuning([0, 0], [26, 200, 500], [170, 55]),
                sqr: tuning([0, 0], [33, 200, 500], [220, 0]),
            },
        }
    }

    /// The crossovers that apply to a shape.
    #[inline]
    pub fn tuning(&self, shape: Shape) -> &Tuning {
        if shape.square { &self.sqr } else { &self.mul }
    }
}
