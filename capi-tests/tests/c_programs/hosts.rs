//! Hosts of the kinds that have broken other libraries.

use crate::program::{Outcome, Program, built, in_project, run, settings};
use std::process::Command;

const VALGRIND: [&str; 3] = ["valgrind", "--quiet", "--error-exitcode=9"];

#[test]
#[cfg(target_arch = "x86_64")]
fn old_cpus() {
    let program = Program::linked("every_size.c", &[]);
    for (cpu, kernels) in [
        ("qemu64", "(portable Rust)"),
        ("Nehalem", "(portable Rust)"),
        ("SandyBridge", "(portable Rust)"),
        ("Haswell", "(AVX2 and FMA)"),
        ("Broadwell", "(AVX2 and FMA, with ADX in overlapped rows)"),
        ("EPYC", "(AVX2 and FMA, with ADX)"),
    ] {
        let qemu = ["qemu-x86_64", "-cpu", cpu];
        for setting in settings().filter(|setting| setting[0].1 == "avx512") {
            run(program.under(&qemu).envs(setting).args(["200", "17000"])).reached_the_library();
        }
        run(program.under(&qemu).env_remove("FASTMPN_STATS").args(["40", "3000"])).success();
        let info = run(Command::new(qemu[0]).args(&qemu[1..]).args([&built("fastmpn"), "info"]));
        assert!(info.out.contains(kernels), "{info:?}");
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn each_cpu_takes_its_table() {
    for (cpu, file) in [
        ("SandyBridge", "portable.h"),
        ("Broadwell", "avx2-modest.h"),
        ("EPYC", "avx2-narrow.h"),
        ("EPYC-Rome", "avx2-modest.h"),
        ("EPYC-Milan", "avx2.h"),
    ] {
        let mut qemu = Command::new("qemu-x86_64");
        let info = run(qemu.args(["-cpu", cpu, &built("fastmpn"), "info"])).success();
        let table = std::fs::read_to_string(in_project("gmp-mparam").join(file)).unwrap();
        assert!(info.out.ends_with(&table[table.find("#define").unwrap()..]), "{cpu}");
    }
}

#[test]
fn valgrind() {
    let program = Program::linked("every_size.c", &[]);
    for setting in settings().filter(|setting| setting[0].1 != "avx2") {
        run(program.under(&VALGRIND).envs(setting).args(["200", "17000"])).reached_the_library();
    }
}

#[test]
fn secrets_under_valgrind() {
    let program = Program::linked("secrets.c", &[]);
    for setting in settings().filter(|setting| setting[0].1 != "avx2") {
        let mut command = program.under(&VALGRIND);
        command.envs(setting).arg("16");
        run(&mut command).reached_the_library();
        run(command.env_remove("FASTMPN_STATS")).success();
    }
    // Larger products do compare limbs, which shows that valgrind is watching.
    let larger = run(program.under(&VALGRIND).env("FASTMPN_ISA", "portable").arg("70"));
    assert!(larger.errors.contains("depends on uninitialised value"), "{larger:?}");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn floating_point_state() {
    let program = Program::linked("floating_point_state.c", &[]);
    // Each rounding mode; flush-to-zero with denormals-are-zero; every trap; every flag raised.
    for mxcsr in ["1f80", "3f80", "5f80", "7f80", "9fc0", "0000", "1fbf"] {
        for setting in settings() {
            run(program.command().envs(setting).env("FASTMPN_VERIFY", "1").arg(mxcsr))
                .reached_the_library();
        }
    }
}

#[test]
fn a_small_stack() {
    let program = Program::linked("small_stack.c", &[]);
    for setting in settings() {
        run(program.command().envs(setting)).reached_the_library();
        run(program
            .command()
            .envs(setting)
            .env("FASTMPN_MEMORY", "400K")
            .env("FASTMPN_VERIFY", "1"))
        .reached_the_library();
    }
}

#[test]
fn products_while_ending() {
    let program = Program::linked("while_ending.c", &[]);
    settings().for_each(|setting| _ = run(program.command().envs(setting)).reached_the_library());
}

#[test]
fn dlclose() {
    let program = Program::new("dlclose.c", &["-ldl"]);
    for setting in settings() {
        let outcome = run(program.command().envs(setting).arg(built("libfastmpn.so"))).success();
        assert_eq!(outcome.calls("mpn_mul"), 3);
    }
}

#[test]
fn its_own_wrap_around_sizes() {
    let ecm = |variables: &[(&str, &str)]| {
        let script = "echo 2^4423-1 | timeout 200 ecm -q -sigma 0:7 1e3 1e7; echo $?";
        run(Command::new("sh").args(["-c", script]).envs(variables.iter().copied()))
    };
    let (expected, library) = (ecm(&[]).out, built("libfastmpn.so"));
    assert_eq!(expected, "2^4423-1\n0\n");
    for setting in settings().filter(|setting| setting[0].1 == "avx512") {
        let outcome =
            ecm(&[&setting[..], &[("LD_PRELOAD", &library), ("FASTMPN_STATS", "1")]].concat());
        assert_eq!(outcome.reached_the_library().out, expected);
    }
}

#[test]
fn no_gmp_at_all() {
    let program = Program::new("no_gmp.c", &[]);
    for setting in settings() {
        let mut command = program.command();
        command.envs(setting).env_remove("FASTMPN_STATS").env("FASTMPN_MPARAM", "/never/read");
        let outcome =
            run(command.env("LD_BIND_NOW", "1").env("LD_PRELOAD", built("libfastmpn.so")))
                .success();
        assert_eq!((outcome.out.as_str(), outcome.errors.as_str()), ("", ""));
    }
}

#[test]
fn a_renamed_private_gmp() {
    let program = Program::new("private_gmp.c", &["-ldl"]);
    let copy = program.path().with_file_name("libgmp-c9be030b.so.10");
    let original =
        run(crate::program::compiler(false).arg("-print-file-name=libgmp.so")).success().out;
    std::fs::copy(original.trim(), &copy).unwrap();
    for setting in settings() {
        let mut command = program.command();
        run(command.envs(setting).env("LD_PRELOAD", built("libfastmpn.so")).arg(&copy))
            .reached_the_library();
    }
}

#[test]
fn a_gmp_that_keeps_its_calls() {
    let program = Program::new("mpz_only.c", &["-l:libgmp.a"]);
    let preload = format!("LD_PRELOAD={}", built("libfastmpn.so"));
    for setting in settings().take(2) {
        let Outcome { errors, .. } = run(program.under(&["env", &preload]).envs(setting)).success();
        assert!(errors.lines().count() == 1 && errors.contains("no call arrived"), "{errors}");
        assert!(errors.contains("statically"), "{errors}");
    }
}
