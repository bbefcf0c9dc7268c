//! GMPs that interposition alone does not reach.

use crate::contracts::opening;
use crate::gmp_sources::{SYMBOLIC, shared};
use crate::internals::{NAMES, internal_calls};
use crate::program::{Outcome, Program, built, run};

fn all_calls(outcome: &Outcome) -> Vec<u64> {
    ["mpn_mul", "mpn_mul_n", "mpn_sqr"]
        .iter()
        .chain(&NAMES)
        .chain(crate::integers::outside_the_fat_table())
        .map(|name| outcome.calls(name))
        .collect()
}

fn is_untouched(outcome: &Outcome) -> bool {
    outcome.value("rewritten") == 0
        && all_calls(outcome).iter().all(|&calls| calls == 0)
        && outcome.calls("mpn_mod_1") == 0
}

#[test]
fn deep_binding_gives_every_call_that_interposition_does_with_no_code_rewritten() {
    let program = Program::new("opened_gmp.c", &[]);
    for gmp in [shared(&[]), shared(&["-Wl,-z,relro,-z,now"])] {
        let plain =
            opening(&program, &[("", &gmp)], &[("FASTMPN_REWRITE", "0")]).reached_the_library();
        for mode in ["", "l", "d", "ld", "ldg"] {
            let outcome = opening(&program, &[(mode, &gmp)], &[]);
            // Interposition alone does not reach a fat GMP's table.
            assert_eq!((outcome.calls("mpn_mod_1"), plain.calls("mpn_mod_1")), (2, 0));
            assert_eq!(
                (all_calls(&outcome), outcome.value("rewritten")),
                (all_calls(&plain), 0),
                "{mode}"
            );
        }
        let off = opening(&program, &[("d", &gmp)], &[("FASTMPN_REWRITE", "0")]);
        assert!(is_untouched(&off) && off.errors.contains("FASTMPN_REWRITE is 0"), "{off:?}");
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_symbolic_gmp_gives_every_call_that_interposition_does() {
    let (program, gmp) = (Program::new("opened_gmp.c", &[]), shared(&[SYMBOLIC]));
    let file = std::fs::read(gmp.path()).unwrap();
    let plain = all_calls(&opening(&program, &[("", &shared(&[]))], &[]));
    for mode in ["", "ld"] {
        let outcome = opening(&program, &[(mode, &gmp)], &[]);
        assert!(all_calls(&outcome) == plain && outcome.value("rewritten") > 0, "{outcome:?}");
    }
    let reopened = opening(&program, &[("c", &gmp); 3], &[]);
    assert_eq!(all_calls(&reopened), Vec::from_iter(plain.iter().map(|calls| 3 * calls)));
    assert!(std::fs::read(gmp.path()).unwrap() == file);

    let linked = Program::new("mpz_only.c", &[gmp.path().to_str().unwrap()]);
    let ours = run(linked.preloaded().env("FASTMPN_STATS", "1")).reached_the_library();
    assert!(internal_calls(&ours) > 0 && ours.out == run(&mut linked.command()).success().out);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_symbolic_gmp_runs_as_before_when_it_may_not_be_touched_and_the_statistics_say_why() {
    let (program, gmp) = (Program::new("opened_gmp.c", &[]), shared(&[SYMBOLIC]));
    let unchecked = shared(&[SYMBOLIC, "-DVERSION=\"6.4.0\""]);
    for (outcome, cause) in [
        (opening(&program, &[("", &gmp)], &[("FASTMPN_REWRITE", "0")]), "FASTMPN_REWRITE is 0"),
        (opening(&program, &[("refuse", &gmp), ("", &gmp)], &[]), "Operation not permitted"),
        (opening(&program, &[("", &unchecked)], &[]), "GMP 6.4.0 is not one of those checked"),
    ] {
        assert!(is_untouched(&outcome), "{outcome:?}");
        assert!(
            outcome.errors.contains(cause) && outcome.errors.contains("not reached"),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_gmp_that_is_in_use_on_another_thread() {
    let links =
        [Some("-Wl,-z,lazy"), Some("-Wl,-z,now"), cfg!(target_arch = "x86_64").then_some(SYMBOLIC)];
    for gmp in links.into_iter().flatten().map(|link| shared(&[link])) {
        let program = Program::new("while_running.c", &[gmp.path().to_str().unwrap()]);
        for _ in 0..5 {
            run(program.command().env_remove("FASTMPN_STATS").arg(built("libfastmpn.so")))
                .success();
        }
    }
}

#[test]
fn a_library_that_is_opened_privately_leaves_the_oracle_alone() {
    let gmp = shared(&[SYMBOLIC]);
    let program = Program::new("opened_gmp.c", &[]);
    let step = |mode, path: &str| format!("{mode}:{path}");
    let steps = [step("o", &built("libfastmpn.so")), step("g", gmp.path().to_str().unwrap())];
    for order in [[0, 1, 1], [1, 0, 1]] {
        let outcome = run(program.command().args(order.map(|i| &steps[i]))).success();
        assert!(
            is_untouched(&outcome) && outcome.errors.contains("no call arrived"),
            "{outcome:?}"
        );
    }
}
