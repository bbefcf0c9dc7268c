//! Products and whole operations shared among threads, more of them than there are cores.

use crate::harness::{check_plan, contexts, cpus};
use crate::oracle::{self, integer};
use crate::patterns::{ones, random, runs};
use crate::{factorials, gcds, quotients, radix, square_roots};
use fastmpn::internals::{Context, Engine, Operands, Plan, Shape, plan_product};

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

#[test]
fn whole_operations() {
    for threads in [2, 5, 64] {
        let contexts = [Context { threads, ..Context::new(cpus().next().unwrap()) }];
        let (a, b) = (runs(40_000 + 999 * threads, 1), random(30_000, 2));
        radix::check(&contexts, &integer(&a), if threads == 5 { 7 } else { 10 });
        factorials::check(&contexts, 300_000 + threads as u32);
        square_roots::check(&contexts, &a);
        quotients::check(&contexts, &[&a[..], &b].concat(), &b);
        gcds::check(&contexts, &integer(&a[..25_000]), &integer(&b[..25_000]));
    }
}
