//! Each way of putting the library into a program.

use crate::program::{ISAS, Program, built, run, settings};

#[test]
fn linked_statically_through_the_header() {
    for source in ["every_symbol.c", "every_symbol.cpp"] {
        run(&mut Program::new(source, &[&built("libfastmpn.a")]).command()).reached_the_library();
    }
}

#[test]
fn preloaded_over_the_systems_gmp() {
    for (source, flags) in [("mpz_only.c", &["-lgmp"][..]), ("mpz_only.cpp", &["-lgmpxx", "-lgmp"])]
    {
        let program = Program::new(source, flags);
        let alone = run(&mut program.command()).success();
        assert!(alone.out.len() > 10_000 && alone.errors.is_empty());
        for isa in ISAS {
            let mut preloaded = program.command();
            preloaded.env("LD_PRELOAD", built("libfastmpn.so")).env("FASTMPN_ISA", isa);
            assert!(
                run(&mut preloaded).reached_the_library().out == alone.out,
                "{source} on {isa}"
            );
        }
    }
}

#[test]
fn linked_ahead_of_gmp() {
    let expected = run(&mut Program::new("mpz_only.c", &["-lgmp"]).command()).success().out;
    let archive = built("libfastmpn.a");
    for program in [
        Program::linked("mpz_only.c", &["-Wl,--as-needed", "-lgmp"]),
        Program::new("mpz_only.c", &["-Wl,-u,__gmpn_mul", &archive, "-lgmp"]),
        Program::new("mpz_only.c", &["-Wl,-u,__gmpn_mul", &archive, "-l:libgmp.a"]),
    ] {
        for setting in settings() {
            assert!(run(program.command().envs(setting)).reached_the_library().out == expected);
        }
    }
    // Without the documented flags, the linker drops the library.
    let dropped =
        Program::new("mpz_only.c", &["-Wl,--as-needed", "-lgmp", &built("libfastmpn.so")]);
    assert_eq!(run(&mut dropped.command()).success().errors, "");
}

#[test]
fn the_twins_name_this_library_whatever_the_link_order() {
    let gmp_first = ["-Wl,--no-as-needed", "-lgmp", &built("libfastmpn.so")];
    let outcome = run(&mut Program::new("every_symbol.c", &gmp_first).command()).success();
    assert_eq!(["mpn_mul", "mpn_mul_n", "mpn_sqr"].map(|entry| outcome.calls(entry)), [6; 3]);
}
