//! Seeded property tests. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` explore further.

use crate::harness::{check, check_plan, cpus, vector_cpus};
use crate::oracle::{self, digits, integer};
use crate::{gcds, patterns, quotients, radix, square_roots};
use fastmpn::internals::{
    Context, Crossover, Engine, NttPlan, Operands, Plan, Thresholds, plan_product,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded() -> ProptestConfig {
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    match config.rng_seed {
        RngSeed::Random => ProptestConfig { rng_seed: RngSeed::Fixed(0x006d_706e), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// An operand by its recipe, which prints and shrinks better than its limbs.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    len: usize,
    seed: u64,
}

impl Number {
    pub fn limbs(self) -> Vec<u64> {
        match self.seed % 5 {
            0 => patterns::ones(self.len),
            1 | 2 => patterns::runs(self.len, self.seed),
            _ => patterns::random(self.len, self.seed),
        }
    }
}

/// Up to 2^bits limbs, with each octave as likely as the next.
pub fn number(bits: u32) -> impl Strategy<Value = Number> {
    (3..=bits)
        .prop_flat_map(|bits| (1..=1usize << bits, any::<u64>()))
        .prop_map(|(len, seed)| Number { len, seed })
}

fn thresholds() -> impl Strategy<Value = Thresholds> {
    proptest::array::uniform(prop_oneof![4 => 0..60usize, 1 => Just(usize::MAX)]).prop_map(
        |[balanced, unbalanced, toom22, scalar_toom22, toom33, toom44, toom32, toom42]| {
            Thresholds {
                vector: Crossover { balanced, unbalanced },
                toom22,
                scalar_toom22,
                toom33,
                toom44,
                toom32,
                toom42,
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn products_and_squares(a in number(14), b in number(13)) {
        let (a, b) = (a.limbs(), b.limbs());
        check(&a, &b);
        check(&b, &b);
    }

    #[test]
    fn gcds_with_a_common_factor(a in number(9), b in number(9), factor in number(7)) {
        let [a, b, factor] = [a, b, factor].map(|x| integer(&x.limbs()) + 1);
        gcds::check(&gcds::contexts(), &(a * &factor), &(b * &factor));
    }

    #[test]
    fn quotients_roots_and_digits(a in number(10), b in number(10), r in number(10), base in 2..=256usize) {
        let [a, b, r] = [a, b, r].map(|x| integer(&x.limbs()) + 1);
        let n = a * &b + r;
        quotients::check(&quotients::contexts(), &digits(&n), &digits(&b));
        square_roots::check(&square_roots::contexts(), &digits(&n));
        radix::check(&square_roots::contexts(), &n, base);
    }

    #[test]
    fn toom_under_any_thresholds(a in number(11), quarters in 4..14usize, thresholds in thresholds()) {
        let (a, b) = (a.limbs(), Number { len: (4 * a.len).div_ceil(quarters), seed: a.seed / 5 }.limbs());
        for cpu in cpus() {
            let mut context = Context { engine: Engine::Toom, ..Context::new(cpu) };
            (context.params.mul.toom, context.params.sqr.toom) = (thresholds, thresholds);
            for b in [&a, &b] {
                let operands = Operands::new(&a, b);
                check_plan(&context, &plan_product(&context, operands.shape()), operands, &oracle::product(&a, b));
            }
        }
    }

    #[test]
    fn transforms_that_the_planner_passes_over(a in number(15), b in number(12)) {
        let (a, b) = (a.limbs(), b.limbs());
        let (operands, expected) = (Operands::new(&a, &b), oracle::product(&a, &b));
        for cpu in vector_cpus() {
            for plan in NttPlan::candidates(operands.shape(), cpu.isa(), 1 + a.len() % 3) {
                check_plan(&Context::new(cpu), &Plan::Ntt(plan), operands, &expected);
            }
        }
    }
}
