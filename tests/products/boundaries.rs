//! All ones, the worst input for every bound, on both sides of each size at which a plan changes.

use crate::harness::{check_plan, contexts, vector_cpus};
use crate::oracle;
use crate::patterns::{ones, random, runs, top_bit};
use fastmpn::internals::{
    Context, Cpu, Engine, Family, Method, NttPlan, Operands, Plan, Shape, plan_product,
};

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

/// Each count of primes, with each width of digit that it may take.
fn widths(cpu: Cpu) -> impl Iterator<Item = (usize, u32)> {
    let family = Family::for_products(cpu.isa());
    family
        .counts()
        .flat_map(move |primes| family.digit_bits(primes).map(move |bits| (primes, bits)))
}

/// The planner keeps the narrowest for billions of limbs. All ones carry through every digit, and zeros borrow.
#[test]
fn every_width_of_digit() {
    let n = 1500;
    for (cpu, (primes, digit_bits)) in
        vector_cpus().flat_map(|cpu| widths(cpu).map(move |it| (cpu, it)))
    {
        let mut plans = NttPlan::candidates(Shape::product(n, n), cpu.isa(), 1);
        let widest = plans.find(|plan| plan.primes == primes).unwrap();
        let rows = (64 * n).div_ceil(digit_bits as usize * widest.row_len);
        let plan = NttPlan { digit_bits, rows, ..widest };
        for (a, b) in [(random(n, 1), random(n, 2)), (ones(n), ones(n)), (runs(n, 3), top_bit(n))] {
            if plan.is_exact() {
                let (operands, expected) = (Operands::new(&a, &b), oracle::product(&a, &b));
                check_plan(&Context::new(cpu), &Plan::Ntt(plan), operands, &expected);
            }
        }
        assert_eq!(plan.is_exact(), digit_bits <= widest.digit_bits);
    }
}

/// The longest operands that each prime count takes at each digit width, and one limb more.
fn check_prime_capacities(sizes: std::ops::Range<usize>) {
    let mut count = 0;
    for (cpu, (primes, bits)) in vector_cpus().flat_map(|cpu| widths(cpu).map(move |it| (cpu, it)))
    {
        let longest = NttPlan::max_short_limbs(Family::for_products(cpu.isa()), primes, bits);
        for n in [longest, longest + 1].into_iter().filter(|_| sizes.contains(&longest)) {
            for shape in [Shape::square(n), Shape::product(n + n / 3, n)] {
                let plans = NttPlan::candidates(shape, cpu.isa(), 1);
                for plan in plans.filter(|plan| plan.primes == primes) {
                    assert_eq!(plan.digit_bits == bits, n == longest, "{plan:?}");
                    count += 1;
                    check_ones(&Context::new(cpu), Plan::Ntt(plan), shape);
                }
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn coefficients_that_just_fit_the_primes() {
    check_prime_capacities(1..800_000);
}

#[test]
#[ignore = "takes minutes"]
fn large_coefficients_that_just_fit_the_primes() {
    check_prime_capacities(800_000..30_000_000);
}
