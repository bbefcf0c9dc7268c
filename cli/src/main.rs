//! The `fastmpn` command.

mod arguments;
mod bench;
mod explain;
mod gmp;
mod info;
mod primality;
mod run;
mod system;
mod tune;

use arguments::Command;
use clap::Parser;
use primality::Test;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

fn main() -> ExitCode {
    system::survive_file_size_limit();
    let out = &mut io::stdout().lock();
    let result = match Command::parse() {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Bench(arguments) => bench::run(out, &arguments),
        Command::LucasLehmer { p, options } => primality::run(out, Test::LucasLehmer(p), &options),
        Command::Pepin { n, options } => primality::run(out, Test::Pepin(n), &options),
        Command::Info => info::print(out),
        Command::Explain(arguments) => explain::print(out, &arguments),
        Command::Tune(arguments) => tune::run(out, &arguments),
    };
    match result {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            system::say!("fastmpn: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
