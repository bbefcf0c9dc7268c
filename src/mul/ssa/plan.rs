//! From a size and the tables to the transforms of a product.
//!
//! Whatever the tables say, a ring holds its coefficients, k stays where the ring is at least half
//! used, and recursion goes only to smaller rings, and only a few levels deep.

use super::harley;
use crate::limb::{Shape, Wrap};
use crate::tuning::SsaTuning;

/// One transform: a product modulo B^limbs ± 1, in 2^k pieces, over the ring modulo B^ring_limbs + 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transform {
    /// The kind of modulus.
    pub wrap: Wrap,
    /// N/64.
    pub limbs: usize,
    /// The binary logarithm of the number of pieces, which divides N.
    pub k: u32,
    /// n/64.
    pub ring_limbs: usize,
}

impl Transform {
    /// The least n for an N of `bits` and 2^k pieces. The roots need n to be a multiple of the
    /// number of pieces over `spare_order`: 1 for a Fermat transform, doubled by √2 and doubled
    /// again for a Mersenne transform.
    pub fn ring_bits(bits: usize, k: u32, spare_order: usize) -> usize {
        (2 * (bits >> k) + k as usize).next_multiple_of(((1 << k) / spare_order).max(64))
    }

    fn spare_order(wrap: Wrap) -> usize {
        if wrap == Wrap::Fermat { 2 } else { 4 }
    }

    /// The table's k, unless half as many pieces would fit the same ring.
    fn k_for(wrap: Wrap, limbs: usize, tuning: &SsaTuning) -> u32 {
        let table = if wrap == Wrap::Fermat { &tuning.fermat } else { &tuning.mersenne };
        table.get(limbs).clamp(1, Self::max_k(wrap, limbs))
    }

    /// The largest k that is of any use.
    pub fn max_k(wrap: Wrap, limbs: usize) -> u32 {
        (4 * Self::spare_order(wrap) * 64 * limbs).ilog2() / 2
    }

    /// The limbs of which a modulus for 2^k pieces is a multiple.
    pub fn limb_step(k: u32) -> usize {
        1 << k.saturating_sub(6)
    }

    /// The limbs of which the ring is a multiple.
    fn ring_step(self) -> usize {
        Self::ring_bits(0, self.k, Self::spare_order(self.wrap)) / 64
    }

    fn new(wrap: Wrap, limbs: usize, k: u32, tuning: &SsaTuning) -> Self {
        let whole = Self {
            wrap,
            limbs,
            k,
            ring_limbs: Self::ring_bits(64 * limbs, k, Self::spare_order(wrap)) / 64,
        };
        let smaller = Self { ring_limbs: whole.ring_limbs - whole.ring_step(), ..whole };
        let pays = whole.ring_step() >= tuning.harley_threshold;
        if pays && harley::can_supply(smaller) { smaller } else { whole }
    }

    /// M, the bits of a piece.
    pub fn piece_bits(self) -> usize {
        (64 * self.limbs) >> self.k
    }

    /// The bits that a coefficient needs: 2M + k.
    pub fn coefficient_bits(self) -> usize {
        2 * self.piece_bits() + self.k as usize
    }

    /// The bits of a coefficient that the ring lacks, and Harley's trick supplies.
    pub fn harley_bits(self) -> usize {
        self.coefficient_bits().saturating_sub(64 * self.ring_limbs)
    }

    /// The largest modulus, in limbs, that the next smaller ring serves.
    fn limbs_in_smaller_ring(self) -> usize {
        let bits = (64 * (self.ring_limbs - self.ring_step().min(self.ring_limbs)))
            .saturating_sub(self.k as usize);
        ((bits / 2) << self.k) / 64
    }
}

/// A product modulo B^n ± 1: a transform, and those that form its pointwise products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModularPlan {
    levels: [Transform; 3],
    depth: usize,
}

impl ModularPlan {
    /// `limbs` must be a multiple of `Transform::limb_step(k)`, and k from 1 to `Transform::max_k`.
    pub fn new(wrap: Wrap, limbs: usize, k: u32, tuning: &SsaTuning) -> Self {
        assert!(
            limbs.is_multiple_of(Transform::limb_step(k))
                && (1..=Transform::max_k(wrap, limbs)).contains(&k)
        );
        let (mut levels, mut depth) = ([Transform::new(wrap, limbs, k, tuning); 3], 1);
        while depth < levels.len() && levels[depth - 1].ring_limbs >= tuning.modular_threshold {
            let outer = &mut levels[depth - 1];
            let k = Transform::k_for(Wrap::Fermat, outer.ring_limbs, tuning);
            let limbs = outer.ring_limbs.next_multiple_of(Transform::limb_step(k));
            let inner = Transform::new(Wrap::Fermat, limbs, k, tuning);
            if inner.ring_limbs >= outer.ring_limbs {
                break;
            }
            outer.ring_limbs = limbs;
            (levels[depth], depth) = (inner, depth + 1);
        }
        Self { levels, depth }
    }

    /// For a modulus that is given, if its length lets k come near the table's.
    pub fn for_modulus(wrap: Wrap, limbs: usize, tuning: &SsaTuning) -> Option<Self> {
        let (wanted, most) = (Transform::k_for(wrap, limbs, tuning), limbs.trailing_zeros() + 6);
        (wanted <= most + 1).then(|| Self::new(wrap, limbs, wanted.min(most), tuning))
    }

    /// The transforms, the outermost first. The last one's pointwise products go to another engine.
    pub fn levels(&self) -> &[Transform] {
        &self.levels[..self.depth]
    }

    /// The limbs in all the residues of one operand, to which time is nearly proportional.
    fn residue_limbs(&self) -> usize {
        self.levels[0].ring_limbs << self.levels[0].k
    }
}

/// From a product of this length, Granlund's trick may not take the scratch past 3.25 times it.
const LEAN_LIMBS: usize = 180_000;

/// A full product, from its residues modulo 2^(aN) + 1 and 2^N − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SsaPlan {
    /// The product's shape.
    pub shape: Shape,
    /// The long operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
    /// How many threads share it.
    pub threads: usize,
    /// Modulo 2^(aN) + 1.
    pub fermat: ModularPlan,
    /// Modulo 2^N − 1.
    pub mersenne: ModularPlan,
}

impl SsaPlan {
    /// The plan that the tables give.
    pub fn new(shape: Shape, tuning: &SsaTuning, threads: usize) -> Self {
        let a = tuning.full.get((Self::block_limbs(shape) + shape.bn) / 2);
        Self::with_a(shape, tuning, threads, a.clamp(1, SsaTuning::MAX_A) as usize, true)
    }

    /// Past 8 to 1, the overlap of blocks costs less than one long transform's memory.
    fn block_limbs(shape: Shape) -> usize {
        shape.an.div_ceil(shape.an.div_ceil((8 * shape.bn).max(1024)))
    }

    /// The one that takes least scratch. The moduli take turns in it, so a is 1; and with Granlund's
    /// trick, they would be shorter than the operands.
    pub fn leanest(shape: Shape, tuning: &SsaTuning, threads: usize) -> Self {
        Self::with_a(shape, tuning, threads, 1, false)
    }

    fn with_a(
        shape: Shape,
        tuning: &SsaTuning,
        threads: usize,
        a: usize,
        may_step_down: bool,
    ) -> Self {
        let block_limbs = Self::block_limbs(shape);
        let limbs = block_limbs + shape.bn;
        // The moduli multiply to a little under B^((a + 1)·n), hence a limb to spare.
        let least = (limbs + 1).div_ceil(a + 1);
        let ks = [
            Transform::k_for(Wrap::Fermat, a * least, tuning),
            Transform::k_for(Wrap::Mersenne, least, tuning),
        ];
        // Each thread of a pool needs several rows and columns.
        let parallel_k = if threads > 1 { 2 * threads.next_power_of_two().ilog2() + 6 } else { 1 };
        let ks = ks.map(|k| k.max(parallel_k.min(Transform::max_k(Wrap::Fermat, least) - 2)));
        let step = Transform::limb_step(ks[0].max(ks[1]));
        let with = |n: usize| Self {
            shape,
            block_limbs,
            threads,
            fermat: ModularPlan::new(
                Wrap::Fermat,
                a * n,
                ks[0].min(Transform::max_k(Wrap::Fermat, a * n)),
                tuning,
            ),
            mersenne: ModularPlan::new(
                Wrap::Mersenne,
                n,
                ks[1].min(Transform::max_k(Wrap::Mersenne, n)),
                tuning,
            ),
        };
        let whole = with(least.next_multiple_of(step));

        // Granlund's trick: step down to a smaller ring, and leave the rest to a low product.
        let smaller = [
            whole.fermat.levels[0].limbs_in_smaller_ring() / a,
            whole.mersenne.levels[0].limbs_in_smaller_ring(),
        ];
        let near = smaller
            .into_iter()
            .map(|n| n / step * step)
            .filter(|&n| may_step_down && n > 0 && n * (a + 1) >= limbs - limbs / 16);
        let cost = |plan: &Self| {
            let low_product = plan.low_limbs().saturating_mul(tuning.granlund_threshold);
            low_product.saturating_add(plan.fermat.residue_limbs() + plan.mersenne.residue_limbs())
        };
        // A modulus shorter than the operands needs room for their residues too. The bulk leaves
        // out a fifth of the product or so, and GMP takes 3.3 in all.
        let is_lean = |plan: &Self| {
            let need = |modular: &ModularPlan| {
                modular.levels[0].bulk_limbs(Shape { an: block_limbs, ..shape }, threads)
            };
            let most = |plan: &Self| need(&plan.fermat).max(need(&plan.mersenne));
            most(plan) <= most(&whole).max(limbs.max(LEAN_LIMBS) * 31 / 10)
        };
        near.map(with)
            .filter(is_lean)
            .fold(whole, |best, plan| if cost(&plan) < cost(&best) { plan } else { best })
    }

    /// The limbs that one block's product shares with the next.
    pub(super) fn overlap_limbs(&self) -> usize {
        if self.block_limbs < self.shape.an { self.shape.bn } else { 0 }
    }

    /// The ratio of the two moduli's lengths.
    pub fn a(&self) -> usize {
        self.fermat.levels[0].limbs / self.mersenne.levels[0].limbs
    }

    /// The limbs of the product that the two moduli lack, and Granlund's trick supplies.
    pub fn low_limbs(&self) -> usize {
        let covered = self.fermat.levels[0].limbs + self.mersenne.levels[0].limbs;
        (self.block_limbs + self.shape.bn + 1).saturating_sub(covered)
    }
}
