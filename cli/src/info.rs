//! `fastmpn info`.

use crate::run::library;
use fastmpn::internals::{Cpu, Process};
use libloading::Library;
use std::ffi::{CStr, c_char, c_int};
use std::io::{self, Write};

pub fn print(out: &mut impl Write) -> io::Result<()> {
    let Process { settings, context, .. } = Process::get();
    let mut supported: Vec<_> = Cpu::available().map(|cpu| cpu.isa().name()).collect();
    supported.dedup();
    writeln!(out, "fastmpn {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "instruction set: {} ({})", context.cpu.isa().name(), context.cpu.description())?;
    writeln!(out, "this CPU runs:   {}", supported.join(", "))?;
    writeln!(out, "longest operand: {} limbs", fastmpn::MAX_LIMBS)?;
    writeln!(
        out,
        "system's GMP:    {}",
        system_gmp().unwrap_or_else(|error| format!("unknown: {error}"))
    )?;

    writeln!(out, "\nsettings")?;
    for (name, value) in settings.describe() {
        writeln!(out, "  {name:<32} {value}")?;
    }
    write!(out, "\nparameters\n{}", context.params)
}

/// Loads it and the library, and says what became of it.
fn system_gmp() -> Result<String, Box<dyn std::error::Error>> {
    type Text = *const c_char;
    type Each = unsafe extern "C" fn(Text, Text, c_int, Text, &mut Vec<String>);
    unsafe extern "C" fn each(
        path: Text,
        _: Text,
        _: c_int,
        detail: Text,
        found: &mut Vec<String>,
    ) {
        // SAFETY: the contract of `fastmpn_reach`.
        let [path, detail] =
            [path, detail].map(|text| unsafe { CStr::from_ptr(text) }.to_string_lossy());
        found.push(format!("{path}: {detail}"));
    }
    let mut found = Vec::new();
    // SAFETY: both libraries are safe to load, and the function has this type.
    unsafe {
        let Ok(_gmp) = Library::new("libgmp.so.10") else { return Ok("none is installed".into()) };
        let ours = Library::new(library::path()?)?;
        ours.get::<unsafe extern "C" fn(Each, &mut Vec<String>) -> c_int>(b"fastmpn_reach")?(
            each, &mut found,
        );
    }
    Ok(found.join("; "))
}
