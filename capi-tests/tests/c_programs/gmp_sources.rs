//! GMP 6.3, as gmp-mpfr-sys brings it.

use crate::program::{Program, in_project, run};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The archive that the crate built for the tests.
pub fn archive() -> String {
    let builds = std::env::current_exe().unwrap().parent().unwrap().with_file_name("build");
    let archives =
        builds.read_dir().unwrap().map(|entry| entry.unwrap().path().join("out/lib/libgmp.a"));
    archives
        .into_iter()
        .find(|path| path.exists())
        .expect("a dev-dependency")
        .to_str()
        .unwrap()
        .into()
}

/// A shared library of the whole archive. The flags may define VERSION or MPIR.
pub fn shared(flags: &[&str]) -> Program {
    let whole = [
        "-shared",
        "-fPIC",
        "-Wl,--allow-multiple-definition,--whole-archive",
        &archive(),
        "-Wl,--no-whole-archive",
    ];
    Program::new("version.c", &[&whole, flags].concat())
}

/// As Ubuntu's default flags link it.
pub const SYMBOLIC: &str = "-Wl,-Bsymbolic-functions,-z,relro";

/// The folder with its `configure`.
pub fn folder() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    let metadata = run(cargo.current_dir(in_project("")).args(["metadata", "--format-version=1"]))
        .success()
        .out;
    let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let package = packages.find(|package| package["name"] == "gmp-mpfr-sys").unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("gmp-6.3.0-c")
}
