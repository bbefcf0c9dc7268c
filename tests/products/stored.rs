//! Prepared factors and fixed moduli.

use crate::harness::{JUNK, aligned, assert_same_limbs, contexts, vector_cpus};
use crate::oracle::{integer, limbs, product};
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{
    Context, Engine, FftPlan, Memory, Shape, Stored, TransformPlan, fix_modulus, fixed_plan,
    fixed_scratch, fixing_scratch, mul_stored, reduce_fixed, store_factor, stored_plan,
    stored_scratch,
};
use fastmpn::{Error, Modulus, Prepared};
use std::collections::BTreeSet;

/// With a thread pool of two as well, where that changes the plan.
fn on_one_thread_and_on_several() -> impl Iterator<Item = Context> {
    let thread_counts = contexts()
        .iter()
        .filter(|m| matches!(m.engine, Engine::Auto | Engine::Ntt | Engine::Fft))
        .map(|m| Context { threads: 2, ..m.clone() });
    contexts().iter().cloned().chain(thread_counts)
}

fn prepare(context: &Context, most: usize, b: &[u64]) -> (Stored, Memory) {
    store(context, stored_plan(context, most, b.len()).for_keeping(), b)
}

fn store(context: &Context, mut stored: Stored, b: &[u64]) -> (Stored, Memory) {
    let mut memory = Memory::new(stored.memory_limbs()).unwrap();
    memory[..b.len()].copy_from_slice(b);
    aligned(stored.storing_scratch().preferred, |scratch| {
        store_factor(context, &mut stored, &mut memory, scratch)
    });
    (stored, memory)
}

fn check_prepared(context: &Context, (stored, memory): (&Stored, &[u64]), a: &[u64]) {
    let b = stored.limbs(memory);
    let mut r = vec![JUNK; a.len() + b.len()];
    aligned(stored_scratch(context, stored, a.len()).preferred, |scratch| {
        mul_stored(context, stored, memory, &mut r, a, scratch)
    });
    assert_same_limbs(&r, &product(a, b), (context.cpu, stored, a.len()));
}

/// The low limbs alone may be over the bound, and a shorter operand wraps less or not at all.
#[test]
fn prepared_factors_whose_low_limbs_have_a_spectrum_too() {
    for cpu in vector_cpus() {
        let context = Context { engine: Engine::Fft, ..Context::new(cpu) };
        let mut lows: Vec<_> = (1000..24_000)
            .step_by(13)
            .filter_map(|n| match stored_plan(&context, n, n).low {
                Some(TransformPlan::Fft(low)) => Some((n, low)),
                _ => None,
            })
            .collect();
        let wraps = |low: &FftPlan| low.low_limbs(low.shape.an) > 0;
        lows.sort_by_key(|(_, low)| (low.dwt.points, wraps(low)));
        lows.dedup_by_key(|(_, low)| (low.dwt.points, wraps(low)));
        assert!([false, true].iter().all(|&kind| lows.iter().any(|(_, low)| wraps(low) == kind)));
        for (n, low) in lows {
            let (len, width) = (low.shape.an, low.dwt.width());
            let worst = [repeated(len, width, &[1 << (width - 1)]), vec![1; n - len]].concat();
            for (a, b) in [(random(n, 1), random(n, 2)), (worst.clone(), worst)] {
                let (stored, memory) = prepare(&context, n, &b);
                for shorter in [0, len / 4, len / 2, len + 1] {
                    check_prepared(&context, (&stored, &memory), &a[..n - shorter]);
                }
            }
        }
    }
}

/// Its low limbs take either transform, or none, and that may wrap round in turn.
#[test]
fn prepared_factors_whose_number_theoretic_transform_wraps_round() {
    for cpu in vector_cpus() {
        let forced = Context { engine: Engine::Ntt, ..Context::new(cpu) };
        let mut mixed = Context::new(cpu);
        mixed.params.mul.fft_end = 3000;
        let mut kinds = BTreeSet::new();
        let lengths = (4000..14_000).step_by(7).flat_map(|n| [[n, n], [n, 2 * n], [2 * n, n]]);
        for ([most, bn], context) in lengths.flat_map(|pair| [(pair, &forced), (pair, &mixed)]) {
            let plan = stored_plan(context, most, bn);
            let (len, low) = (plan.low_limbs(), plan.low);
            let kind = (
                matches!(low, Some(TransformPlan::Fft(_))),
                matches!(low, Some(TransformPlan::Ntt(_))),
            );
            let is_wanted = matches!(plan.transform, Some(TransformPlan::Ntt(_))) && len > 0;
            if !is_wanted
                || !kinds.insert((
                    kind,
                    low.and_then(|low| low.wraparound(len)).is_some(),
                    most.cmp(&bn),
                ))
            {
                continue;
            }
            for (a, b) in [(random(most, 1), random(bn, 2)), (ones(most), ones(bn))] {
                let (stored, memory) = prepare(context, most, &b);
                for shorter in [0, len / 4, len / 2, len - 2, len, most / 3] {
                    check_prepared(context, (&stored, &memory), &a[..most - shorter]);
                }
            }
        }
        let found: BTreeSet<_> = kinds.into_iter().map(|(kind, wraps, _)| (kind, wraps)).collect();
        assert_eq!(found.len(), 5, "{found:?}");
    }
}

#[test]
fn prepared_factors_with_and_without_rotations_at_every_length() {
    for cpu in vector_cpus() {
        let context = Context { engine: Engine::Fft, ..Context::new(cpu) };
        let points =
            |n: &usize| FftPlan::stored(Shape::product(*n, *n), cpu, 1).unwrap().dwt.points;
        let mut sizes: Vec<_> = (17..9000).step_by(7).collect();
        sizes.dedup_by_key(|n| points(n));
        for n in sizes {
            let plain = stored_plan(&context, n, n);
            assert_eq!(plain.for_keeping().has_rotations, cpu.isa().lanes() == 4);
            for plan in [plain, plain.for_keeping()] {
                let (stored, memory) = store(&context, plan, &random(n, 1));
                check_prepared(&context, (&stored, &memory), &random(n, 2));
            }
        }
    }
}

#[test]
fn prepared_factors_of_any_shape() {
    let mut kinds = Vec::new();
    for (most, bn) in [
        (1, 1),
        (20, 3),
        (150, 150),
        (700, 2100),
        (30, 4000),
        (2048, 2048),
        (2260, 2240),
        (30_000, 400),
        (18_000, 17_000),
    ] {
        for (b, context) in on_one_thread_and_on_several()
            .filter(|m| m.engine != Engine::Toom || most < 5000)
            .map(|m| (random(bn, 1), m))
        {
            let (stored, memory) = prepare(&context, most, &b);
            kinds.push(stored.transform);
            let operands = [
                ones(most),
                runs(most - most / 5, 2),
                random(most.div_ceil(3), 3),
                vec![7],
                random(most - most / 50, 4),
                repeated(most, 18, &[1 << 17]),
            ];
            for a in operands.iter().take(if most > 5000 { 3 } else { 6 }) {
                check_prepared(&context, (&stored, &memory), a);
            }
        }
    }
    if vector_cpus().count() > 0 {
        let wraps = |plan: &FftPlan| plan.low_limbs(plan.shape.an) > 0;
        assert!(
            kinds.iter().any(|kind| matches!(kind, Some(TransformPlan::Fft(plan)) if wraps(plan)))
        );
        assert!(
            kinds
                .iter()
                .any(|kind| matches!(kind, Some(TransformPlan::Fft(plan)) if plan.blocks() > 1))
        );
        assert!(
            kinds
                .iter()
                .any(|kind| matches!(kind, Some(TransformPlan::Ntt(plan)) if plan.threads > 1))
        );
        assert!(
            kinds
                .iter()
                .any(|kind| matches!(kind, Some(TransformPlan::Fft(plan)) if plan.threads > 1))
        );
    }
}

/// The estimate is furthest off for the smallest modulus of a length, under the largest number.
#[test]
fn reduction_by_fixed_moduli() {
    for n in (1..20).chain([63, 127, 200, 511, 1100, 17_000]) {
        let least = [vec![0; n - 1], vec![1]].concat();
        let moduli = [
            random(n, 4),
            least.clone(),
            ones(n),
            limbs(&(integer(&runs(n - 1, 5)) + integer(&least)), n),
            repeated(n, 18, &[3 << 16]),
        ];
        for m in moduli.iter().take(if n > 5000 { 1 } else { 5 }) {
            let multiple = product(m, &runs(n, 6));
            let cases = [ones(2 * n), random(2 * n, 7), vec![0; 2 * n], multiple]
                .map(|x| (limbs(&(integer(&x) % integer(m)), n), x));
            for context in on_one_thread_and_on_several().filter(|m| {
                m.engine == Engine::Auto || (100..5000).contains(&n) || m.engine == Engine::Ntt
            }) {
                let mut plan = fixed_plan(&context, n);
                let mut memory = Memory::new(plan.memory_limbs()).unwrap();
                aligned(fixing_scratch(&context, &plan).preferred, |scratch| {
                    fix_modulus(&context, &mut plan, &mut memory, m, scratch)
                });
                let size = fixed_scratch(&context, &plan);
                for ((expected, x), len) in cases.iter().zip([
                    size.preferred,
                    size.preferred,
                    size.preferred,
                    if n < 5000 { size.minimum } else { size.preferred },
                ]) {
                    let mut r = vec![JUNK; n];
                    aligned(len, |scratch| {
                        reduce_fixed(&context, &plan, &memory, &mut r, x, scratch)
                    });
                    assert_same_limbs(&r, expected, (context.cpu, plan));
                }
            }
        }
    }
}

#[test]
fn handles_serve_many_threads_and_refuse_bad_arguments() {
    let (m, a) = (random(3000, 8), [random(2999, 9), vec![0]].concat());
    let (prepared, modulus) = (Prepared::new(&m, 3000).unwrap(), Modulus::new(&m).unwrap());
    let check = || {
        let mut r = vec![JUNK; 6000];
        prepared.mul(&mut r, &a).unwrap();
        assert!(r == product(&a, &m));
        modulus.mul(&mut r[..3000], &a, &a).unwrap();
        assert_eq!(integer(&r[..3000]), integer(&a).square() % integer(&m));
    };
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(check)));

    let mut r = vec![JUNK; 6001];
    assert_eq!(
        prepared.mul(&mut r, &[1; 3001]),
        Err(Error::LengthOutOfRange { limbs: 3001, most: 3000 })
    );
    assert_eq!(prepared.mul(&mut r, &a), Err(Error::ResultLength { expected: 6000, found: 6001 }));
    assert_eq!(modulus.mul(&mut r[..3000], &a, &m), Err(Error::NotReduced));
    assert_eq!(
        modulus.mul(&mut r[..3000], &a[1..], &a),
        Err(Error::OperandLength { expected: 3000, found: 2999 })
    );
    assert!(r.iter().all(|&limb| limb == JUNK));
    assert_eq!(Modulus::new(&a).unwrap_err(), Error::ZeroTopLimb);
    assert!(
        Modulus::new(&[]).is_err()
            && Prepared::new(&[], 1).is_err()
            && Prepared::new(&a, 0).is_err()
    );
}
