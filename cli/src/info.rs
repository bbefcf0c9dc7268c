//! `fastmpn info`.

use fastmpn::internals::{Cpu, Process};
use std::io::{self, Write};

pub fn print(out: &mut impl Write) -> io::Result<()> {
    let Process { settings, multiplier } = Process::get();
    let mut supported: Vec<_> = Cpu::available().map(|cpu| cpu.isa().name()).collect();
    supported.dedup();
    writeln!(out, "fastmpn {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(
        out,
        "instruction set: {} ({})",
        multiplier.cpu.isa().name(),
        multiplier.cpu.description()
    )?;
    writeln!(out, "this CPU runs:   {}", supported.join(", "))?;
    writeln!(out, "longest operand: {} limbs", fastmpn::MAX_LIMBS)?;

    writeln!(out, "\nsettings")?;
    for (name, value) in settings.describe() {
        writeln!(out, "  {name:<32} {value}")?;
    }
    write!(out, "\nparameters\n{}", multiplier.params)
}
