//! Hosts that allow little, and children that inherit the library without being able to use it.

use crate::program::{Program, built, in_project, run};
use std::process::Command;

#[test]
fn short_calls_need_nothing_of_the_system_and_long_ones_only_what_is_listed() {
    let program = Program::new("sandbox.c", &["-rdynamic", "-lgmp"]);
    for limbs in ["16", "400000"] {
        run(program.preloaded().arg(limbs)).success();
    }
}

#[test]
fn the_library_needs_only_the_c_library() {
    let section = run(Command::new("readelf").args(["-d", &built("libfastmpn.so")])).success().out;
    let needed: Vec<_> = section.lines().filter(|line| line.contains("(NEEDED)")).collect();
    let is_of_glibc = |line: &&str| {
        ["[libc.so.6]", "[libpthread.so.0]", "[libdl.so.2]"].iter().any(|name| line.ends_with(name))
    };
    assert!(!needed.is_empty() && needed.iter().all(is_of_glibc), "{needed:?}");
}

#[test]
fn a_child_built_for_musl_starts() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("plain");
    run(Command::new("musl-gcc")
        .arg(in_project("capi-tests/programs/plain.c"))
        .arg("-o")
        .arg(&program))
    .success();
    let mut command = Command::new(program);
    let outcome =
        run(command.env("LD_PRELOAD", built("libfastmpn.so")).env("FASTMPN_STATS", "1")).success();
    assert!(
        outcome.out == "started\n" && outcome.errors.contains("no call arrived"),
        "{outcome:?}"
    );
}
