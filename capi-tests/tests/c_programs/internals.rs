//! GMP's internal functions, against each GMP whose contracts were checked.

use crate::gmp_sources;
use crate::program::{ISAS, Outcome, Program, built, run, transform_settings};
use std::process::Command;

pub const NAMES: [&str; 11] = [
    "mpn_mulmod_bnm1",
    "mpn_sqrmod_bnm1",
    "mpn_mul_fft",
    "mpn_mullo_n",
    "mpn_nussbaumer_mul",
    "mpn_powm",
    "mpn_sbpi1_div_qr",
    "mpn_dcpi1_div_qr",
    "mpn_dcpi1_divappr_q",
    "mpn_mu_div_qr",
    "mpn_mu_divappr_q",
];

#[test]
fn give_the_limbs_of_debians_gmp_and_of_6_3() {
    for (gmp, version) in [("-lgmp", "6."), (&gmp_sources::archive(), "6.3.0")] {
        let program = Program::new("internals.c", &[gmp]);
        for isa in ISAS {
            let mut command = program.command();
            command.env("FASTMPN_ISA", isa).args([&built("libfastmpn.so"), "1500"]);
            let outcome = run(&mut command).success();
            assert!(
                outcome.out.starts_with(version)
                    && NAMES.iter().all(|name| outcome.calls(name) > 0)
            );
            // Without statistics, small sizes jump straight to their kernels.
            assert_eq!(run(command.env_remove("FASTMPN_STATS")).success().errors, "");
        }
    }
}

#[test]
fn keep_to_any_engine_pool_and_cap() {
    let program = Program::new("internals.c", &["-lgmp"]);
    let large = [&built("libfastmpn.so"), "45000", "20000"];
    for setting in transform_settings().filter(|setting| setting[2].1 == "2") {
        run(program.command().envs(setting).args(large)).success();
    }
    run(program.command().env("FASTMPN_VERIFY", "1").args(large)).success();
    for cap in ["4K", "100K"] {
        run(program.command().env("FASTMPN_MEMORY", cap).args([
            &built("libfastmpn.so"),
            "3000",
            "200",
        ]))
        .success();
    }
}

pub fn internal_calls(outcome: &Outcome) -> u64 {
    NAMES
        .iter()
        .chain(crate::integers::outside_the_fat_table())
        .map(|name| outcome.calls(name))
        .sum()
}

#[test]
fn go_back_to_a_gmp_that_was_not_checked() {
    let preloaded = |flags: &[&str]| {
        let program = Program::new("other_version.c", flags);
        run(program.command().env("LD_PRELOAD", built("libfastmpn.so"))).reached_the_library()
    };
    let known = preloaded(&["-DVERSION=6.2.0", "-rdynamic", "-lgmp"]);
    assert!(internal_calls(&known) > 0 && !known.errors.contains("GMP"), "{known:?}");

    let unknown = preloaded(&["-DVERSION=7.0.1", "-rdynamic", "-lgmp"]);
    let said: Vec<_> = unknown
        .errors
        .lines()
        .filter(|line| line.contains("GMP 7.0.1 is not one of those checked"))
        .collect();
    assert!(
        said.len() == 1 && internal_calls(&unknown) == 0 && unknown.out == known.out,
        "{unknown:?}"
    );

    let flags = ["-DVERSION=7.0.1", "-Wl,-u,__gmpn_mul", &built("libfastmpn.a"), "-l:libgmp.a"];
    let inside = run(&mut Program::new("other_version.c", &flags).command()).reached_the_library();
    assert!(inside.errors.contains("cannot be found") && inside.out == known.out, "{inside:?}");
}

#[test]
#[ignore = "builds GMP and its tests, and runs them twice: about ten minutes"]
fn pass_gmps_own_tests() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let shell = |script: &str, isa| {
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(&folder).env("FASTMPN_ISA", isa);
        run(shell.env("SOURCE", gmp_sources::folder()).env("OURS", built("libfastmpn.so")))
            .success()
    };
    shell(
        "$SOURCE/configure --disable-static; make -j$(nproc); make -j$(nproc) check TESTS=",
        "auto",
    );
    let one = shell("LD_PRELOAD=$OURS FASTMPN_STATS=1 tests/mpz/t-powm", "auto");
    assert!(one.calls("mpn_powm") > 0, "{one:?}");
    for isa in ["avx512", "avx2"] {
        let report = shell("LD_PRELOAD=$OURS make -j$(nproc) check", isa).out;
        assert!(report.lines().filter(|line| line.starts_with("PASS: ")).count() > 170, "{report}");
    }
}
