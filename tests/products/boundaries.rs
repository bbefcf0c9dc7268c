//! All ones, the worst input for every bound, on both sides of each size at which a plan changes.

use crate::harness::{check_plan, contexts, vector_cpus};
use crate::patterns::ones;
use fastmpn::internals::{Context, Engine, Method, NttPlan, Operands, Plan, Shape, plan_product};

/// The plan, less what only follows the lengths.
fn outline(plan: Plan) -> Vec<usize> {
    match plan {
        Plan::Toom(Method::Schoolbook { vector }) => vec![vector.into()],
        Plan::Toom(Method::Karatsuba) => vec![2, 2],
        Plan::Toom(Method::Split(pieces)) => pieces.into(),
        Plan::Toom(Method::Blocks { .. }) => vec![],
        Plan::Fft(plan) => vec![
            plan.dwt.points,
            plan.dwt.bits,
            plan.blocks(),
            plan.low_limbs(plan.shape.an).min(2),
        ],
        Plan::Ntt(plan) => {
            let NttPlan { primes, digit_bits, rows, row_len, shape, .. } = plan;
            let wraps = plan.wraparound(shape.an).low_limbs.min(1);
            vec![primes, digit_bits as usize, rows, row_len, plan.blocks(), wraps]
        }
        Plan::Pieces(..) | Plan::Shares(_) => unreachable!("no cap and no threads"),
        Plan::Ssa(plan) => {
            let levels = [plan.fermat.levels(), plan.mersenne.levels()].concat();
            // A DWT of a transform with few pieces grows at almost every size.
            let dwts = levels
                .iter()
                .flat_map(|level| [level.k as usize, level.ring_limbs * usize::from(level.k > 6)]);
            dwts.chain([plan.a(), plan.low_limbs().min(1)]).collect()
        }
    }
}

fn check_ones(context: &Context, plan: Plan, shape: Shape) {
    let (a, b) = (ones(shape.an), ones(shape.bn));
    let operands = Operands::new(&a, if shape.square { &a } else { &b });
    // (B^an − 1)(B^bn − 1), which at the largest sizes GMP would take far longer to say.
    let (an, bn) = (shape.an, shape.bn);
    let expected = [vec![1], vec![0; bn - 1], ones(an - bn), vec![!1], ones(bn - 1)].concat();
    check_plan(context, &plan, operands, &expected);
}

fn check_plan_changes(engines: &[Engine], sizes: std::ops::Range<usize>) {
    let families: [fn(usize) -> Shape; 4] = [
        Shape::square,
        |n| Shape::product(n, n),
        |n| Shape::product(n, n / 2 + 1),
        |n| Shape::product(n, n / 11 + 1),
    ];
    for context in contexts().iter().filter(|context| engines.contains(&context.engine)) {
        for (family, n) in
            families.iter().flat_map(|family| sizes.clone().map(move |n| (family, n)))
        {
            let shapes = [family(n), family(n + 1)];
            if outline(plan_product(context, shapes[0]))
                != outline(plan_product(context, shapes[1]))
            {
                shapes
                    .into_iter()
                    .for_each(|shape| check_ones(context, plan_product(context, shape), shape));
            }
        }
    }
}

#[test]
fn where_plans_change() {
    check_plan_changes(&Engine::ALL, 1..2000);
    check_plan_changes(&[Engine::Auto], 2000..12_000);
}

#[test]
#[ignore = "takes minutes"]
fn where_large_plans_change() {
    check_plan_changes(&[Engine::Auto], 12_000..400_000);
}

/// The longest operands that each prime count takes at each digit width, and one limb more.
fn check_prime_capacities(sizes: std::ops::Range<usize>) {
    let mut count = 0;
    for (primes, bits) in
        [3, 4].into_iter().flat_map(|primes| (32..=48).map(move |bits| (primes, bits)))
    {
        let longest = NttPlan::max_short_limbs(primes, bits);
        for n in [longest, longest + 1].into_iter().filter(|_| sizes.contains(&longest)) {
            for shape in [Shape::square(n), Shape::product(n + n / 3, n)] {
                let plans = NttPlan::candidates(shape, 1).filter(|plan| plan.primes == primes);
                for plan in plans {
                    assert_eq!(plan.digit_bits == bits, n == longest, "{plan:?}");
                    count += 1;
                    for cpu in vector_cpus() {
                        check_ones(&Context::new(cpu), Plan::Ntt(plan), shape);
                    }
                }
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn coefficients_that_just_fit_the_primes() {
    check_prime_capacities(1..300_000);
}

#[test]
#[ignore = "takes minutes"]
fn large_coefficients_that_just_fit_the_primes() {
    check_prime_capacities(300_000..30_000_000);
}
