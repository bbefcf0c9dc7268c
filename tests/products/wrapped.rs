//! Products modulo B^n ± 1.

use crate::harness::{JUNK, aligned, assert_same_limbs, contexts, vector_cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, runs};
use fastmpn::internals::{
    Convolution, Operands, Shape, TransformPlan, Wrap, WrappedMethod, WrappedPlan, wrapped_method,
};
use rug::Integer;

const WRAPS: [Wrap; 2] = [Wrap::Mersenne, Wrap::Fermat];

pub fn modulus(wrap: Wrap, n: usize) -> Integer {
    (Integer::from(1) << (64 * n)) + if wrap == Wrap::Fermat { 1 } else { -1 }
}

fn expected(wrap: Wrap, n: usize, operands: Operands) -> Vec<u64> {
    limbs(&(integer(operands.a) * integer(operands.second()) % modulus(wrap, n)), n + 1)
}

/// In n + 1 limbs, with zero in its least form.
pub fn least(wrap: Wrap, r: &[u64], is_minus_one: bool) -> Vec<u64> {
    let is_zero = wrap == Wrap::Mersenne && r.iter().all(|&limb| limb == !0);
    if is_zero { vec![0; r.len() + 1] } else { [r, &[is_minus_one.into()]].concat() }
}

/// In all the scratch that it wants, and in the least.
fn check(wrap: Wrap, n: usize, a: &[u64], b: &[u64]) {
    let operands = Operands::new(a, b);
    let expected = expected(wrap, n, operands);
    for context in contexts() {
        let plan @ WrappedPlan { size, .. } = WrappedPlan::new(context, wrap, n, operands.shape());
        for len in [size.preferred, size.minimum].into_iter().take(if n < 500 { 2 } else { 1 }) {
            let mut r = vec![JUNK; n];
            let top = aligned(len, |scratch| plan.run(context, &mut r, operands, scratch));
            assert_same_limbs(
                &least(wrap, &r, top),
                &expected,
                (context.cpu, context.engine, wrap, n, operands.shape()),
            );
        }
    }
}

#[test]
fn every_small_modulus_with_operands_of_any_length() {
    for (n, wrap) in (1..=100)
        .chain([120, 180, 192, 200, 300, 384, 405])
        .flat_map(|n| WRAPS.map(|wrap| (n, wrap)))
    {
        let (seed, all) = (n as u64, ones(n));
        check(wrap, n, &all, &all);
        check(wrap, n, &random(n, seed), &runs(n, seed));
        check(wrap, n, &runs(n * 5 / 2, seed + 1), &runs(n.div_ceil(3), seed + 2));
    }
}

/// Each of these is 0 or −1 modulo the modulus or one of its factors.
#[test]
fn operands_and_products_at_the_ends_of_the_range() {
    for (n, wrap) in
        [4usize, 60, 90, 150, 512].into_iter().flat_map(|n| WRAPS.map(|wrap| (n, wrap)))
    {
        let powers = [n, n / 2, n / 3, n / 5].map(|len| Integer::from(1) << (64 * len));
        let near = powers.iter().flat_map(|power| [-1, 0, 1].map(|change| power.clone() + change));
        let values: Vec<_> = near
            .chain([Integer::from(1), modulus(wrap, n) / 3])
            .map(|x| limbs(&x, n + 1))
            .collect();
        for (i, a) in values.iter().enumerate() {
            values[i..].iter().step_by(2).for_each(|b| check(wrap, n, a, b));
        }
    }
}

#[test]
fn large_moduli_take_each_kind_of_plan() {
    let mut kinds = Vec::new();
    for (n, wrap) in
        [700, 1001, 1536, 4288, 9216].into_iter().flat_map(|n| WRAPS.map(|wrap| (n, wrap)))
    {
        let a = runs(n, 1);
        check(wrap, n, &a, &a);
        check(wrap, n, &random(n - 1, 2), &random(n / 2, 3));
        kinds.extend(contexts().iter().map(|m| wrapped_method(m, wrap, n, Shape::square(n))));
    }
    assert!(kinds.contains(&WrappedMethod::Folded) && kinds.contains(&WrappedMethod::Factors(2)));
    assert!(
        kinds.iter().any(|plan| matches!(plan, WrappedMethod::Convolution(Convolution::Ssa(..))))
    );
    let has_vectors = vector_cpus().count() > 0;
    assert_eq!(
        kinds.iter().any(|plan| matches!(
            plan,
            WrappedMethod::Convolution(Convolution::Transform(TransformPlan::Dwt(_)))
        )),
        has_vectors
    );
    assert_eq!(
        kinds.iter().any(|plan| matches!(
            plan,
            WrappedMethod::Convolution(Convolution::Transform(TransformPlan::Weighted(_)))
        )),
        has_vectors
    );
}
