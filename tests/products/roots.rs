//! The complex transform's roots and weights are as near the truth as its bound assumes.

use crate::harness::vector_cpus;
use crate::patterns::random;
use fastmpn::internals::{SIXTEENTHS, all_roots, power_of_two, twiddles_of};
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
