//! In the scratch that its plan prefers, no operation falls back to a slower way, at any depth.
//! The other tests check the limbs; these check the path.

use crate::fft::sizes;
use crate::harness::{JUNK, aligned, assert_same_limbs, cpus, vector_cpus};
use crate::oracle;
use crate::patterns::{random, repeated};
use fastmpn::internals::{
    Alphabet, Base, BuiltIn, Context, Cpu, DivisibilityPlan, DivisionPlan, Engine, ExactPlan,
    Fallback, FftPlan, GcdPlan, Isa, Memory, Operands, ParsePlan, Power, PowerPlan, PrintPlan,
    QuotientPlan, RootPlan, ScratchSize, Shape, Special, SpecialPlan, Tuning, Wrap, WrappedPlan,
    fix_modulus, fixed_plan, fixed_scratch, fixing_scratch, low_scratch, mul_low, multiply,
    plan_product, plan_scratch, reciprocal, reduce_fixed,
};
use std::cell::RefCell;
use std::fmt::Debug;

thread_local! {
    static SEEN: RefCell<Vec<Fallback>> = const { RefCell::new(Vec::new()) };
}

/// With each of the instruction set's built-in tables, whichever this machine would take.
fn observed(cpu: Cpu) -> impl Iterator<Item = Context> {
    let record = |reason| SEEN.with_borrow_mut(|seen| seen.push(reason));
    BuiltIn::all_for(cpu.isa()).map(move |file| Context {
        params: file.params(),
        observer: Some(record),
        ..Context::new(cpu)
    })
}

fn fallbacks(limbs: usize, work: impl FnOnce(&mut [u64])) -> Vec<Fallback> {
    aligned(limbs, work);
    SEEN.take()
}

/// Calls `check` for each instruction set, at lengths a seventh apart. It names the calls that fell back.
#[track_caller]
fn at_lengths(most: usize, check: impl Fn(&Context, usize) -> Vec<String>) {
    let lengths =
        std::iter::successors(Some(2), |&n| Some(n + n / 7 + 1)).take_while(|&n| n <= most);
    let contexts: Vec<_> = vector_cpus().chain(cpus().last()).flat_map(observed).collect();
    let found: Vec<_> = lengths
        .flat_map(|n| contexts.iter().flat_map(|context| check(context, n)).collect::<Vec<_>>())
        .collect();
    assert!(found.is_empty(), "{found:#?}");
}

fn unplanned(
    context: &Context,
    call: impl Debug,
    size: ScratchSize,
    work: impl FnOnce(&mut [u64]),
) -> Option<String> {
    let seen = fallbacks(size.preferred, work);
    (!seen.is_empty()).then(|| format!("{:?} {call:?}: {:?}", context.cpu.isa(), seen[0]))
}

#[test]
fn full_and_low_products() {
    at_lengths(40_000, |context, n| {
        let (a, b, mut r) = (random(n, 1), random(n, 2), vec![JUNK; 2 * n]);
        let full = unplanned(context, ("full", n), low_scratch(context, 1), |_| {
            multiply(context, &mut r, Operands::new(&a, &b)).unwrap()
        });
        let low = unplanned(context, ("low", n), low_scratch(context, n), |scratch| {
            mul_low(context, &mut r[..n], &a, &b, scratch)
        });
        full.into_iter().chain(low).collect()
    });
}

#[test]
fn products_that_wrap_round() {
    at_lengths(20_000, |context, n| {
        let mut found = Vec::new();
        for wrap in [Wrap::Mersenne, Wrap::Fermat] {
            for n in [n, n.next_multiple_of(8), n.next_multiple_of(120)] {
                let (a, b, mut r) = (random(n, 1), random(n, 2), vec![JUNK; n]);
                for operands in
                    [Operands::new(&a, &a), Operands::new(&a, &b), Operands::new(&a, &b[n / 3..])]
                {
                    let plan = WrappedPlan::new(context, wrap, n, operands.shape());
                    found.extend(unplanned(
                        context,
                        (wrap, operands.shape()),
                        plan.size,
                        |scratch| {
                            plan.run(context, &mut r, operands, scratch);
                        },
                    ));
                }
            }
            let (special, mut a, mut r) =
                (Special { wrap, bits: 64 * n - 9 }, random(n, 1), vec![JUNK; n]);
            a[n - 1] >>= 10;
            let plan = SpecialPlan::new(context, special, true);
            found.extend(unplanned(context, special, plan.size, |scratch| {
                plan.run(context, &mut r, Operands::new(&a, &a), scratch)
            }));
        }
        found
    });
}

#[test]
fn divisions() {
    at_lengths(10_000, divisions_by);
}

/// The crossovers among a division's methods come in another order in each table.
#[test]
fn divisions_under_the_tables_of_other_cpus() {
    for file in Isa::ALL.into_iter().flat_map(BuiltIn::all_for) {
        at_lengths(700, |context, dn| {
            let (mut context, theirs) = (context.clone(), file.params().mul.modular);
            let ours = &mut context.params.mul.modular;
            (ours.division, ours.division_blocks) = (theirs.division, theirs.division_blocks);
            (ours.division_vector, ours.division_vector_end) =
                (theirs.division_vector, theirs.division_vector_end);
            if context.cpu.isa() == Isa::Portable { Vec::new() } else { divisions_by(&context, dn) }
        });
    }
}

fn divisions_by(context: &Context, dn: usize) -> Vec<String> {
    let mut d = random(dn, 1);
    d[dn - 1] |= 1 << 63;
    let calls = [dn / 3 + 1, dn, 3 * dn].into_iter().flat_map(|qn| [(qn, false), (qn, true)]);
    let check = |(qn, is_rough)| {
        let plan = DivisionPlan::new(context, qn, dn, is_rough);
        let (mut q, mut n) = (vec![JUNK; qn], random(qn + dn, 2));
        unplanned(context, (qn, dn, is_rough), plan.size, |scratch| {
            plan.run(context, &mut q, &mut n, (&d, reciprocal(&d)), scratch);
        })
    };
    calls.filter_map(check).collect()
}

#[test]
fn quotients_and_roots() {
    at_lengths(10_000, |context, n| {
        let (a, d, mut q) = (random(2 * n, 1), random(n, 2), vec![JUNK; n + 1]);
        let (exact, test) =
            (ExactPlan::new(context, &a, &d), DivisibilityPlan::new(context, &a, &d));
        let mut found = vec![
            unplanned(context, ("exact", n), exact.size, |scratch| {
                exact.run(context, &mut q, &a, &d, scratch)
            }),
            unplanned(context, ("divisible", n), test.size, |scratch| {
                _ = test.run(context, &a, &d, scratch)
            }),
        ];
        for has_remainder in [false, true] {
            let (plan, root) = (
                QuotientPlan::new(context, &a, &d, has_remainder),
                RootPlan::new(context, 2 * n, has_remainder),
            );
            found.push(unplanned(context, ("quotient", n, has_remainder), plan.size, |scratch| {
                match has_remainder {
                    true => _ = plan.div_rem(context, &mut q, &a, &d, scratch),
                    false => plan.quotient(context, &mut q, &a, &d, scratch),
                }
            }));
            found.push(unplanned(context, ("root", n, has_remainder), root.size, |scratch| {
                _ = root.run(context, &mut q[..n], &a, scratch)
            }));
        }
        found.into_iter().flatten().collect()
    });
}

#[test]
fn gcds_and_digits() {
    at_lengths(5_000, |context, n| {
        let (a, b, base) = (random(n, 1), random(n, 2), Base::new(10).unwrap());
        let [plain, extended] =
            [false, true].map(|is_extended| GcdPlan::new(context, &a, &b, is_extended));
        let print = PrintPlan::new(context, base, &a);
        let (mut text, parse) =
            (vec![0; print.most_digits], ParsePlan::new(context, base, print.most_digits));
        let mut x = vec![JUNK; base.most_limbs(text.len())];
        let found = [
            unplanned(context, ("gcd", n), plain.size, |scratch| {
                _ = plain.gcd(context, &a, &b, scratch)
            }),
            unplanned(context, ("extended", n), extended.size, |scratch| {
                _ = extended.extended(context, &a, &b, scratch)
            }),
            unplanned(context, ("print", n), print.size, |scratch| {
                _ = print.run(context, Alphabet::Values, &mut text, &a, scratch)
            }),
            unplanned(context, ("parse", n), parse.size, |scratch| {
                parse.run(context, Alphabet::Values, &mut x, &text, scratch)
            }),
        ];
        found.into_iter().flatten().collect()
    });
}

#[test]
fn fixed_moduli() {
    at_lengths(10_000, |context, n| {
        let (m, x, mut r, mut plan) =
            (random(n, 1), random(2 * n, 2), vec![JUNK; n], fixed_plan(context, n));
        let mut memory = Memory::new(plan.memory_limbs()).unwrap();
        let fixing = unplanned(context, ("fixing", n), fixing_scratch(context, &plan), |scratch| {
            fix_modulus(context, &mut plan, &mut memory, &m, scratch)
        });
        let reducing =
            unplanned(context, ("reducing", n), fixed_scratch(context, &plan), |scratch| {
                reduce_fixed(context, &plan, &memory, &mut r, &x, scratch)
            });
        fixing.into_iter().chain(reducing).collect()
    });
}

#[test]
fn powers() {
    at_lengths(2_000, |context, n| {
        let (base, mut m, mut r) = (random(n, 1), random(n, 2), vec![JUNK; n]);
        m[0] |= 1;
        let check = |exponent: &[u64]| {
            let power = Power::new(&base, exponent, &m).unwrap();
            let plan = PowerPlan::new(context, &power);
            unplanned(context, (n, exponent.len()), plan.size, |scratch| {
                _ = plan.run(context, &mut r, scratch)
            })
        };
        [&[77][..], &random(if n < 300 { 8 } else { 1 }, 3)].into_iter().filter_map(check).collect()
    });
}

#[test]
fn short_scratch_and_refusals_are_seen() {
    for context in vector_cpus().flat_map(observed) {
        let (n, wrap) = (2048, Wrap::Mersenne);
        let (a, b, mut r) = (random(n, 1), random(n, 2), vec![JUNK; n]);
        let plan = WrappedPlan::new(&context, wrap, n, Shape::product(n, n));
        let seen = fallbacks(plan.size.minimum, |scratch| {
            _ = plan.run(&context, &mut r, Operands::new(&a, &b), scratch)
        });
        assert_eq!(seen.first(), Some(&Fallback::ShortScratch));

        let is_refused = |n| {
            let third = vec![u64::MAX / 3; n];
            fallbacks_of_product(&context, &third, &third).contains(&Fallback::NarrowerDigits)
        };
        assert!((400..2000).step_by(20).any(is_refused));
    }
}

/// 1/3, 0.1, and the greatest digits of the ordinary plan's width.
fn large_digits(cpu: Cpu, n: usize) -> [Vec<u64>; 3] {
    let width = FftPlan::new(Shape::product(n, n), cpu, 1).unwrap().dwt.width();
    [vec![u64::MAX / 3; n], vec![u64::MAX / 5 * 3; n], repeated(n, width, &[1 << (width - 1)])]
}

fn fallbacks_of_product(context: &Context, a: &[u64], b: &[u64]) -> Vec<Fallback> {
    let mut r = vec![JUNK; a.len() + b.len()];
    multiply(context, &mut r, Operands::new(a, b)).unwrap();
    assert_same_limbs(&r, &oracle::product(a, b), (context.cpu, a.len(), b.len()));
    SEEN.take()
}

#[test]
fn large_digits_take_narrower_ones_or_else_integers() {
    for mut context in vector_cpus().filter_map(|cpu| observed(cpu).next()) {
        context.engine = Engine::Fft;
        for square in [false, true] {
            context.params.tuning_mut(square).fft_cost_ratio = vec![(1, Tuning::ANY_COST)].into();
        }
        let (mut narrowed, mut capped) = (0, 0);
        for n in sizes(200, 30_000).step_by(3) {
            for a in large_digits(context.cpu, n) {
                for b in [&a, &a.clone(), &a[..n / 5]] {
                    let seen = fallbacks_of_product(&context, &a, b);
                    assert!(!seen.contains(&Fallback::Refusal), "{n} by {}: {seen:?}", b.len());
                    narrowed += usize::from(seen.contains(&Fallback::NarrowerDigits));
                }
                let shape = Shape::square(n);
                let limbs = plan_scratch(&context, &plan_product(&context, shape), shape);
                let context = Context { max_scratch_limbs: limbs, ..context.clone() };
                capped += usize::from(
                    fallbacks_of_product(&context, &a, &a).contains(&Fallback::Refusal),
                );
            }
        }
        assert!(narrowed > 20 && capped > 5, "{narrowed}, {capped}");
    }
}
