//! The ways in which cargo hands the project on, each from a copy of the last commit.

use crate::program::{Outcome, built, in_project, run};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

fn shell(folder: &TempDir, script: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(folder).env_remove("CARGO_TARGET_DIR");
    run(shell.env("PROJECT", in_project("")).env("XDG_CACHE_HOME", folder.path())).success()
}

const PLAIN: &str = "cc $PROJECT/capi-tests/programs/mpz_only.c -lgmp -o plain";

#[test]
#[ignore = "a release build from nothing"]
fn cargo_install_from_git_gives_a_command_that_preloads() {
    let folder = tempfile::tempdir().unwrap();
    shell(
        &folder,
        &format!("cargo install --locked --root . --git file://$PROJECT fastmpn-cli; {PLAIN}"),
    );
    shell(&folder, "bin/fastmpn run --stats -- ./plain").reached_the_library();
    assert_eq!(shell(&folder, "stat -c %a fastmpn").out, "700\n");
}

#[test]
#[ignore = "a release build from nothing"]
fn cargo_deb_packages_what_make_install_puts_in_place() {
    let folder = tempfile::tempdir().unwrap();
    shell(
        &folder,
        "git clone $PROJECT copy; cd copy; cargo deb -p fastmpn-cli; dpkg -x target/debian/*.deb ../deb
         packaging/install install target/release /usr ../made",
    );
    let files = |root| {
        shell(
            &folder,
            &format!("cd {root}; find . ! -type d ! -path '*/doc/*' | sed 's/.gz$//' | sort"),
        )
        .out
    };
    assert_eq!(files("deb"), files("made"));
    shell(&folder, &format!("{PLAIN}; deb/usr/bin/fastmpn run --stats -- ./plain"))
        .reached_the_library();
    for gmp in ["-lgmp", "-l:libgmp.a"] {
        let script = format!(
            "export PKG_CONFIG_PATH=deb/usr/lib/pkgconfig LD_LIBRARY_PATH=deb/usr/lib
             cc -Wl,--as-needed $PROJECT/capi-tests/programs/mpz_only.c $(pkg-config --define-prefix --libs fastmpn) {gmp}
             FASTMPN_STATS=1 ./a.out"
        );
        shell(&folder, &script).reached_the_library();
    }
}

#[test]
#[ignore = "two builds from nothing"]
fn the_crate_packages_and_serves_as_a_git_dependency() {
    let folder = tempfile::tempdir().unwrap();
    shell(&folder, "git clone $PROJECT copy; cd copy; cargo package -p fastmpn");
    let user = shell(
        &folder,
        "cargo new user; cd user; cp $PROJECT/examples/rug.rs src/main.rs
         cargo add fastmpn --git file://$PROJECT
         cargo add rug --no-default-features -F integer
         cargo add gmp-mpfr-sys --no-default-features -F c-no-tests
         FASTMPN_STATS=1 cargo run",
    );
    assert!(user.calls("mpn_mul") > 0 && user.out.contains("agree"), "{user:?}");
}

#[test]
#[ignore = "a build from nothing"]
fn the_manuals_recipe_speeds_up_all_of_rug() {
    let (folder, manual) =
        (tempfile::tempdir().unwrap(), fs::read_to_string(in_project("docs/using.md")).unwrap());
    let mut blocks = manual.split("### With rug").nth(1).unwrap().split("```rust").skip(1);
    let mut block = || blocks.next().unwrap().split("```").next().unwrap();
    shell(&folder, &format!("cargo init --name user; cp {} .", built("libfastmpn.so")));
    let script = block().replace("/usr/local/lib", folder.path().to_str().unwrap());
    fs::write(folder.path().join("build.rs"), script).unwrap();
    let main = "fn main() { rug::Integer::from(rug::Integer::u_pow_u(3, 1 << 20)).to_string(); }";
    fs::write(folder.path().join("src/main.rs"), [block(), main].concat()).unwrap();
    shell(
        &folder,
        "cargo add rug --no-default-features -F integer
         cargo add gmp-mpfr-sys --no-default-features -F c-no-tests",
    );
    for linker in ["", "-Clinker-features=-lld"] {
        let script = format!(
            "cargo rustc --bin user -- {linker}; LD_LIBRARY_PATH=. FASTMPN_STATS=1 target/debug/user"
        );
        shell(&folder, &script).reached_the_library();
    }
}
