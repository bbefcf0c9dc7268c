//! The calls that GMP lacks.

use crate::program::{ISAS, Program, run, transform_settings};

const NAMES: [&str; 5] = [
    "fastmpn_mulmod_mersenne",
    "fastmpn_mulmod_fermat",
    "fastmpn_mul_prepared",
    "fastmpn_mulmod",
    "fastmpn_mul_difference",
];

/// With GMP inside the program, where the library cannot serve it too.
fn program() -> Program {
    Program::new("modular.c", &["-l:libgmp.a", &crate::program::built("libfastmpn.so"), "-lm"])
}

#[test]
fn agree_with_gmp_and_refuse_bad_arguments() {
    let program = program();
    for isa in ISAS {
        let outcome = run(program.command().env("FASTMPN_ISA", isa).arg("9000")).success();
        assert!(
            NAMES.iter().all(|name| outcome.calls(name) > 0) && outcome.calls("mpn_mul") == 0,
            "{outcome:?}"
        );
    }
    for setting in transform_settings().filter(|setting| setting[2].1 == "2") {
        run(program.command().envs(setting).arg("20000")).success();
    }
    run(program.command().env("FASTMPN_VERIFY", "1").arg("20000")).success();
}

#[test]
fn keep_to_a_cap_a_small_stack_and_an_old_cpu() {
    let program = program();
    run(program.command().env("FASTMPN_MEMORY", "20K").arg("3000")).success();
    run(program.under(&["prlimit", "--stack=131072"]).arg("9000")).success();
    #[cfg(target_arch = "x86_64")]
    for cpu in ["Nehalem", "Haswell"] {
        run(program.under(&["qemu-x86_64", "-cpu", cpu]).arg("400")).success();
    }
}

#[test]
fn say_when_memory_runs_out() {
    run(&mut Program::linked("modular_limit.c", &[]).command()).success();
}
