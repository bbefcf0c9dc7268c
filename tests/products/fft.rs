//! The complex transform: its roots, its bound, and what happens past the bound.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, assert_same_limbs, check_plan, vector_cpus};
use crate::oracle;
use crate::patterns::{ones, random, repeated, runs};
use crate::special::residue;
use fastmpn::internals::{
    Cpu, Engine, FftPlan, FftRing, Memory, Multiplier, Operands, Plan, SIXTEENTHS, Second, Shape,
    Special, Wrap, all_roots, power_of_two, twiddles_of,
};
use rug::Integer;
use std::collections::BTreeSet;

/// The bits after the point in the reference values.
const POINT: u32 = 200;

fn fixed(x: f64) -> Integer {
    Integer::from_f64(x * 2f64.powi(POINT as i32)).unwrap()
}

fn times([a, b]: &[Integer; 2], [c, d]: &[Integer; 2]) -> [Integer; 2] {
    [(a.clone() * c - b.clone() * d) >> POINT, (a.clone() * d + b.clone() * c) >> POINT]
}

/// e^(iπ·angle/2^40), from square roots alone: the tables come from a series.
fn reference_root(angle: u64) -> [Integer; 2] {
    let one = Integer::from(1) << POINT;
    let (mut root, mut factor) = ([one.clone(), Integer::new()], [-one.clone(), Integer::new()]);
    for bit in (0..=40).rev() {
        if angle >> bit & 1 == 1 {
            root = times(&root, &factor);
        }
        let c = factor[0].clone();
        factor = [one.clone() + &c, one.clone() - &c].map(|x| (x << (POINT - 1)).sqrt());
    }
    root
}

#[test]
fn every_node_of_the_binary_tree_has_its_roots_within_half_an_epsilon_in_each_part() {
    let roots: Vec<_> = all_roots().collect();
    let far = (1..2048).map(|far| (4096 + far, 4096 * far));
    for (place, node) in (0..4096).map(|node| (node, node)).chain(far) {
        // Eight nodes share a group of five twiddles.
        let twiddles = (0..5).map(|k| roots[place / 8 * 40 + 8 * k + place % 8]);
        let quarter = u64::from((node as u32).reverse_bits()) << 6;
        let last = quarter + if node < 4096 { 1 << 38 } else { 0 };
        for (found, angle) in twiddles.zip([4 * quarter, 2 * quarter, 6 * quarter, quarter, last]) {
            for (found, expected) in found.into_iter().zip(reference_root(angle)) {
                assert!(
                    (fixed(found) - expected).abs() <= Integer::from(1) << (POINT - 54),
                    "node {node}"
                );
            }
        }
    }
}

#[test]
fn roots_past_the_table_are_within_the_error_that_the_bound_assumes() {
    for node in random(1500, 1).into_iter().map(|bits| 4096 + bits as u32 % ((1 << 23) - 4096)) {
        let quarter = u64::from(node.reverse_bits()) << 6;
        let expected = [4, 2, 6].map(|quarters| reference_root(quarters * quarter));
        for cpu in vector_cpus() {
            for (found, [re, im]) in twiddles_of(cpu, node as usize).unwrap().iter().zip(&expected)
            {
                let error =
                    ((fixed(found[0]) - re).square() + (fixed(found[1]) - im).square()).sqrt();
                assert!(error * 100 <= Integer::from(71 + 151) << (POINT - 53), "node {node}");
            }
        }
    }
}

/// The root of unity next to z, by Newton's method: the tables come from a series.
fn nearest_root(mut z: [Integer; 2]) -> [Integer; 2] {
    const ORDER: u64 = 1575 << 28;
    for _ in 0..3 {
        let [re, im] = (0..ORDER.ilog2()).rev().fold(z.clone(), |power, bit| {
            let square = times(&power, &power);
            if ORDER >> bit & 1 == 1 { times(&square, &z) } else { square }
        });
        z = times(&z, &[fixed(1.0) - (re - fixed(1.0)) / ORDER, -im / ORDER]);
    }
    z
}

#[test]
fn every_root_in_the_tables_is_correctly_rounded() {
    // Swapping or negating parts keeps a root's order a divisor of the one above.
    let roots: BTreeSet<_> = all_roots()
        .map(|[x, y]| [x.abs().min(y.abs()), x.abs().max(y.abs())].map(f64::to_bits))
        .collect();
    assert!(roots.len() > 10_000);
    for root in roots.into_iter().map(|root| root.map(f64::from_bits)) {
        for (found, expected) in root.into_iter().zip(nearest_root(root.map(fixed))) {
            let error = |x| (fixed(x) - &expected).abs();
            assert!(
                error(found) <= error(found.next_up()).min(error(found.next_down())),
                "{root:?}"
            );
        }
    }
}

#[test]
fn powers_of_two_are_within_the_error_that_the_bound_assumes() {
    for (cpu, d) in vector_cpus().flat_map(|cpu| [128, 384, 640, 896].map(|d| (cpu, d))) {
        for x in (-3 * d..3 * d).step_by(5) {
            let expected = (Integer::from(1) << (POINT as i32 * d + x)).root(d as u32);
            let error = (fixed(power_of_two(cpu, x, d as u32).unwrap()) - &expected).abs();
            assert!(error << 54 <= expected * 5, "2^({x}/{d})");
        }
    }
}

#[test]
fn the_rows_powers_of_two_are_correctly_rounded() {
    for (i, found) in (0..).zip(SIXTEENTHS) {
        let expected = (Integer::from(1) << (16 * POINT + i)).root(16);
        assert!((fixed(found) - expected).abs() <= Integer::from(1) << (POINT - 53), "2^({i}/16)");
    }
}

/// The digits of greatest size, for digits of about this width: of one sign, of the other, and in turn.
fn worst_operands(len: usize, width: usize) -> [Vec<u64>; 3] {
    let half = 1 << (width - 1);
    [
        repeated(len, width, &[half]),
        repeated(len, width, &[half - 1]),
        repeated(len, width, &[half, half - 1]),
    ]
}

/// The same for any ring, with signs at random if there is a seed.
fn worst_digits(ring: FftRing, signs: &[u64]) -> Vec<u64> {
    let (mut x, start) =
        (vec![0; ring.bits / 64 + 2], |j: usize| (ring.bits * j).div_ceil(ring.digits()));
    for j in 0..ring.digits() {
        let half = 1 << (start(j + 1) - start(j) - 1);
        let digit = u128::from(half - 1 + (signs[j % signs.len()] & 1)) << (start(j) % 64);
        x[start(j) / 64] |= digit as u64;
        x[start(j) / 64 + 1] |= (digit >> 64) as u64;
    }
    x.truncate(ring.bits.div_ceil(64));
    x
}

/// Returns the measured error over the bound, having checked the residue if the bound admits it.
fn error_over_bound(cpu: Cpu, ring: FftRing, a: &[u64], b: &[u64]) -> f64 {
    let special = Special { wrap: ring.wrap, bits: ring.bits };
    let expected = oracle::limbs(&residue(special, a, b), special.limbs());
    let [mut x, mut y] = [(); 2].map(|()| Memory::new(ring.signal_limbs()).unwrap());
    ring.with_steps(cpu, |steps| {
        let energies = [steps.split(&mut x, a), steps.split(&mut y, b)];
        assert!(energies[0] <= ring.greatest_energy(), "{ring:?}");
        steps.transform(&mut y);
        steps.convolve(&mut x, Some(&y));
        y.copy_from_slice(&x);
        let (error, mut sums) =
            (steps.carry(&mut y, 0, 0), [(); 2].map(|()| vec![JUNK; special.limbs()]));
        let carries = [
            steps.join(&mut sums[0], &mut x, ring.error_bound(energies)),
            Some(steps.join_digits(&mut sums[1], &mut y)),
        ];
        assert!(carries[0].is_some() || error > 1.0 / 64.0, "{ring:?} is refused at {error}");
        for (sum, carry) in sums.iter_mut().zip(carries).filter(|_| ring.admits(energies)) {
            let Some(carry) = carry else { continue };
            special.settle(sum, carry);
            assert_same_limbs(sum, &expected, (cpu, ring));
        }
        error / ring.error_bound(energies)
    })
}

fn check_rings(cpu: Cpu, bits: impl Iterator<Item = usize>) {
    let mut rings: Vec<_> = bits
        .flat_map(|bits| {
            [Wrap::Fermat, Wrap::Mersenne]
                .map(|wrap| FftRing::proven(wrap, bits, 1, cpu.isa()).next().unwrap())
        })
        .collect();
    // The widest digits of each length, with weights and without.
    rings.sort_by_key(|ring| (ring.wrap == Wrap::Fermat, ring.points, usize::MAX - ring.bits));
    rings.dedup_by_key(|ring| (ring.wrap, ring.points));
    let odd_factors = rings.iter().map(|ring| ring.points >> ring.points.trailing_zeros());
    assert!(BTreeSet::from_iter(odd_factors).into_iter().eq([1, 3, 5, 7, 9, 15, 21, 25, 35, 45]));
    let mut worst = 0.0f64;
    for ring in rings
        .into_iter()
        .flat_map(|ring| [ring, FftRing { bits: ring.width() * ring.digits(), ..ring }])
    {
        // One bit less keeps even the worst digits under the bound, and so has the residue checked.
        for ring in [ring, FftRing { bits: ring.bits - ring.digits(), ..ring }] {
            let operands =
                [&[1][..], &[0], &[0, 1], &random(1009, 1)].map(|signs| worst_digits(ring, signs));
            for (i, j) in [(0, 0), (0, 1), (2, 2), (3, 3)] {
                let share = error_over_bound(cpu, ring, &operands[i], &operands[j]);
                assert!(share < 1.0, "{ring:?} on {cpu:?}: {share} times the bound");
                worst = worst.max(share);
            }
        }
    }
    assert!(worst > 0.02, "the errors, at most {worst} of the bound, are not being seen");
}

fn sizes(from: usize, to: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(from), |n| Some(n + n / 100 + 1)).take_while(move |&n| n < to)
}

#[test]
fn the_error_of_the_worst_digits_stays_under_the_bound_at_every_length() {
    vector_cpus().for_each(|cpu| check_rings(cpu, sizes(2100, 700_000)));
}

#[test]
#[ignore = "up to ten million digits"]
fn the_error_stays_under_the_bound_at_great_lengths() {
    vector_cpus().for_each(|cpu| check_rings(cpu, sizes(700_000, 60_000_000)));
}

#[test]
fn a_norm_is_left_unmeasured_only_where_the_worst_digits_are_exact() {
    for (cpu, wrap) in vector_cpus().flat_map(|cpu| [(cpu, Wrap::Fermat), (cpu, Wrap::Mersenne)]) {
        let mut outcomes = BTreeSet::new();
        for bits in (16 * 896 + 1..21 * 896).step_by(14) {
            let ring = FftRing { wrap, bits, points: 448, isa: cpu.isa() };
            let special = Special { wrap, bits };
            let (a, b) = (worst_digits(ring, &[1]), worst_digits(ring, &random(1009, 2)));
            let mut scratch = Memory::new(2 * ring.signal_limbs()).unwrap();
            let [worst, assumed] = ring.with_steps(cpu, |steps| {
                [steps.split(&mut scratch, &a), steps.split_factor(&mut scratch, &a, None)]
            });
            assert!(worst <= assumed && assumed < 1.1 * worst, "{ring:?}: {worst}, {assumed}");
            let mut r = vec![JUNK; special.limbs()];
            let carry = ring.multiply(cpu, &mut r, &a, Second::Limbs(&b), &mut scratch);
            assert!(carry.is_none() || ring.admits([worst * 0.999; 2]), "{ring:?}");
            if let Some(carry) = carry {
                special.settle(&mut r, carry);
                assert_same_limbs(&r, &oracle::limbs(&residue(special, &a, &b), r.len()), ring);
            }
            outcomes.insert((worst < assumed, carry.is_some()));
        }
        assert!(outcomes.contains(&(true, true)) && outcomes.contains(&(false, false)));
    }
}

#[test]
fn the_worst_digits_take_another_plan_and_ordinary_ones_do_not() {
    vector_cpus().for_each(check_worst_digits);
}

fn check_worst_digits(cpu: Cpu) {
    let mut plans: Vec<_> =
        sizes(17, 12_000).map(|n| FftPlan::new(Shape::product(n, n), cpu, 1).unwrap()).collect();
    plans.reverse();
    plans.dedup_by_key(|plan| plan.ring.points);
    let mut refused = 0;
    for plan in &plans {
        let (n, multiplier) =
            (plan.shape.an, Multiplier { engine: Engine::Fft, ..Multiplier::new(cpu) });
        let is_admitted = |a: &[u64], b: &[u64]| {
            let (operands, expected) = (Operands::new(a, b), oracle::product(a, b));
            check_plan(&multiplier, &Plan::Fft(*plan), operands, &expected);
            plan.run(cpu, &mut vec![JUNK; 2 * n], operands, &mut vec![JUNK; plan.scratch_limbs()])
        };
        assert!(is_admitted(&random(n, 1), &random(n, 2)), "{plan:?}");
        for a in worst_operands(n, plan.ring.width()) {
            refused += usize::from(!is_admitted(&a, &a.clone()));
        }
    }
    assert!(refused >= plans.len() / 2, "only {refused} were refused");
}

/// Small digits are sure to be admitted. Their signs give what wraps round either sign, and zeros
/// leave it next to nothing.
#[test]
fn products_that_are_a_little_too_long_for_their_transform() {
    vector_cpus().for_each(check_wrapped_products);
}

fn check_wrapped_products(cpu: Cpu) {
    let shapes = (17..2600).flat_map(|n| [Shape::square(n), Shape::product(n + n / 2, n)]);
    let mut plans: Vec<_> = shapes.map(|shape| FftPlan::new(shape, cpu, 1).unwrap()).collect();
    plans.retain(|plan| plan.low_limbs(plan.shape.an) > 0);
    assert!(plans.iter().any(|plan| plan.shape.limbs() <= plan.ring.bits / 64));
    assert!(plans.iter().any(|plan| plan.low_limbs(plan.shape.an) > 200));
    for (i, plan) in plans.iter().enumerate() {
        if plan.low_limbs(plan.shape.an) > 4 && i % 16 > 0 {
            continue;
        }
        let Shape { an, bn, square } = plan.shape;
        let top_bit = |len| [vec![0; len - 1], vec![1 << 63]].concat();
        let short = |len| [random(len / 2, 3), vec![0; len - len / 2]].concat();
        for (a, b) in [
            (ones(an), ones(bn)),
            (random(an, 1), random(bn, 2)),
            (top_bit(an), runs(bn, i as u64)),
            (short(an), ones(bn)),
        ] {
            let b = if square { &a } else { &b };
            let (operands, expected) = (Operands::new(&a, b), oracle::product(&a, b));
            check_plan(&Multiplier::new(cpu), &Plan::Fft(*plan), operands, &expected);
        }
    }
}

#[test]
fn unbalanced_shapes_against_guard_pages_with_one_block_over_the_bound() {
    for (cpu, [an, bn]) in vector_cpus().flat_map(|cpu| {
        [[900, 17], [1500, 700], [20_000, 311], [9000, 2500]].map(|shape| (cpu, shape))
    }) {
        let (plan, multiplier) =
            (FftPlan::new(Shape::product(an, bn), cpu, 1).unwrap(), Multiplier::new(cpu));
        let [worst, ..] = worst_operands(an, plan.ring.width());
        let spoilt = [&random(an / 2, 3), &worst[an / 2..]].concat();
        for (a, b, side) in
            [(runs(an, 4), &random(bn, 5)[..], Side::Start), (spoilt, &worst[..bn], Side::End)]
        {
            let (a, b, mut r) = (
                Guarded::new(&a, side),
                Guarded::new(b, side),
                Guarded::new(&vec![JUNK; an + bn], side),
            );
            let mut scratch = Guarded::new(&vec![JUNK; plan.scratch_limbs()], side);
            multiplier.run(&Plan::Fft(plan), &mut r, Operands::new(&a, &b), &mut scratch);
            assert_same_limbs(&r, &oracle::product(&a, &b), (cpu, plan));
        }
    }
}

#[test]
fn a_remembered_plan_is_the_one_that_was_made() {
    let shapes = sizes(17, 5000).flat_map(|n| {
        [
            Shape::square(n),
            Shape::product(n, n),
            Shape::product(n, 1),
            Shape::product(4095.max(n), n),
        ]
    });
    for (shape, cpu) in shapes.flat_map(|shape| vector_cpus().map(move |cpu| (shape, cpu))) {
        let plans = || [FftPlan::new, FftPlan::stored].map(|plan| plan(shape, cpu, 1).unwrap());
        let made = plans();
        assert_eq!(plans(), made);
        for plan in made {
            assert!(plan.shape == shape && plan.ring.bits > 32 * (plan.block_limbs + shape.bn));
        }
    }
}

/// With a transform less to pay for, a longer one beats a short low product sooner.
#[test]
fn a_stored_factor_wraps_round_less_often() {
    for cpu in vector_cpus() {
        let wraps = sizes(200, 4000).map(|n| {
            [FftPlan::new, FftPlan::stored]
                .map(|plan| plan(Shape::product(n, n), cpu, 1).unwrap().low_limbs(n) > 0)
        });
        assert_eq!(BTreeSet::from_iter(wraps), [[false; 2], [true, false], [true; 2]].into());
    }
}

#[test]
fn a_remembered_ring_is_the_quickest_and_gives_way_to_one_that_fits() {
    let mut gave_way = 0;
    for (bits, cpu) in
        sizes(2900, 140_000_000).flat_map(|bits| vector_cpus().map(move |cpu| (bits, cpu)))
    {
        for (wrap, sums) in [(Wrap::Fermat, 1), (Wrap::Mersenne, 1), (Wrap::Fermat, 2)] {
            let bits = bits / 64 * 64;
            let within = |limbs| FftRing::quickest(wrap, bits, sums, cpu.isa(), limbs);
            let (made, shortest) = (
                within(usize::MAX).unwrap(),
                FftRing::proven(wrap, bits, sums, cpu.isa()).next().unwrap(),
            );
            assert_eq!(within(made.signal_limbs()), Some(made));
            assert!(FftRing::proven(wrap, bits, sums, cpu.isa()).any(|ring| ring == made));
            assert!(
                within(shortest.signal_limbs())
                    .is_some_and(|ring| ring.signal_limbs() <= shortest.signal_limbs())
            );
            gave_way += usize::from(made.signal_limbs() > shortest.signal_limbs());
        }
    }
    assert!(gave_way > 0);
}
