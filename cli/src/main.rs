//! The `fastmpn` command.

mod bench;
mod explain;
mod generate;
mod info;
mod run;
mod tune;

use clap::{CommandFactory, Parser, Subcommand};
use std::io::{self, ErrorKind};
use std::process::ExitCode;

/// Exact big-integer multiplication, as a drop-in for GMP
#[derive(Parser)]
#[command(name = "fastmpn", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program with the library preloaded
    Run(run::Arguments),
    /// Time this library beside the GMP that is installed, in about ten seconds
    Bench(bench::Arguments),
    /// Show the instruction set, parameters and settings in force
    Info,
    /// Show the plan for a product: engine, parameters, efficiency and scratch
    Explain(explain::Arguments),
    /// Measure this CPU, and write a gmp-mparam.h for FASTMPN_MPARAM
    Tune(tune::Arguments),
    /// Print the man page, or completions for a shell
    #[command(hide = true)]
    Generate { kind: generate::Kind },
}

fn main() -> ExitCode {
    let out = &mut io::stdout().lock();
    let result = match Arguments::parse().command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Bench(arguments) => bench::run(out, &arguments),
        Command::Generate { kind } => generate::print(out, kind, Arguments::command()),
        Command::Info => info::print(out),
        Command::Explain(arguments) => explain::print(out, &arguments),
        Command::Tune(arguments) => tune::run(out, &arguments),
    };
    match result {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("fastmpn: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
