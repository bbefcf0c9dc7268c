//! Divisions, roots, gcds and conversions through GMP's own functions, with the library and without.

use crate::gmp_sources::{self, SYMBOLIC};
use crate::program::{ISAS, Program, built, run};
use std::os::unix::process::ExitStatusExt;

/// What the library exports for these operations.
pub const EXPORTED: [&str; 15] = [
    "mpn_tdiv_qr",
    "mpn_div_q",
    "mpn_divexact",
    "mpn_divisible_p",
    "mpn_divrem_1",
    "mpn_mod_1",
    "mpn_divexact_1",
    "mpn_modexact_1_odd",
    "mpn_modexact_1c_odd",
    "mpn_sqrtrem",
    "mpn_gcd",
    "mpn_gcdext",
    "mpz_jacobi",
    "mpn_get_str",
    "mpn_set_str",
];

/// A fat GMP divides by one limb through a table: that of the first such GMP to be loaded.
pub fn outside_the_fat_table() -> impl Iterator<Item = &'static &'static str> {
    EXPORTED.iter().filter(|name| !name.contains("_1"))
}

/// These allocate, and are only bound in place of one GMP's.
const BOUND: [&str; 3] = ["mpz_get_str", "mpz_set_str", "mpz_fac_ui"];

#[test]
fn give_the_results_of_debians_gmp_and_of_a_fat_6_3_however_it_is_linked() {
    let (plain, symbolic) = (gmp_sources::shared(&[]), gmp_sources::shared(&[SYMBOLIC]));
    let paths = [plain.path(), symbolic.path()];
    for gmp in ["-lgmp", paths[0].to_str().unwrap(), paths[1].to_str().unwrap()] {
        let program = Program::new("integers.c", &[gmp]);
        let expected = run(program.command().arg("4000")).success().out;
        for isa in ISAS.into_iter().skip(if gmp == "-lgmp" { 0 } else { ISAS.len() - 1 }) {
            let mut command = program.preloaded();
            // Without statistics, small sizes jump straight to their kernels.
            let quiet = run(command.env("FASTMPN_ISA", isa).arg("4000")).success();
            let counted = run(command.env("FASTMPN_STATS", "1")).success();
            assert!(
                quiet.out == expected && counted.out == expected && quiet.errors.is_empty(),
                "{gmp} {isa}"
            );
            // A fat GMP has only the function with a carry.
            for name in
                EXPORTED.into_iter().chain(BOUND).filter(|&name| name != "mpn_modexact_1_odd")
            {
                assert!(counted.calls(name) > 0, "{gmp} {name}: {}", counted.errors);
            }
        }
    }
}

#[test]
fn linked_statically_with_gmp() {
    let expected = run(Program::new("integers.c", &["-lgmp"]).command().arg("300")).success().out;
    let program = Program::new("integers.c", &[&built("libfastmpn.a"), "-l:libgmp.a"]);
    let outcome = run(program.command().arg("300")).success();
    assert!(outcome.out == expected && outcome.calls("mpn_gcdext") > 0, "{outcome:?}");
}

#[test]
fn keep_to_any_pool_and_cap() {
    let (program, sizes) = (Program::new("integers.c", &["-lgmp"]), ["25000", "7000"]);
    let expected = run(program.command().args(sizes)).success().out;
    for setting in [
        ("FASTMPN_THREADS", "3"),
        ("FASTMPN_MEMORY", "4K"),
        ("FASTMPN_VERIFY", "1"),
        ("FASTMPN_ENGINE", "ssa"),
    ] {
        assert_eq!(
            run(program.preloaded().envs([setting]).args(sizes)).success().out,
            expected,
            "{setting:?}"
        );
    }
}

#[test]
fn a_division_by_zero_and_a_negative_root_raise_as_before() {
    let program = Program::new("integers.c", &["-lgmp"]);
    for which in ["0", "1", "2", "3", "4"] {
        for mut command in [program.command(), program.preloaded()] {
            assert_eq!(
                run(command.args(["zero", which])).status.signal(),
                Some(libc::SIGFPE),
                "{command:?}"
            );
        }
    }
}
