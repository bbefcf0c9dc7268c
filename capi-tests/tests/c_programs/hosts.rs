//! Hosts of the kinds that have broken other libraries.

use crate::program::{ISAS, Program, built, run};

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
        ("Broadwell", "(AVX2 and FMA, with ADX)"),
    ] {
        let qemu = ["qemu-x86_64", "-cpu", cpu];
        run(program.under(&qemu).env("FASTMPN_ISA", "avx512").arg("6000")).reached_the_library();
        run(program.under(&qemu).env_remove("FASTMPN_STATS").arg("40")).success();
        let info = run(std::process::Command::new(qemu[0])
            .args(&qemu[1..])
            .args([&built("fastmpn"), "info"]));
        assert!(info.out.contains(kernels), "{info:?}");
    }
}

#[test]
fn valgrind() {
    run(Program::linked("every_size.c", &[]).under(&VALGRIND).arg("6000")).reached_the_library();
}

#[test]
fn secrets_under_valgrind() {
    let program = Program::linked("secrets.c", &[]);
    for (isa, engine) in [("auto", "auto"), ("portable", "toom"), ("auto", "ntt"), ("auto", "ssa")]
    {
        let mut command = program.under(&VALGRIND);
        command.env("FASTMPN_ISA", isa).env("FASTMPN_ENGINE", engine).arg("16");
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
        for isa in ISAS {
            run(program.command().env("FASTMPN_ISA", isa).arg(mxcsr)).reached_the_library();
        }
    }
}
