//! Link options for the shared library, which needs nothing but `libc.so.6`.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    // Workers that outlive a `dlclose` still run our code, and so do the GMPs that were rebound.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");

    // The unwinder is linked statically, since a preloaded libgcc_s would stand in for any newer one
    // that a plug-in brings. This linker script is found before the library of that name.
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rustc-link-search=native={}", folder.display());
    fs::write(folder.join("libgcc_s.so"), "INPUT(-lgcc_eh)")
}
