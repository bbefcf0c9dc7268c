//! `fastmpn run`: becomes the program, with the library preloaded. Its signals and its exit status
//! are then its own. For `--stats`, the command stays as its parent, and reports when it has ended.

mod inherited;
pub mod library;
mod program;
mod supervise;

use crate::arguments::Run;
use crate::system::say;
use fastmpn::internals::stats::{LEDGER_VARIABLE, Ledger};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::{ffi::OsStrExt, process::CommandExt};
use std::process::{Command, ExitCode};

/// The exit codes of `env` and the shells.
const FAILED: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

fn fail(code: u8, message: String) -> ExitCode {
    say!("fastmpn: {message}");
    ExitCode::from(code)
}

/// The entries that are not empty, as the loader and the sanitizers take a list.
fn joined(entries: [Option<OsString>; 2]) -> OsString {
    Vec::from_iter(entries.into_iter().flatten().filter(|entry| !entry.is_empty()))
        .join(":".as_ref())
}

pub fn run(Run { threads, stats, command }: &Run) -> ExitCode {
    let (name, arguments) = command.split_first().expect("clap requires a program");
    let library = match library::path() {
        Ok(path) => path.into_os_string(),
        Err(error) => return fail(FAILED, format!("no library to preload: {error}")),
    };
    if let Some(obstacle) = program::obstacle(name) {
        say!(
            "fastmpn: {} {obstacle}, so preloading cannot reach it; it runs as it is",
            name.display()
        );
    }

    let mut program = Command::new(name);
    // What was preloaded before keeps its place.
    program
        .args(arguments)
        .env("LD_PRELOAD", joined([std::env::var_os("LD_PRELOAD"), Some(library)]));
    // AddressSanitizer insists on coming first, although we define nothing that it intercepts.
    let options = [Some("verify_asan_link_order=0".into()), std::env::var_os("ASAN_OPTIONS")];
    program.env("ASAN_OPTIONS", joined(options));
    program.envs(threads.as_deref().map(|count| ("FASTMPN_THREADS", count)));
    inherited::pass_on(&mut program);
    if !stats {
        return cannot_run(name, program.exec());
    }

    let (ledger, file) = match Ledger::create() {
        Ok(made) => made,
        Err(error) => return fail(FAILED, format!("no memory for the statistics: {error}")),
    };
    let path = format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd());
    program.env("FASTMPN_STATS", "1").env(OsStr::from_bytes(LEDGER_VARIABLE.to_bytes()), path);
    match supervise::wait_for(&mut program) {
        Ok(status) => {
            report(ledger);
            supervise::end_as(status)
        }
        Err(error) => cannot_run(name, error),
    }
}

fn cannot_run(name: &OsStr, error: io::Error) -> ExitCode {
    match error.kind() {
        ErrorKind::NotFound => fail(NOT_FOUND, format!("{}: no such program", name.display())),
        _ => fail(CANNOT_RUN, format!("cannot run {}: {error}", name.display())),
    }
}

fn report(ledger: &Ledger) {
    let notes = ledger.notes();
    notes.iter().for_each(|note| say!("fastmpn: {note}"));
    if ledger.has_calls() {
        ledger.tabulate(|row| say!("fastmpn: {row}"));
    } else if notes.is_empty() {
        say!(
            "fastmpn: no call arrived, and no process loaded a GMP; a program that has one linked \
             statically must be linked again, with libfastmpn.a"
        );
    } else {
        say!("fastmpn: no call arrived");
    }
}
