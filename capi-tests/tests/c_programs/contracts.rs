//! Processes with several GMPs, each of whose calls is served under its own contract alone.

use crate::gmp_sources::{SYMBOLIC, archive, shared};
use crate::internals::internal_calls;
use crate::program::{Outcome, Program, run};

/// `opened_gmp.c`, which must print the same checksums as it does without the library.
pub fn opening(
    program: &Program,
    steps: &[(&str, &Program)],
    variables: &[(&str, &str)],
) -> Outcome {
    let step = |&(mode, gmp): &(&str, &Program)| match mode {
        "refuse" => mode.into(),
        _ => format!("{mode}:{}", gmp.path().display()),
    };
    let steps: Vec<String> = steps.iter().map(step).collect();
    let alone = run(program.command().args(&steps)).success();
    let mut command = program.preloaded();
    let ours = run(command.env("FASTMPN_STATS", "1").envs(variables.iter().copied()).args(&steps))
        .success();
    assert_eq!(ours.out.split("rewritten").next(), alone.out.split("rewritten").next());
    ours
}

#[test]
fn an_unchecked_gmp_keeps_its_own_internal_calls_and_gets_no_others() {
    let (program, checked) = (Program::new("opened_gmp.c", &[]), shared(&[]));
    let expected = internal_calls(&opening(&program, &[("", &checked)], &[]));
    assert!(expected > 0);
    let needed = "-Wl,-u,__gmpz_init,-u,__gmpz_ui_pow_ui,-u,__gmpz_mul,-u,__gmpz_tdiv_qr,-u,__gmpz_powm,-u,__gmpz_fdiv_ui";
    for (other, name) in [
        (shared(&["-DVERSION=\"6.0.0\""]), "GMP 6.0.0"),
        (shared(&["-DMPIR=\"3.0.0\"", "-Wl,--hash-style=sysv"]), "MPIR 3.0.0"),
        (
            Program::new("version.c", &["-shared", "-fPIC", needed, &archive()]),
            "GMP of unknown version",
        ),
    ] {
        for steps in [
            [("", &checked), ("l", &other)],
            [("", &other), ("l", &checked)],
            [("c", &other), ("c", &checked)],
            [("c", &checked), ("c", &other)],
        ] {
            let outcome = opening(&program, &steps, &[]);
            assert_eq!(internal_calls(&outcome), expected, "{outcome:?}");
            assert!(
                outcome.errors.contains(&format!("{name} is not one of those checked")),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn a_gmp_whose_calls_bind_to_another_follows_that_ones_contract() {
    let (program, checked) = (Program::new("opened_gmp.c", &[]), shared(&[]));
    let unchecked = shared(&["-DVERSION=\"7.0.0\""]);
    let calls = |steps: &[_]| internal_calls(&opening(&program, steps, &[]));
    let one = calls(&[("", &checked)]);
    assert_eq!(calls(&[("g", &unchecked), ("l", &checked)]), 0);
    assert_eq!(calls(&[("g", &checked), ("l", &unchecked)]), 2 * one);
    assert_eq!(calls(&[("g", &checked), ("ld", &unchecked)]), one);
    assert_eq!(calls(&[("g", &unchecked), ("l", &shared(&[SYMBOLIC]))]), one);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_cpu_with_no_vectors_leaves_every_call_to_gmp_unless_asked() {
    let program = Program::new("mpz_only.c", &["-lgmp"]);
    let expected = run(&mut program.command()).success().out;
    let preload = format!("LD_PRELOAD={}", crate::program::built("libfastmpn.so"));
    let command = || program.under(&["qemu-x86_64", "-cpu", "Nehalem", "-E", &preload]);
    for rewrite in ["1", "0"] {
        let outcome = run(command().env("FASTMPN_REWRITE", rewrite)).success();
        assert!(
            outcome.out == expected && outcome.errors.lines().count() == 1,
            "{}",
            outcome.errors
        );
        assert!(outcome.errors.contains("no vector unit"), "{}", outcome.errors);
    }
    assert!(run(command().env("FASTMPN_ISA", "portable")).reached_the_library().out == expected);
}
