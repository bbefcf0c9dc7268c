//! Plans under a cap on memory, and the ceiling that holds without one.

use crate::harness::{check_plan, contexts};
use crate::oracle;
use crate::properties::{number, seeded};
use fastmpn::internals::{
    Context, Engine, Isa, Memory, NttPlan, Operands, Plan, Shape, plan_product, plan_scratch,
};
use proptest::prelude::*;

fn large_shapes() -> impl Iterator<Item = Shape> {
    let sizes =
        std::iter::successors(Some(1_000_000), |n| Some(n + n / 37)).take_while(|&n| n <= 1 << 31);
    sizes.flat_map(|n| {
        [10, 12, 17, 30, 55, 400, 9000]
            .map(|tenths| Shape::product(n, 10 * n / tenths))
            .into_iter()
            .chain([Shape::square(n)])
    })
}

#[test]
fn scratch_is_at_most_four_and_a_half_products_without_pieces() {
    for (context, threads) in
        contexts().iter().flat_map(|context| [(context, 1), (context, 2), (context, 64)])
    {
        let context = Context { threads, ..context.clone() };
        for shape in large_shapes() {
            let plan = plan_product(&context, shape);
            assert!(2 * plan_scratch(&context, &plan, shape) <= 9 * shape.limbs(), "{plan:?}");
            assert!(!matches!(plan, Plan::Pieces(..)), "{:?}, {shape:?}", context.cpu);
        }
    }
}

/// Six pieces take 21 products of a sixth of the size, which is under four times the work.
#[test]
fn a_cap_the_size_of_the_product_takes_at_most_six_pieces() {
    for context in contexts().iter().filter(|context| context.engine == Engine::Auto) {
        for shape in large_shapes() {
            let capped = Context { max_scratch_limbs: shape.limbs(), ..context.clone() };
            let plan = plan_product(&capped, shape);
            assert!(plan_scratch(&capped, &plan, shape) <= shape.limbs());
            assert!(
                !matches!(plan, Plan::Pieces(pieces, _) if 6 * pieces.piece_limbs + 6 < shape.bn),
                "{shape:?}: {plan:?}"
            );
        }
    }
}

#[test]
fn a_leaner_engine_comes_before_pieces() {
    for context in contexts().iter().filter(|context| context.engine == Engine::Auto) {
        for shape in (1_000_000..1_500_000).step_by(10_000).map(|n| Shape::product(n, n)) {
            let capped = Context { max_scratch_limbs: shape.limbs() * 28 / 10, ..context.clone() };
            // Only one that wraps round is so lean.
            let leanest = NttPlan::within(shape, context.cpu.isa(), 1, 0);
            let fits = leanest.scratch_limbs() <= capped.max_scratch_limbs
                && context.cpu.isa() != Isa::Portable;
            assert!(!fits || leanest.wraparound(shape.an).low_limbs > 0);
            let expected = if fits { Engine::Ntt } else { Engine::Ssa };
            assert_eq!(plan_product(&capped, shape).engine(), Some(expected), "{shape:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: seeded().cases / 4, ..seeded() })]

    #[test]
    fn any_cap_is_kept_and_gives_the_product(a in number(16), b in number(15), eighths in 1..24usize, threads in 1..4usize) {
        let (a, b) = (a.limbs(), b.limbs());
        for operands in [Operands::new(&a, &b), Operands::new(&b, &b)] {
            let (shape, expected) = (operands.shape(), oracle::product(operands.a, operands.second()));
            for context in contexts() {
                let max_scratch_limbs = (shape.limbs() * eighths / 8).max(512);
                let capped = Context { max_scratch_limbs, threads, ..context.clone() };
                let plan = plan_product(&capped, shape);
                prop_assert!(plan_scratch(&capped, &plan, shape) <= max_scratch_limbs);
                check_plan(&capped, &plan, operands, &expected);
            }
        }
    }
}

/// From 4 MiB, it is a mapping of its own.
#[test]
fn a_handles_memory_is_aligned_zeros_from_either_source_or_else_refused() {
    for limbs in [1, (1 << 19) - 1, 1 << 19, (1 << 19) + 1] {
        let mut memory = Memory::new(limbs).unwrap();
        assert_eq!((memory.len(), memory.as_ptr().addr() % 64), (limbs.next_multiple_of(8), 0));
        assert!(memory.iter().all(|&limb| limb == 0));
        memory.fill(!0);
    }
    for limbs in [1 << 56, usize::MAX] {
        assert!(matches!(Memory::new(limbs), Err(fastmpn::Error::OutOfMemory { .. })));
    }
}
