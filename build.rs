//! Writes the straight-line `mulx` kernels, the complex roots of unity and the built-in parameters.

#[path = "codegen/assembler.rs"]
mod assembler;
#[path = "codegen/built_in.rs"]
mod built_in;
#[path = "codegen/division.rs"]
mod division;
#[path = "codegen/kernels.rs"]
mod kernels;
#[path = "codegen/modular.rs"]
mod modular;
#[path = "codegen/roots.rs"]
mod roots;
#[path = "codegen/source.rs"]
mod source;
#[path = "codegen/squares.rs"]
mod squares;
#[path = "codegen/thin.rs"]
mod thin;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=codegen");
    println!("cargo::rerun-if-changed=gmp-mparam");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join("built_in.rs"), built_in::source()?)?;
    fs::write(folder.join("fft_roots"), roots::bytes())?;
    fs::write(folder.join("adx_kernels.rs"), source::source())
}
