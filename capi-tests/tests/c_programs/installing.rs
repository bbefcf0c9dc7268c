//! What `make install` leaves, used from outside the checkout.

use crate::program::{Outcome, built, in_project, run};
use std::process::Command;

#[test]
fn every_installed_way_reaches_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let shell = |script: &str| -> Outcome {
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(&folder).env_clear().env("PATH", env!("PATH"));
        shell
            .env("PROJECT", in_project(""))
            .env("BUILT", built(""))
            .env("P", folder.path().join("prefix"));
        run(shell.env("PKG_CONFIG_PATH", folder.path().join("prefix/lib/pkgconfig"))).success()
    };
    // Staged under DESTDIR and moved into place, as a package is.
    shell(
        "$PROJECT/packaging/install install $BUILT $P $PWD/stage; mv stage$P $P; cp $PROJECT/capi-tests/programs/mpz_only.c .",
    );
    assert!(shell("readelf -d $P/lib/libfastmpn.so").out.contains("soname: [libfastmpn.so.0]"));
    assert!(shell("cat $P/share/man/man1/fastmpn.1").out.contains(".SH RUN"));
    shell("bash -n $P/share/bash-completion/completions/fastmpn");

    let expected = shell("cc mpz_only.c -lgmp -o plain; ./plain").out;
    let check =
        |script: &str| assert!(shell(script).reached_the_library().out == expected, "{script}");
    check("$P/bin/fastmpn run --stats -- ./plain");
    for line in [
        "$(pkg-config --cflags --libs fastmpn) -lgmp",
        "$(pkg-config --cflags --libs fastmpn) -l:libgmp.a",
        "-static $(pkg-config --static --libs fastmpn) -lgmp",
    ] {
        check(&format!(
            "cc -Wl,--as-needed mpz_only.c {line}; LD_LIBRARY_PATH=$P/lib FASTMPN_STATS=1 ./a.out"
        ));
    }

    let target = |name| {
        format!(
            "add_executable({name} mpz_only.c)\ntarget_link_libraries({name} fastmpn::{name} gmp)\n"
        )
    };
    let project = "cmake_minimum_required(VERSION 3.13)\nproject(user C)\nfind_package(fastmpn 0.1 REQUIRED)\n";
    std::fs::write(
        folder.path().join("CMakeLists.txt"),
        [project, &target("fastmpn"), &target("static")].concat(),
    )
    .unwrap();
    shell(
        "LDFLAGS=-Wl,--as-needed cmake -S . -B build -DCMAKE_PREFIX_PATH=$P; cmake --build build",
    );
    check("FASTMPN_STATS=1 build/fastmpn");
    check("FASTMPN_STATS=1 build/static");

    assert_eq!(shell("make -s -C $PROJECT uninstall PREFIX=$P; find $P ! -type d").out, "");
}
