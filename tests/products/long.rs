//! Long complex transforms, by two DWTs in halves. They are tested at the shortest lengths that
//! they take, which the planner gives them only under a cap on memory.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, aligned, assert_same_limbs, check_plan, vector_cpus};
use crate::oracle::product;
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{
    Context, Cpu, Dwt, Engine, Factor, FftPlan, Leaves, Memory, Operands, Parallelism, Patched,
    Plan, Shape, Special, Spectrum, Workers, Wrap, WrappedMethod, plan_product, plan_scratch,
    special_transform, wrapped_method,
};

/// Every odd factor, and a length that has several strips.
fn dwts(cpu: Cpu) -> impl Iterator<Item = Dwt> {
    [(1, 16), (3, 15), (5, 9), (7, 13), (9, 14), (16, 11)].into_iter().map(
        move |(factor, width)| Dwt {
            wrap: Wrap::Mersenne,
            bits: (2 * factor * width) << 13,
            points: factor << 13,
            isa: cpu.isa(),
        },
    )
}

fn each_setting(check: impl Fn(Cpu, Dwt, usize)) {
    for (cpu, dwt) in vector_cpus().flat_map(|cpu| dwts(cpu).map(move |dwt| (cpu, dwt))) {
        (1..=3).for_each(|threads| check(cpu, dwt, threads));
    }
}

fn plan_for(dwt: Dwt, threads: usize, operands: Operands) -> FftPlan {
    FftPlan {
        shape: operands.shape(),
        dwt,
        block_limbs: operands.a.len(),
        threads,
        splits_twice: false,
    }
}

/// B^place, in so many limbs.
fn power(place: usize, len: usize) -> Vec<u64> {
    (0..len).map(|i| u64::from(i == place)).collect()
}

/// Whether the plan takes the operands itself. Either way, the product is checked.
fn is_taken(cpu: Cpu, plan: FftPlan, operands: Operands) -> bool {
    let expected = product(operands.a, operands.second());
    check_plan(&Context::new(cpu), &Plan::Fft(plan), operands, &expected);
    plan.run(cpu, &mut vec![JUNK; expected.len()], operands, &mut vec![JUNK; plan.scratch_limbs()])
        .is_ok()
}

#[test]
fn products_that_fall_short_of_the_modulus_fill_it_or_wrap_round() {
    each_setting(|cpu, dwt, threads| {
        let n = dwt.bits / 128;
        let shapes = [
            (n / 2, n / 2 - 1),
            (n / 2, n / 2),
            (n / 2 + 1, n / 2),
            (n, n),
            (n + n / 2, n / 2 - 1),
            (n + 90, n + 1),
        ];
        for (seed, (an, bn)) in (0..).zip(shapes) {
            for (a, b) in [
                (random(an, 1), random(bn, 2)),
                (ones(an), ones(bn)),
                (runs(an, seed), random(bn, 3)),
            ] {
                let operands = Operands::new(&a, if a == b { &a } else { &b });
                assert!(is_taken(cpu, plan_for(dwt, threads, operands), operands), "{dwt:?}");
            }
        }
    });
}

#[test]
fn residues_of_zero_and_minus_one_and_carries_that_go_far() {
    each_setting(|cpu, dwt, threads| {
        let n = dwt.bits / 128;
        let fermat = [power(0, n), vec![1]].concat();
        for (a, b, is_expected) in [
            (power(n / 2, n), power(n / 2, n - 1), true),
            (fermat.clone(), random(n - 1, 4), true),
            (fermat, ones(n), true),
            (vec![0; n + 5], random(n, 5), true),
            // A borrow, and then a carry, from the limbs that wrap round.
            ([power(n - 1, n), vec![7]].concat(), random(n - 9, 6), true),
            ([ones(n - 1), vec![3, 7]].concat(), [ones(n), vec![1]].concat(), true),
            (power(n, n + 1), random(n - 1, 7), false),
            (random(n + 1, 8), power(n, n + 1), false),
        ] {
            let operands = Operands::new(&a, &b);
            assert_eq!(is_taken(cpu, plan_for(dwt, threads, operands), operands), is_expected);
        }
    });
}

#[test]
fn the_second_operand_in_halves_against_guard_pages() {
    each_setting(|cpu, dwt, threads| {
        let (n, side) = (dwt.bits / 128, [Side::Start, Side::End][threads % 2]);
        let [a, b] = [n + 300, n - 301].map(|len| Guarded::new(&random(len, len as u64), side));
        let (operands, mut r) = (Operands::new(&a, &b), Guarded::new(&vec![JUNK; 2 * n - 1], side));
        let plan = FftPlan { splits_twice: true, ..plan_for(dwt, threads, operands) };
        assert!(plan.scratch_limbs() < dwt.signal_limbs() * 4 / 5);
        let mut scratch = Guarded::new(&vec![JUNK; plan.scratch_limbs()], side);
        assert_eq!(plan.run(cpu, &mut r, operands, &mut scratch), Ok(()));
        assert_same_limbs(&r, &product(&a, &b), (cpu, plan));
    });
}

#[test]
fn blocks_and_a_stored_factor_of_either_length() {
    each_setting(|cpu, dwt, threads| {
        let n = dwt.bits / 128;
        let (a, b) = (random(3 * n + 9, 9), random(n / 2, 10));
        let operands = Operands::new(&a, &b);
        let plan = FftPlan { block_limbs: n + n / 2 - 1, ..plan_for(dwt, threads, operands) };
        assert!(is_taken(cpu, plan, operands));

        let (b, an) = (random(n + n / 3, 11), n / 2);
        let plan =
            FftPlan { shape: Shape { an, bn: b.len(), square: false }, block_limbs: an, ..plan };
        let mut spectrum = Memory::new(dwt.signal_limbs()).unwrap();
        let squared_norm =
            aligned(plan.work_limbs(), |scratch| plan.forward(cpu, &mut spectrum, &b, scratch));
        for a in [&a[..an], &a[..1]] {
            let (mut r, second) = (
                vec![JUNK; a.len() + b.len()],
                Factor::Spectrum(Spectrum::new(&spectrum, b.len(), squared_norm)),
            );
            assert!(aligned(plan.work_limbs(), |scratch| plan
                .multiply(cpu, &mut r, a, second, scratch)
                .is_ok()));
            assert_same_limbs(&r, &product(a, &b), (cpu, plan));
        }
    });
}

#[test]
fn ordinary_operands_are_taken_where_the_planner_leaves_least_room_and_the_worst_are_not() {
    for (cpu, (from, threads)) in
        vector_cpus().flat_map(|cpu| [(17_000, 2), (70_000, 1)].map(|case| (cpu, case)))
    {
        let width = |plan: &FftPlan| plan.dwt.width();
        let room = |plan: &FftPlan| {
            let squared_norm = (64 * plan.shape.an / width(plan)) << (2 * width(plan));
            plan.dwt.greatest_error() - plan.dwt.error_bound([squared_norm as f64 / 12.0; 2])
        };
        let plans = (from..4 * from)
            .step_by(97)
            .map(|n| FftPlan::new(Shape::product(n, n), cpu, threads).unwrap());
        let plan = plans.min_by(|x, y| room(x).total_cmp(&room(y))).unwrap();
        assert!(plan.dwt.wrap == Wrap::Mersenne && plan.threads == threads, "{plan:?}");
        assert!(room(&plan) < 0.2, "{plan:?} makes no use of the check on its rounding");
        let n = plan.shape.an;
        assert!(is_taken(cpu, plan, Operands::new(&random(n, 12), &random(n, 13))), "{plan:?}");
        let worst = repeated(n, width(&plan), &[1 << (width(&plan) - 1)]);
        assert!(!is_taken(cpu, plan, Operands::new(&worst, &worst.clone())), "{plan:?}");
    }
}

/// The halves of B^n + 1 are the one transform that no DWT's own steps take. Their sums are the
/// first digits of each part, times the gain.
#[test]
fn the_error_of_the_worst_digits_in_halves_stays_under_the_bound() {
    each_setting(|cpu, whole, threads| {
        let dwt =
            Dwt { wrap: Wrap::Fermat, bits: whole.bits / 2, points: whole.points / 2, ..whole };
        let (width, mut signal) = (dwt.width(), Memory::new(dwt.signal_limbs()).unwrap());
        let (half, (first, second)) = (1 << (width - 1), signal.split_at_mut(dwt.points));
        let digits = [[half, half], [half - 1, half - 1], [half, half - 1]][threads - 1];
        let worst = repeated(dwt.bits / 64, width, &digits);
        let squared_norm = dwt.with_halves(Workers { cpu, threads }, |steps| {
            let squared_norm = steps.split([Some(first), Some(second)], Patched::whole(&worst));
            steps.descend(Parallelism { threads }, 0, first, Leaves::Square);
            steps.descend(Parallelism { threads }, 1, second, Leaves::Square);
            squared_norm
        });
        let values = first
            .iter()
            .zip(&*second)
            .map(|(&x, &y)| (f64::from_bits(x) + f64::from_bits(y)) / dwt.gain() as f64);
        let error = values.map(|value| (value - value.round()).abs()).fold(0.0, f64::max);
        let share = error / whole.error_bound([squared_norm; 2]);
        assert!(share > 0.002 && share < 1.0, "{dwt:?} on {cpu:?}: {share} times the bound");
    });
}

/// One value's error goes whole, and unscaled, into a digit or more, wherever that value is.
#[test]
fn a_bound_past_a_half_is_trusted_only_if_every_digit_is_near_enough_to_an_integer() {
    each_setting(|cpu, whole, threads| {
        let places = random(12, whole.points as u64 + threads as u64);
        for (wrap, place) in [Wrap::Fermat, Wrap::Mersenne].into_iter().cycle().zip(places) {
            let dwt = Dwt { wrap, bits: whole.bits / 2, points: whole.points / 2, ..whole };
            // The first half of a signal is spared the eighth of a turn.
            let place = dwt.signal_limbs() - dwt.points - 1 - place as usize % dwt.points;
            let (mut signal, mut r) =
                (Memory::new(dwt.signal_limbs()).unwrap(), vec![JUNK; dwt.bits / 64]);
            for (error, bound, is_exact) in [
                (0.031, 0.968, true),
                (-0.031, 0.968, true),
                (0.032, 0.875, false),
                (-0.968, 0.9681, false),
                (0.124, 0.874, true),
                (-0.124, 0.874, true),
                (0.126, 0.5, false),
                (-0.126, 0.5, false),
                (0.874, 0.874, false),
                (-0.874, 0.874, false),
                (0.49, 0.5, false),
                (0.49, 0.499, true),
            ] {
                signal.fill(0);
                signal[place] = (error * dwt.gain() as f64).to_bits();
                let carry = dwt.with_halves(Workers { cpu, threads }, |steps| {
                    steps.join(&mut r, &mut signal, bound)
                });
                assert_eq!(
                    carry,
                    is_exact.then_some(0),
                    "{dwt:?} on {cpu:?}: {error} at {place}, within {bound}"
                );
                assert!(!is_exact || r.iter().all(|&limb| limb == 0));
            }
        }
    });
}

#[test]
fn every_shape_that_is_said_to_have_a_plan_has_one_within_the_ceiling() {
    let sizes =
        |to| std::iter::successors(Some(17usize), |n| Some(n + n / 9)).take_while(move |&n| n < to);
    for (cpu, bn) in vector_cpus().flat_map(|cpu| sizes(20_000_000).map(move |bn| (cpu, bn))) {
        let shapes = sizes(1 << 32).filter(|&an| an >= bn).map(|an| Shape::product(an, bn));
        for (shape, threads) in
            shapes.chain([Shape::square(bn)]).flat_map(|shape| [(shape, 1), (shape, 2)])
        {
            let context = Context { engine: Engine::Fft, threads, ..Context::new(cpu) };
            let is_complex =
                matches!(plan_product(&context, shape), Plan::Fft(_) | Plan::Shares(_));
            assert!(is_complex || bn > 2_000_000, "{shape:?}");
            // The tables have roots for no greater power of two.
            let twos =
                FftPlan::new(shape, cpu, threads).map(|plan| plan.dwt.points.trailing_zeros());
            assert!(twos <= Some(23), "{shape:?}");
        }
    }
}

#[test]
fn a_cap_takes_halves_and_then_pieces_and_the_worst_digits_keep_to_it() {
    // It fills its transform, so that no shorter one will do.
    let (n, b) = (114_000, random(114_000, 14));
    for (cpu, products) in vector_cpus().flat_map(|cpu| [(cpu, 4), (cpu, 1)]) {
        let max_scratch_limbs = products * 2 * n;
        let capped = Context { engine: Engine::Fft, max_scratch_limbs, ..Context::new(cpu) };
        let (shape, plan) = (Shape::product(n, n), plan_product(&capped, Shape::product(n, n)));
        let whole_or_piece = match plan {
            Plan::Pieces(_, piece) if products == 1 => piece.into(),
            plan => plan,
        };
        let Plan::Fft(FftPlan { dwt, splits_twice: true, .. }) = whole_or_piece else {
            panic!("{plan:?}")
        };
        let width = dwt.width();
        let worst = repeated(n, width, &[1 << (width - 1)]);
        assert!(plan_scratch(&capped, &plan, shape) <= max_scratch_limbs);
        for (a, b) in [(&random(n, 15), &b), (&worst, &worst.clone())] {
            check_plan(&capped, &plan, Operands::new(a, b), &product(a, b));
        }
    }
}

/// From here on a piece fills the shortest long DWT, which takes under half of a plain one's scratch.
#[test]
fn a_cap_the_size_of_a_short_product_takes_at_most_four_times_the_work() {
    let sizes =
        std::iter::successors(Some(11_000), |n| Some(n + n / 50)).take_while(|&n| n < 100_000);
    for (cpu, (i, n)) in
        vector_cpus().flat_map(|cpu| sizes.clone().enumerate().map(move |it| (cpu, it)))
    {
        let capped = Context { engine: Engine::Fft, max_scratch_limbs: 2 * n, ..Context::new(cpu) };
        let shape = Shape::product(n, n);
        let plan @ Plan::Pieces(pieces, piece) = plan_product(&capped, shape) else {
            panic!("{shape:?}")
        };
        let Plan::Fft(piece) = Plan::from(piece) else { panic!("{plan:?}") };
        let (work, whole) =
            (pieces.products(shape) * piece.cost(), FftPlan::new(shape, cpu, 1).unwrap());
        assert!(work <= 4 * whole.cost(), "{plan:?} of {piece:?}");
        assert!(plan_scratch(&capped, &plan, shape) <= 2 * n);
        if i % 16 == 0 {
            let worst = repeated(n, piece.dwt.width(), &[1 << (piece.dwt.width() - 1)]);
            for (a, b) in [(random(n, 16), random(n, 17)), (worst.clone(), worst)] {
                check_plan(&capped, &plan, Operands::new(&a, &b), &product(&a, &b));
            }
        }
    }
}

#[test]
fn a_modulus_that_is_too_long_for_a_dwt_is_never_left_to_a_full_product() {
    for (cpu, threads) in vector_cpus().flat_map(|cpu| [(cpu, 1), (cpu, 2)]) {
        let context = Context { threads, ..Context::new(cpu) };
        for (wrap, n) in [Wrap::Fermat, Wrap::Mersenne]
            .into_iter()
            .flat_map(|wrap| [1 << 16, 1 << 19, 3 << 18, 1 << 21].map(|n| (wrap, n)))
        {
            let whole = wrapped_method(&context, wrap, n, Shape::product(n, n));
            let special = Special { wrap, bits: 64 * n - 5 };
            let ragged = [false, true].map(|square| special_transform(&context, special, square));
            assert!(
                whole != WrappedMethod::Folded && !ragged.contains(&None),
                "{special:?} on {threads}"
            );
        }
    }
}
