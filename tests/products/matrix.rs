//! Products of 2×2 matrices, whose sums are formed before the inverse transform.

use crate::harness::{aligned, assert_same_limbs, cpus, vector_cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{
    Context, Engine, Family, Matrix, MatrixPlan, NttPlan, Shape, TransformPlan,
};

fn matrix(entry: impl Fn(u64) -> Vec<u64>) -> Matrix<Vec<u64>> {
    [[entry(1), entry(2)], [entry(3), entry(4)]]
}

fn plan(context: &Context, an: usize, bn: usize) -> MatrixPlan {
    MatrixPlan::new(context, 2, an, bn, usize::MAX)
}

/// Checks a·b in the preferred scratch, or else in the least. Returns the engine of its transform.
#[track_caller]
fn check(context: &Context, [a, b]: &[Matrix<Vec<u64>>; 2], is_roomy: bool) -> Option<Engine> {
    let [an, bn] = [a, b].map(|x| x.as_flattened().iter().map(Vec::len).max().unwrap());
    // The limbs above those that are multiplied gain what passes them.
    let (plan, above) = (plan(context, an, bn), integer(&runs(bn, 9)) << (64 * an));
    let mut r =
        a.each_ref().map(|row| row.each_ref().map(|x| limbs(&(integer(x) + &above), an + bn + 1)));
    let mut rows = r.each_mut().map(|row| row.each_mut().map(Vec::as_mut_slice));
    let m = b.each_ref().map(|row| row.each_ref().map(Vec::as_slice));
    let len = if is_roomy { plan.size.preferred } else { plan.size.minimum };
    let is_transformed = aligned(len, |scratch| plan.run(context, &mut rows, m, scratch));
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let [first, second] = [0, 1].map(|k| integer(&a[i][k]) * integer(&b[k][j]));
        assert_same_limbs(&r[i][j], &limbs(&(first + second + &above), an + bn + 1), plan);
    }
    let used = plan.transform.filter(|_| is_transformed);
    used.map(|plan| if matches!(plan, TransformPlan::Fft(_)) { Engine::Fft } else { Engine::Ntt })
}

fn random_pair(an: usize, bn: usize) -> [Matrix<Vec<u64>>; 2] {
    [matrix(|seed| random(an, seed)), matrix(|seed| random(bn, seed + 4))]
}

#[test]
fn either_engine_sums_products_of_spectra() {
    let lengths =
        std::iter::successors(Some(33), |&n| Some(n + n / 8 + 1)).take_while(|&n| n < 6000);
    for (n, cpu) in lengths.flat_map(|n| vector_cpus().map(move |cpu| (n, cpu))) {
        for engine in [Engine::Fft, Engine::Ntt] {
            let context = Context { engine, ..Context::new(cpu) };
            let ragged =
                [matrix(|k| runs(n / k as usize, k)), matrix(|k| ones(2 * n / k as usize))];
            for operands in [random_pair(n, n), random_pair(n, n / 5), ragged] {
                assert_eq!(check(&context, &operands, true), Some(engine), "{n} limbs");
            }
        }
    }
}

#[test]
fn long_entries_on_one_thread_and_on_several() {
    for cpu in vector_cpus() {
        for (engine, threads, n) in [
            (Engine::Fft, 1, 70_000),
            (Engine::Ntt, 1, 70_000),
            (Engine::Ntt, 3, 30_000),
            (Engine::Fft, 3, 9000),
            (Engine::Ntt, 3, 70_000),
        ] {
            let context = Context { engine, threads, ..Context::new(cpu) };
            assert_eq!(check(&context, &random_pair(n, n), true), Some(engine));
        }
    }
}

/// All ones give the largest coefficients. At the longest operand for one product, a sum of two
/// needs narrower digits.
#[test]
fn the_primes_bound_counts_both_terms() {
    for cpu in vector_cpus() {
        let family = Family::for_products(cpu.isa());
        let widths: &[_] = match family {
            Family::Proth => &[(4, 41)],
            _ => &[(3, 34), (3, 35), (4, 47), (4, 48)],
        };
        let most =
            widths.iter().map(|&(primes, bits)| NttPlan::max_short_limbs(family, primes, bits));
        for n in most.flat_map(|n| [n / 2 - 1, n / 2 + 2, n]) {
            let plan = NttPlan::for_sums(Shape::product(n + 1, n), 2, cpu.isa(), 1);
            assert!(plan.unwrap().holds_sum(2));
            let context = Context { engine: Engine::Ntt, ..Context::new(cpu) };
            let operands = [(); 2].map(|()| matrix(|_| ones(n)));
            assert_eq!(check(&context, &operands, true), Some(Engine::Ntt));
        }
    }
}

/// Digits of the greatest size have three times the usual squared norm.
#[test]
fn the_round_off_bound_counts_both_terms() {
    let mut outcomes = Vec::new();
    for (n, cpu) in (100..2500).step_by(61).flat_map(|n| vector_cpus().map(move |cpu| (n, cpu))) {
        let context = Context { engine: Engine::Fft, ..Context::new(cpu) };
        let Some(TransformPlan::Fft(plan)) = plan(&context, n, n).transform else {
            panic!("no FFT for {n} limbs")
        };
        let width = plan.dwt.width();
        let worst = repeated(n, width, &[(1 << (width - 1)) - 1]);
        let squared_norm = (64 * n / width) as f64 * ((1u64 << (width - 1)) - 1).pow(2) as f64;
        let bound = 2.0 * plan.dwt.error_bound([squared_norm; 2]);
        let used = check(&context, &[(); 2].map(|()| matrix(|_| worst.clone())), true);
        let limit = plan.dwt.greatest_error();
        if (bound - limit).abs() > 0.05 {
            assert_eq!(used == Some(Engine::Fft), bound < limit, "{n} limbs, bound {bound}");
            outcomes.push(((limit..2.0 * limit).contains(&bound), bound < limit));
        }
    }
    assert!(outcomes.contains(&(true, false)) && outcomes.contains(&(false, true)));
}

#[test]
fn short_entries_and_short_scratch_take_plain_products() {
    for context in cpus().map(Context::new) {
        assert_eq!(check(&context, &random_pair(9, 1), true), None);
        assert_eq!(check(&context, &random_pair(700, 900), false), None);
    }
}
