//! `include/fastmpn.h`, and the symbols behind it.

use crate::program::{Program, built, compiler, in_project, run};
use std::process::Command;

/// With `UPDATE_HEADER` set, as `make header` has it, this writes the header instead.
#[test]
fn is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file(in_project("capi/cbindgen.toml")).unwrap();
    let builder =
        cbindgen::Builder::new().with_config(config).with_src(in_project("capi/src/lib.rs"));
    let (mut made, path) = (Vec::new(), in_project("include/fastmpn.h"));
    builder.generate().unwrap().write(&mut made);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    assert!(
        std::fs::read(path).unwrap() == made,
        "include/fastmpn.h has drifted; run `make header`"
    );
}

#[test]
fn compiles_alone_as_c99_and_cpp() {
    for (cpp, language) in [(false, "c"), (true, "c++")] {
        run(compiler(cpp)
            .args(["-fsyntax-only", "-x", language])
            .arg(in_project("include/fastmpn.h")))
        .success();
    }
}

#[test]
fn works_alone_and_on_either_side_of_gmp_h() {
    for source in ["every_symbol.c", "every_symbol.cpp"] {
        for order in ["-DALONE", "-DGMP_BEFORE", "-DGMP_AFTER"] {
            let outcome = run(&mut Program::linked(source, &[order]).command()).success();
            assert_eq!(
                ["mpn_mul", "mpn_mul_n", "mpn_sqr"].map(|entry| outcome.calls(entry)),
                [12; 3]
            );
        }
    }
}

#[test]
fn the_library_exports_what_it_declares_and_gmps_internals_and_needs_no_gmp() {
    let library = built("libfastmpn.so");
    let symbols =
        run(Command::new("nm").args(["-D", "--defined-only", "-j", &library])).success().out;
    let header = std::fs::read_to_string(in_project("include/fastmpn.h")).unwrap();
    let prototypes =
        header.lines().filter(|line| line.ends_with(");") && !line.starts_with("typedef"));
    let mut declared: Vec<_> =
        prototypes.filter_map(|line| line.split('(').next()?.rsplit([' ', '*']).next()).collect();
    let gmps = crate::internals::NAMES.iter().chain(&crate::integers::EXPORTED);
    let internal: Vec<_> = gmps.map(|name| format!("__g{name}")).collect();
    declared.extend(internal.iter().map(String::as_str));
    declared.push("__gmon_start__");
    declared.sort_unstable();
    let mut exported: Vec<_> = symbols.lines().collect();
    exported.sort_unstable();
    assert_eq!(exported, declared);

    let needs = run(Command::new("readelf").args(["-d", &library])).success().out;
    assert!(needs.contains("libc.so") && !needs.contains("gmp"), "{needs}");
}

/// An intrinsic that is not inlined may be one that the token does not stand for.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_kernels_for_avx512f_use_nothing_that_skylake_lacks() {
    const LATER: [&str; 14] = [
        "vpmadd52",
        "vpermb",
        "vpermi2b",
        "vpermt2b",
        "vpmultishift",
        "vpshld",
        "vpshrd",
        "vpcompress",
        "vpexpand",
        "vpopcnt",
        "vpshufbit",
        "vpdp",
        "vgf2",
        "core_arch",
    ];
    let code =
        run(Command::new("objdump").args(["-dC", "--no-show-raw-insn", &built("libfastmpn.so")]))
            .success()
            .out;
    let later_in = |set: &str| {
        let functions = code
            .split("\n\n")
            .filter(|it| it.lines().next().is_some_and(|name| name.contains(set)));
        let wide: Vec<_> = functions.filter(|function| function.contains("%zmm")).collect();
        assert!(wide.len() > 50, "{set}");
        LATER
            .into_iter()
            .filter(|name| wide.iter().any(|function| function.contains(name)))
            .collect::<Vec<_>>()
    };
    assert!(
        later_in("x86::avx512f::").is_empty() && later_in("x86::avx512::").contains(&"vpmadd52")
    );
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_products_entry_points_start_cache_lines() {
    let symbols = run(Command::new("nm").args(["-D", &built("libfastmpn.so")])).success().out;
    for name in [" __gmpn_mul", " __gmpn_mul_n", " __gmpn_sqr"] {
        let line = symbols.lines().find(|line| line.ends_with(name)).unwrap();
        assert!(u64::from_str_radix(&line[..16], 16).unwrap().is_multiple_of(64), "{line}");
    }
}
