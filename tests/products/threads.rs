//! Products and whole operations shared among threads, more of them than there are cores.

use crate::harness::{JUNK, aligned, check_plan, contexts, cpus, vector_cpus};
use crate::oracle::{self, integer};
use crate::patterns::{ones, random, runs};
use crate::{factorials, gcds, quotients, radix, square_roots};
use fastmpn::internals::{
    Context, Convolution, Engine, Operands, Plan, Shape, TransformPlan, Wrap, WrappedMethod,
    WrappedPlan, plan_product, wrapped_method,
};

fn thread_counts(threads: usize) -> impl Iterator<Item = Context> {
    let transforms =
        contexts().iter().filter(|m| [Engine::Auto, Engine::Ntt, Engine::Ssa].contains(&m.engine));
    transforms.map(move |context| Context { threads, ..context.clone() })
}

/// All ones, and long runs, send carries across every boundary between threads.
#[test]
fn every_engine_and_every_way_of_sharing() {
    let mut shared_by_operand = 0;
    for (threads, an, bn) in [
        (2, 17_000, 17_000),
        (3, 70_001, 33_333),
        (7, 90_000, 90_000),
        (2, 150_000, 9000),
        (5, 300_007, 1),
        (3, 99_000, 700),
    ] {
        for (a, b) in
            [(ones(an), ones(bn)), (runs(an, 1), runs(bn, 2)), (random(an, 3), random(bn, 4))]
        {
            let (operands, expected) =
                (Operands::new(&a, if a == b { &a } else { &b }), oracle::product(&a, &b));
            for context in thread_counts(threads) {
                let plan = plan_product(&context, operands.shape());
                assert_eq!(plan.threads(), threads);
                shared_by_operand += usize::from(matches!(plan, Plan::Shares(_)));
                check_plan(&context, &plan, operands, &expected);
            }
        }
    }
    assert!(shared_by_operand > 0);
}

#[test]
fn sixty_four_cores_have_work() {
    let shape = Shape::product(10_000_000, 10_000_000);
    for context in thread_counts(64) {
        let plan = plan_product(&context, shape);
        let fewest_tasks = match plan {
            Plan::Ntt(plan) => plan.rows.min(plan.row_len / plan.strip_len),
            Plan::Ssa(plan) => {
                1 << (plan.fermat.levels()[0].k.min(plan.mersenne.levels()[0].k) / 2)
            }
            _ => 0,
        };
        assert!(plan.threads() == 64 && fewest_tasks >= 128, "{plan:?}");
    }
    let (a, b) = (random(600_000, 5), runs(500_000, 6));
    let (operands, expected) = (Operands::new(&a, &b), oracle::product(&a, &b));
    thread_counts(64).for_each(|context| {
        check_plan(&context, &plan_product(&context, operands.shape()), operands, &expected)
    });
}

/// A length that needs no weights keeps a product that wraps round in the complex transform.
#[test]
fn products_that_wrap_round_in_a_long_transform() {
    for cpu in vector_cpus() {
        let context = Context { threads: 3, engine: Engine::Fft, ..Context::new(cpu) };
        let is_long = |&n: &usize| {
            let method = wrapped_method(&context, Wrap::Mersenne, n, Shape::product(n, n));
            matches!(
                method,
                WrappedMethod::Convolution(Convolution::Transform(TransformPlan::Long(..)))
            )
        };
        let n = (30 << 10..).step_by(256).take(100).find(is_long).expect("such a length");
        let (modulus, below) = (integer(&ones(n)), [ones(n / 2), vec![0; n / 2]].concat());
        let minus_one = oracle::limbs(&(integer(&below) + 1), n);
        for a in [random(n, 1), runs(n, 2), ones(n), below, minus_one] {
            for b in [&a[..], &random(n, 3), &runs(n * 2 / 3, 4)] {
                let (operands, mut r) = (Operands::new(&a, b), vec![JUNK; n]);
                let plan = WrappedPlan::new(&context, Wrap::Mersenne, n, operands.shape());
                aligned(plan.size.preferred, |scratch| {
                    plan.run(&context, &mut r, operands, scratch)
                });
                assert!((integer(&r) - integer(&a) * integer(b)).is_divisible(&modulus));
            }
        }
    }
}

#[test]
fn whole_operations() {
    for threads in [2, 5, 64] {
        let contexts = [Context { threads, ..Context::new(cpus().next().unwrap()) }];
        let (a, b) = (runs(70_000 + 999 * threads, 1), random(50_000, 2));
        radix::check(&contexts, &integer(&a), if threads == 5 { 7 } else { 10 });
        factorials::check(&contexts, 300_000 + threads as u32);
        square_roots::check(&contexts, &a);
        quotients::check(&contexts, &[&a[..], &b].concat(), &b);
        gcds::check(&contexts, &integer(&a[..25_000]), &integer(&b[..25_000]));
    }
}
