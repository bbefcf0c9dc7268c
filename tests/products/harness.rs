//! Runs one product through every engine on every instruction set that this CPU has.

use crate::oracle;
use fastmpn::internals::{
    BuiltIn, Context, Cpu, Engine, Isa, ModularTuning, Operands, Plan, ScratchSize, plan_product,
    plan_scratch, run_plan,
};
use std::fmt::Debug;
use std::sync::LazyLock;

/// What the result and the scratch hold beforehand. As a double, it is a NaN.
pub const JUNK: u64 = 0xfff5_a5a5_a5a5_a5a5;

/// Every set of kernels that this CPU runs; or with `BEST_CPU_ONLY` set, the first. On a CPU with no
/// vectors, or with `PORTABLE_VECTORS` set, vectors in plain Rust come before them.
pub fn cpus() -> impl Iterator<Item = Cpu> {
    let is_set = |name| std::env::var_os(name).is_some();
    let lacks_vectors = Cpu::available().all(|cpu| cpu.isa() == Isa::Portable);
    let stand_in = (lacks_vectors || is_set("PORTABLE_VECTORS")).then(Cpu::with_portable_vectors);
    stand_in.into_iter().chain(Cpu::available()).take(if is_set("BEST_CPU_ONLY") {
        1
    } else {
        usize::MAX
    })
}

/// One for each instruction set that has vectors, of which there is always one. Its others differ only in their scalar kernels.
pub fn vector_cpus() -> impl Iterator<Item = Cpu> {
    Isa::ALL[1..].iter().rev().copied().filter_map(|isa| cpus().find(|cpu| cpu.isa() == isa))
}

pub fn contexts() -> &'static [Context] {
    static ALL: LazyLock<Vec<Context>> = LazyLock::new(|| {
        let engines = |cpu| Engine::ALL.map(|engine| Context { engine, ..Context::new(cpu) });
        // Whichever table this machine would take for an instruction set, the others are tested too.
        let others = vector_cpus().flat_map(|cpu| {
            let files = BuiltIn::all_for(cpu.isa()).filter(move |&file| file != BuiltIn::of(cpu));
            files.map(move |file| Context { params: file.params(), ..Context::new(cpu) })
        });
        cpus().flat_map(engines).chain(others).collect()
    });
    &ALL
}

/// Each context with its plan for the operands, less those that would repeat another's work.
pub fn distinct_plans(operands: Operands) -> Vec<(&'static Context, Plan)> {
    let mut plans: Vec<(&Context, Plan)> = Vec::new();
    for context in contexts() {
        let plan = plan_product(context, operands.shape());
        let is_same = |(other, its_plan): &(&Context, Plan)| {
            other.cpu.description() == context.cpu.description() && *its_plan == plan
        };
        if !plans.iter().any(is_same) {
            plans.push((context, plan));
        }
    }
    plans
}

#[track_caller]
pub fn assert_same_limbs(found: &[u64], expected: &[u64], context: impl Debug) {
    assert_eq!(found.len(), expected.len(), "{context:?}");
    if let Some(i) = found.iter().zip(expected).position(|(x, y)| x != y) {
        panic!("limb {i} is {:#x}, not {:#x}: {context:?}", found[i], expected[i]);
    }
}

/// Calls `work` with exactly so many limbs of junk, aligned as scratch is.
pub fn aligned<R>(limbs: usize, work: impl FnOnce(&mut [u64]) -> R) -> R {
    let mut memory = vec![JUNK; limbs + 7];
    let start = memory.as_ptr().align_offset(64);
    work(&mut memory[start..][..limbs])
}

/// Follows `plan`, in exactly the scratch that it asks for.
#[track_caller]
pub fn check_plan(context: &Context, plan: &Plan, operands: Operands, expected: &[u64]) {
    let mut scratch = vec![JUNK; plan_scratch(context, plan, operands.shape())];
    check_plan_in(&mut scratch, context, plan, operands, expected);
}

#[track_caller]
pub fn check_plan_in(
    scratch: &mut [u64],
    context: &Context,
    plan: &Plan,
    operands: Operands,
    expected: &[u64],
) {
    let mut r = vec![JUNK; expected.len()];
    run_plan(context, plan, &mut r, operands, scratch);
    assert_same_limbs(&r, expected, (context.cpu, operands.shape(), plan));
}

/// a·b every way; a square if the two are the same slice.
#[track_caller]
pub fn check(a: &[u64], b: &[u64]) {
    let (operands, expected) = (Operands::new(a, b), oracle::product(a, b));
    for (context, plan) in distinct_plans(operands) {
        check_plan(context, &plan, operands, &expected);
    }
}

/// a·a every way, as a square and as a product.
#[track_caller]
pub fn check_square(a: &[u64]) {
    check(a, a);
    check(a, &Vec::from(a));
}

/// Each set of kernels with its own thresholds, and then the best for each instruction set with each change.
pub fn tuned(changes: &[fn(&mut ModularTuning)]) -> Vec<Context> {
    let changed = |cpu| {
        changes.iter().map(move |change| {
            let mut context = Context::new(cpu);
            change(&mut context.params.mul.modular);
            context
        })
    };
    let portable = cpus().filter(|cpu| cpu.isa() == Isa::Portable);
    cpus().map(Context::new).chain(vector_cpus().chain(portable).flat_map(changed)).collect()
}

/// Calls `work` in exactly the least scratch, and then in exactly the preferred.
pub fn in_both_sizes(size: ScratchSize, mut work: impl FnMut(&mut [u64])) {
    aligned(size.minimum, &mut work);
    if size.preferred > size.minimum {
        aligned(size.preferred, work);
    }
}
