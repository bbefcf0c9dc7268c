//! Division, by every method at every size that it takes.

use crate::harness::{JUNK, aligned, cpus};
use crate::modular::{contexts, patterns};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, runs};
use fastmpn::internals::{Context, DivisionPlan, Engine, reciprocal};
use rug::Integer;

#[test]
fn quotients_by_rows_and_in_parts() {
    let contexts = contexts(&[|t| t.division = 0, |t| t.division = usize::MAX]);
    let shapes = (2..35)
        .chain([49, 50, 51, 98, 99, 400])
        .flat_map(|dn| [0, 1, 2, 3, dn - 1, dn, 3 * dn + 1].map(|qn| (qn, dn)));
    check_shapes(&contexts, shapes, false);
}

#[test]
fn quotients_in_blocks() {
    let eager = |(cpu, engine)| {
        let mut context = Context::new(cpu);
        let tuning = &mut context.params.mul.modular;
        (tuning.division, tuning.division_blocks, context.engine) = (0, 0, engine);
        context
    };
    let engines = |cpu| [Engine::Auto, Engine::Fft, Engine::Ntt].map(|engine| (cpu, engine));
    let contexts: Vec<_> = cpus().flat_map(engines).map(eager).collect();
    let shapes = [8, 9, 15, 16, 23, 24, 25, 63, 64, 255, 700]
        .into_iter()
        .flat_map(|dn| [dn / 2, 2 * dn / 3 + 1, dn, dn + 1, 7 * dn - 1].map(|qn| (qn, dn)));
    check_shapes(&contexts, shapes, true);
}

/// Quotients and remainders at the ends of their ranges are where estimates fail.
fn check_shapes(
    contexts: &[Context],
    shapes: impl Iterator<Item = (usize, usize)>,
    is_roomy: bool,
) {
    for (qn, dn) in shapes {
        for mut d in patterns(dn).into_iter().chain([vec![0; dn]]) {
            d[dn - 1] |= 1 << 63;
            let divisor = integer(&d);
            let remainders = [Integer::new(), divisor.clone() - 1, divisor.clone() >> 1];
            for (q, remainder) in
                patterns(qn).iter().flat_map(|q| remainders.iter().map(move |r| (q, r)))
            {
                let lifted = integer(q) + (Integer::from(1) << (64 * qn));
                let fits = |q: &Integer| {
                    (q.clone() * &divisor + remainder).significant_digits::<u64>() <= qn + dn
                };
                for quotient in [integer(q), lifted].into_iter().filter(fits) {
                    let dividend = limbs(&(quotient.clone() * &divisor + remainder), qn + dn);
                    contexts.iter().for_each(|context| {
                        check_division(context, &dividend, &d, &quotient, remainder, is_roomy)
                    });
                }
            }
        }
    }
}

fn check_division(
    context: &Context,
    dividend: &[u64],
    d: &[u64],
    quotient: &Integer,
    remainder: &Integer,
    is_roomy: bool,
) {
    let qn = dividend.len() - d.len();
    for (is_rough, is_copy) in [(false, false), (true, false), (false, true), (true, true)] {
        let (mut q, mut n) = (vec![JUNK; qn], dividend.to_vec());
        let plan = DivisionPlan::new(context, qn, d.len(), is_rough);
        let size = if is_copy { plan.size_with_copy(context) } else { plan.size };
        let top = aligned(if is_roomy { size.preferred } else { size.minimum }, |scratch| {
            if !is_copy {
                return plan.run(context, &mut q, &mut n, (d, reciprocal(d)), scratch);
            }
            let (top, left) = plan.run_on_copy(context, &mut q, dividend, d, scratch);
            n = left.to_vec();
            top
        });
        q.push(top.into());
        let excess = integer(&q) - quotient;
        assert!(
            excess == 0 || is_rough && excess == 1,
            "{dividend:x?} by {d:x?}: {excess} too high"
        );
        assert!(is_rough || integer(&n[..d.len()]) == *remainder, "{dividend:x?} by {d:x?}");
    }
}

#[test]
fn reciprocals() {
    for mut d in (0..3000).flat_map(|seed| [runs(2, seed), random(2, seed)]) {
        d[1] |= 1 << 63;
        assert_eq!(reciprocal(&d), limbs(&(integer(&ones(3)) / integer(&d)), 2)[0], "{d:x?}");
    }
}
