//! Builds `libfastmpn.so` for the command to carry, because `cargo install` installs only
//! executables. A debug build carries nothing, and finds the library beside itself.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| env::var(name).expect("cargo sets it");
    let (folder, target) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET"));
    let carried = folder.join("libfastmpn.so");
    if variable("PROFILE") != "release" {
        println!("cargo::rerun-if-changed=build.rs");
        return fs::write(carried, []);
    }
    let root = Path::new("..");
    for source in ["src", "capi", "codegen", "gmp-mparam", "build.rs", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
    }
    // Cargo cannot yet depend on another package's shared library. The outer build holds the lock
    // on its own target folder, so this one has another.
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args([
        "build",
        "--release",
        "--package=fastmpn-capi",
        "--target",
        &target,
        "--target-dir",
    ]);
    if !cargo
        .arg(&folder)
        .current_dir(root)
        .env("CARGO_BUILD_BUILD_DIR", &folder)
        .status()?
        .success()
    {
        return Err(io::Error::other("the library did not build"));
    }
    fs::copy(folder.join(target).join("release/libfastmpn.so"), carried).map(drop)
}
