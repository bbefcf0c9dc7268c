//! Schönhage–Strassen from the inside: its ring, its modular products and its plans.

use crate::fft::{sizes, worst_digits};
use crate::harness::{JUNK, assert_same_limbs, check_plan, cpus, vector_cpus};
use crate::oracle::{self, integer};
use crate::patterns::{ones, random, runs};
use crate::wrapped::{least, modulus};
use fastmpn::internals::*;
use rug::Integer;
use rug::ops::RemRounding;

fn power(bits: usize) -> Integer {
    Integer::from(1) << bits
}

/// 0, 2^n − 1 and 2^n, their neighbours, and the other forms that a semi-normalised residue takes.
fn residues(limbs: usize) -> Vec<Vec<u64>> {
    let n = 64 * limbs;
    let edges = [0, 1, 2]
        .map(Integer::from)
        .into_iter()
        .chain([-2, -1, 0, 1, 2].map(|offset| power(n) + offset));
    let others = [
        power(n + 1) - 1,
        power(n / 2),
        power(n - 1),
        integer(&random(limbs, 1)),
        integer(&runs(limbs, 2)) + power(n),
    ];
    edges.chain(others).map(|x| oracle::limbs(&x, limbs + 1)).collect()
}

fn rings() -> impl Iterator<Item = Ring> {
    cpus().flat_map(|cpu| [1, 2, 3, 7, 8, 13, 24, 300].map(|limbs| Ring { cpu, limbs }))
}

#[track_caller]
fn assert_residue(ring: Ring, found: &[u64], expected: Integer) {
    let modulus = modulus(Wrap::Fermat, ring.limbs);
    assert!(found[ring.limbs] <= 1, "not semi-normalised");
    assert_eq!(
        integer(found) % &modulus,
        expected.rem_euc(&modulus),
        "{:?}, {} limbs",
        ring.cpu,
        ring.limbs
    );
}

#[test]
fn butterflies_and_scaling_at_the_edges_of_the_ring() {
    for ring in rings() {
        let (n, values) = (ring.bits(), residues(ring.limbs));
        let near = |exponent: usize| {
            [0, 1, 2, 4 * n - 1, 4 * n - 2].map(|offset| (exponent + offset) % (4 * n))
        };
        for exponent in [0, 126, 128, 1024, n / 3, n, 2 * n, 3 * n + 254].into_iter().flat_map(near)
        {
            let root = (power(3 * n / 4) - power(n / 4))
                .pow_mod(&exponent.into(), &modulus(Wrap::Fermat, ring.limbs))
                .unwrap();
            for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
                let mut buffers = [x.clone(), y.clone(), vec![JUNK; x.len()], vec![JUNK; x.len()]];
                let [mut sum, mut diff, traded, temporary] =
                    buffers.each_mut().map(|buffer| &mut buffer[..]);
                let mut spare = Spare { traded, temporary };
                ring.butterfly(&mut sum, &mut diff, exponent, &mut spare);
                assert_residue(ring, sum, integer(x) + integer(y) * &root);
                assert_residue(ring, diff, integer(x) - integer(y) * &root);
                if x == y {
                    sum.copy_from_slice(x);
                    ring.scale(&mut sum, exponent, &mut spare);
                    assert_residue(ring, sum, integer(x) * &root);
                }
            }
        }
    }
}

#[test]
fn products_and_reductions_at_the_edges_of_the_ring() {
    fn by_gmp<'s>(x: &[u64], y: &[u64], scratch: &'s mut [u64]) -> &'s [u64] {
        scratch.copy_from_slice(&oracle::product(x, y));
        scratch
    }
    for ring in rings() {
        let (values, mut scratch) = (residues(ring.limbs), vec![JUNK; 2 * ring.limbs]);
        for x in &values {
            for y in values.iter().map(Some).chain([None]) {
                let mut product = x.clone();
                ring.mul(&mut product, y.cloned().as_deref_mut(), &mut scratch, by_gmp);
                assert_residue(ring, &product, integer(x) * integer(y.unwrap_or(x)));
            }
            for (wrap, long) in [Wrap::Fermat, Wrap::Mersenne]
                .into_iter()
                .flat_map(|wrap| [(wrap, x.clone()), (wrap, x.repeat(5))])
            {
                let mut residue = vec![JUNK; ring.limbs];
                let top = wrap.reduce(Workers::alone(ring.cpu), &mut residue, &long);
                assert_eq!(
                    integer(&least(wrap, &residue, top)),
                    integer(&long) % modulus(wrap, ring.limbs)
                );
            }
        }
    }
}

fn check_modular(context: &Context, plan: ModularPlan, a: &[u64], b: &[u64]) {
    let (Transform { wrap, limbs, .. }, operands) = (plan.levels()[0], Operands::new(a, b));
    let expected = oracle::limbs(&(integer(a) * integer(b) % modulus(wrap, limbs)), limbs + 1);
    with_ssa(context, 1, |ssa| {
        let mut scratch = vec![JUNK; ssa.modular_scratch(plan.levels(), operands.shape())];
        assert_same_limbs(
            ssa.mul_modular(plan.levels(), operands, &mut scratch),
            &expected,
            (context.cpu, plan),
        );
    });
}

/// Every k, which brings in √2 at the largest; with and without Harley's trick; and each way to
/// form the pointwise products. All ones gives the largest coefficients of either sign.
#[test]
fn modular_products_with_every_k() {
    let mut seen = [false; 2];
    for (cpu, wrap) in cpus().flat_map(|cpu| [(cpu, Wrap::Fermat), (cpu, Wrap::Mersenne)]) {
        for [harley, modular] in [[0, usize::MAX], [usize::MAX, 4]] {
            let mut context = Context::new(cpu);
            let ssa = &mut context.params.mul.ssa;
            [ssa.harley_threshold, ssa.modular_threshold] = [harley, modular];
            for limbs in [1, 3, 16, 63, 256, 1000] {
                for k in 1..=Transform::max_k(wrap, limbs) {
                    let limbs = limbs.next_multiple_of(Transform::limb_step(k));
                    let plan = ModularPlan::new(wrap, limbs, k, context.ssa_tuning(false));
                    let top = plan.levels()[0];
                    let has = [top.harley_bits() > 0, plan.levels().len() == 3];
                    seen = std::array::from_fn(|i| seen[i] || has[i]);
                    let minus_one = oracle::limbs(&power(64 * limbs), limbs + 1);
                    let values = [
                        ones(limbs),
                        random(limbs, 3),
                        minus_one,
                        runs(3 * limbs + 1, 4),
                        vec![0],
                        vec![1],
                    ];
                    for (i, a) in values.iter().enumerate() {
                        check_modular(&context, plan, a, a);
                        values[..=i]
                            .iter()
                            .take(3)
                            .for_each(|b| check_modular(&context, plan, a, &b.clone()));
                    }
                }
            }
        }
    }
    assert_eq!(seen, [true, true]);
}

/// A power of two whose square is −1, and digits that are over the bound at some sizes.
#[test]
fn pointwise_products_take_the_complex_transform_or_else_a_full_product() {
    for context in vector_cpus().map(Context::new) {
        let mut refused = 0;
        for n in sizes(400, 2500) {
            let ring = pointwise_dwt(&context, Shape::square(n)).unwrap();
            let is_wrapped = |a: &[u64], b: &[u64]| {
                with_ssa(&context, 1, |ssa| {
                    let operands = Operands::new(a, b);
                    let mut scratch = vec![JUNK; ssa.outright_scratch(operands.shape())];
                    let found = ssa.mul_outright(operands, &mut scratch);
                    let (product, modulus) = (integer(a) * integer(b), modulus(Wrap::Fermat, n));
                    assert!(integer(found).is_congruent(&product, &modulus), "{ring:?}");
                    found.len() == n + 1
                })
            };
            let (a, root) = (random(n, 1), oracle::limbs(&power(32 * n), n));
            assert!(is_wrapped(&a, &a) && is_wrapped(&a, &random(n, 2)), "{ring:?}");
            assert!(is_wrapped(&root, &root), "{ring:?}");
            let worst = &worst_digits(ring, &[1])[..n];
            refused += usize::from(!is_wrapped(worst, worst));
        }
        assert!(refused > 0);
    }
}

#[test]
fn full_products_with_every_a_and_granlunds_trick() {
    for (cpu, a) in cpus().flat_map(|cpu| (1..=SsaTuning::MAX_A).map(move |a| (cpu, a))) {
        let mut context = Context { engine: Engine::Ssa, ..Context::new(cpu) };
        for square in [false, true] {
            let ssa = &mut context.params.tuning_mut(square).ssa;
            (ssa.full, ssa.granlund_threshold) = (Table::from(vec![(1, a)]), 0);
            (ssa.fermat, ssa.mersenne) = (Table::from(vec![(1, 8)]), Table::from(vec![(1, 9)]));
        }
        let mut low_products = 0;
        for (an, bn) in
            (17..40).chain((40..3000).step_by(197)).flat_map(|n| [(n, n), (n, n / 3), (9 * n, 7)])
        {
            for (x, y) in [
                (ones(an), ones(bn)),
                (runs(an, an as u64), random(bn, 6)),
                (vec![0; an], ones(bn)),
            ] {
                let operands = Operands::new(&x, if x == y { &x } else { &y });
                let Plan::Ssa(plan) = plan_product(&context, operands.shape()) else {
                    panic!("the engine was forced")
                };
                assert_eq!(plan.a(), a as usize);
                low_products += usize::from(plan.low_limbs() > 0);
                check_plan(&context, &Plan::Ssa(plan), operands, &oracle::product(&x, &y));
            }
        }
        assert!(low_products > 0);
    }
}

/// The examples in §1.1 of Gaudry, Kruppa and Zimmermann, and what √2 and Harley's trick make of
/// the second.
#[test]
fn the_papers_rings_and_efficiencies() {
    let percent =
        |bits: usize, n: usize| (100.0 * (2 * (bits >> 10) + 10) as f64 / n as f64).round();
    assert_eq!((Transform::ring_bits(1_000_448, 10, 1), percent(1_000_448, 2048)), (2048, 96.0));
    assert_eq!((Transform::ring_bits(1_044_480, 10, 1), percent(1_044_480, 3072)), (3072, 67.0));

    let mut context = Context::new(Cpu::best_up_to(Isa::Portable));
    for (harley_threshold, bits, lacking) in [(usize::MAX, 2560, 0), (0, 2048, 2)] {
        context.params.mul.ssa.harley_threshold = harley_threshold;
        let plan = ModularPlan::new(Wrap::Fermat, 1_044_480 / 64, 10, context.ssa_tuning(false));
        let top = plan.levels()[0];
        assert_eq!(
            (top.coefficient_bits(), 64 * top.ring_limbs, top.harley_bits()),
            (2050, bits, lacking)
        );
        check_modular(&context, plan, &ones(top.limbs), &runs(top.limbs, 7));
    }
}

#[test]
fn built_in_tables_take_no_more_scratch_than_gmp() {
    for cpu in cpus() {
        let context = Context { engine: Engine::Ssa, ..Context::new(cpu) };
        for n in std::iter::successors(Some(100_000), |n| Some(n + n / 700))
            .take_while(|&n| n <= 1 << 31)
        {
            for shape in [Shape::square(n), Shape::product(n, n)] {
                let plan = plan_product(&context, shape);
                assert!(
                    10 * plan_scratch(&context, &plan, shape) <= 33 * shape.limbs(),
                    "{cpu:?}: {plan:?}"
                );
            }
        }
        assert_eq!(
            plan_product(&Context::new(cpu), Shape::square(50_000)).engine() == Some(Engine::Ssa),
            cpu.isa() == Isa::Portable
        );
    }
}
