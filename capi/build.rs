//! Link options for the shared library, which needs nothing but `libc.so.6`.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    // Workers that outlive a `dlclose` still run our code, and so do the GMPs that were rebound.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");

    // These linker scripts come before the system's files of the same names. The unwinder is linked
    // statically, since a preloaded libgcc_s would stand in for any newer one that a plug-in brings.
    // The loader is not named, so that musl's, which answers to `libc.so.6`, can load the library too.
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join("libgcc_s.so"), "INPUT(-lgcc_eh)")?;
    fs::write(folder.join("libc.so"), "GROUP(libc.so.6 libc_nonshared.a)")?;
    if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|library| library == "gnu") {
        println!("cargo::rustc-link-search=native={}", folder.display());
    }
    Ok(())
}
