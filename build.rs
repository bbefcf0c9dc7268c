//! Writes the straight-line `mulx` kernels that `src/arch/x86/adx.rs` includes.

#[path = "codegen/assembler.rs"]
mod assembler;
#[path = "codegen/kernels.rs"]
mod kernels;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=codegen");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join("adx_kernels.rs"), kernels::source())
}
