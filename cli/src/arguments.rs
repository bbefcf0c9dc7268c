//! The command line. The build script reads it too, for the man page and the completions.

use fastmpn::MAX_LIMBS;
use fastmpn::internals::Settings;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// The largest number to be tested has 2 to this many bits.
const MAX_LEVELS: u32 = 30;

/// Exact big-integer multiplication, as a drop-in for GMP
#[derive(clap::Parser)]
#[command(name = "fastmpn", version)]
pub enum Command {
    /// Run a program with the library preloaded
    Run(Run),
    /// Time this library beside the GMP that is installed, in about ten seconds
    Bench(Bench),
    /// Show the instruction set, parameters and settings in force
    Info,
    /// Show the plan for a product: engine, parameters, efficiency and scratch
    Explain(Explain),
    /// Measure this CPU, and write a gmp-mparam.h for FASTMPN_MPARAM
    Tune(Tune),
    /// Test whether 2^P-1 is prime
    #[command(allow_negative_numbers = true)]
    LucasLehmer {
        /// The exponent
        #[arg(value_parser = |text: &str| whole_number(text, 2..=1 << MAX_LEVELS))]
        p: u32,
        #[command(flatten)]
        options: Primality,
    },
    /// Test whether 2^(2^N)+1 is prime
    #[command(allow_negative_numbers = true)]
    Pepin {
        /// The index of the Fermat number
        #[arg(value_parser = |text: &str| whole_number(text, 0..=MAX_LEVELS))]
        n: u32,
        #[command(flatten)]
        options: Primality,
    },
}

#[derive(clap::Args)]
pub struct Run {
    /// Threads for one call: a number, or auto
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<String>,
    /// When it ends, report on all its processes: each GMP found, and calls and time by entry point
    #[arg(long)]
    pub stats: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    pub command: Vec<OsString>,
}

fn threads(text: &str) -> Result<String, String> {
    Settings::check(c"FASTMPN_THREADS", text).map(|()| text.into())
}

#[derive(clap::Args)]
pub struct Bench {
    /// Print one JSON object instead of a table
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Explain {
    /// The first operand's size: limbs, as 1000 or 1e6, or else as 1e6digits or 4096bits
    #[arg(value_parser = limbs)]
    pub an: usize,
    /// The second operand's size [default: AN]
    #[arg(value_parser = limbs, conflicts_with = "square")]
    pub bn: Option<usize>,
    /// Explain the square of the first operand
    #[arg(long)]
    pub square: bool,
}

/// Takes 1000000, 1_000_000, 1,000,000 or 1e6, and then perhaps a unit.
fn limbs(text: &str) -> Result<usize, String> {
    let text = text.replace(['_', ','], "").to_ascii_lowercase();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let bits_each = match &text[number.len()..] {
        "" | "limb" | "limbs" => Some(64.0),
        "digit" | "digits" => Some(std::f64::consts::LOG2_10),
        "bit" | "bits" => Some(1.0),
        _ => None,
    };
    let count = number.trim().parse::<f64>().ok().filter(|count| count.fract() == 0.0);
    let limbs = count.zip(bits_each).map(|(count, bits)| (count * bits / 64.0).ceil() as usize);
    limbs.filter(|n| (1..=MAX_LIMBS).contains(n)).ok_or_else(|| {
        format!("expected a number of limbs from 1 to {MAX_LIMBS}, or a size such as 1e6digits or 4096bits")
    })
}

#[derive(clap::Args)]
pub struct Tune {
    /// Take under a minute instead of about six, at some cost in precision
    #[arg(long)]
    pub quick: bool,
    /// The file to write, or - for standard output. An old one is kept, with .old added to its name
    #[arg(short, long, value_name = "FILE", default_value = "gmp-mparam.h")]
    pub output: PathBuf,
}

#[derive(clap::Args)]
pub struct Primality {
    /// Repeat the run on the all-integer transform, and compare
    #[arg(long)]
    pub check: bool,
    /// The file to resume from and to keep up to date [default: one named for the test, in this folder]
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
}

fn whole_number(text: &str, range: RangeInclusive<u32>) -> Result<u32, String> {
    let number = text.replace(['_', ','], "").parse().ok().filter(|n| range.contains(n));
    number
        .ok_or_else(|| format!("expected a whole number from {} to {}", range.start(), range.end()))
}
