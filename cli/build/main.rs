//! Makes what the command carries, and what is installed beside it.
//!
//! `cargo install` installs only executables, so a release build carries `libfastmpn.so`. A debug
//! build carries nothing, and finds the library beside itself.

#[allow(dead_code, reason = "only the definitions are read")]
#[path = "../src/arguments.rs"]
mod arguments;
mod manual;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn variable(name: &str) -> String {
    env::var(name).expect("cargo sets it")
}

fn main() -> io::Result<()> {
    let folder = PathBuf::from(variable("OUT_DIR"));
    let carried = folder.join("libfastmpn.so");
    if variable("PROFILE") != "release" {
        println!("cargo::rerun-if-changed=build");
        return fs::write(carried, []);
    }
    for source in ["src", "capi", "codegen", "gmp-mparam", "packaging", "build.rs", "Cargo.toml"] {
        println!("cargo::rerun-if-changed=../{source}");
    }
    fs::copy(build_library(&folder)?, &carried)?;

    // `make install` and `cargo deb` need a fixed place, which OUT_DIR is not.
    let package = folder.ancestors().nth(3).expect("PROFILE/build/PACKAGE/out").join("package");
    fs::create_dir_all(&package)?;
    fs::copy(carried, package.join("libfastmpn.so"))?;
    for name in ["fastmpn.pc", "fastmpn-config-version.cmake"] {
        let template = fs::read_to_string(format!("../packaging/{name}.in"))?;
        fs::write(
            package.join(name),
            template.replace("@VERSION@", &variable("CARGO_PKG_VERSION")),
        )?;
    }
    manual::write(&package)
}

/// With a soname, which the one in `target/release` lacks so that it needs no links.
///
/// Cargo cannot yet depend on another package's shared library. The outer build holds the lock on
/// its own target folder, so this one has another.
fn build_library(folder: &Path) -> io::Result<PathBuf> {
    let (mut cargo, target) = (Command::new(variable("CARGO")), variable("TARGET"));
    cargo.current_dir("..").env("CARGO_BUILD_BUILD_DIR", folder);
    cargo.args(["rustc", "--release", "--package=fastmpn-capi", "--target", &target]);
    cargo.arg("--target-dir").arg(folder).args(["--", "-Clink-arg=-Wl,-soname,libfastmpn.so.0"]);
    if !cargo.status()?.success() {
        return Err(io::Error::other("the library did not build"));
    }
    Ok(folder.join(target).join("release/libfastmpn.so"))
}
