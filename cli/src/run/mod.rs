//! `fastmpn run`: becomes the program, with the library preloaded. Run, signals and the exit
//! status are then the program's own.

mod library;
mod program;

use crate::arguments::Run;
use std::io::ErrorKind;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The exit codes of `env` and the shells.
const FAILED: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

/// Rust's start-up ignores `SIGPIPE`, so what the caller had chosen is read before that.
static WAS_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);

#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = {
    extern "C" fn note_sigpipe() {
        // SAFETY: the call only fills in the plain struct.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(libc::SIGPIPE, std::ptr::null(), &mut action);
            WAS_SIGPIPE_IGNORED.store(action.sa_sigaction == libc::SIG_IGN, Relaxed);
        }
    }
    note_sigpipe
};

/// Returns only if the program could not be started.
pub fn run(Run { threads, stats, command }: &Run) -> ExitCode {
    let (name, arguments) = command.split_first().expect("clap requires a program");
    let fail = |code, message: String| {
        eprintln!("fastmpn: {message}");
        ExitCode::from(code)
    };
    let mut preload = match library::path() {
        Ok(path) => path.into_os_string(),
        Err(error) => return fail(FAILED, format!("no library to preload: {error}")),
    };
    // What was preloaded before keeps its place: a sanitizer, for one, must come first.
    if let Some(earlier) = std::env::var_os("LD_PRELOAD").filter(|list| !list.is_empty()) {
        preload = [earlier, preload].join(":".as_ref());
    }
    if let Some(obstacle) = program::obstacle(name) {
        eprintln!(
            "fastmpn: {} {obstacle}, so preloading cannot reach it; it runs as it is",
            name.display()
        );
    }

    let mut program = Command::new(name);
    program.args(arguments).env("LD_PRELOAD", preload);
    program.envs(threads.as_deref().map(|count| ("FASTMPN_THREADS", count)));
    program.envs(stats.then_some(("FASTMPN_STATS", "1")));
    if WAS_SIGPIPE_IGNORED.load(Relaxed) {
        // SAFETY: it only sets a signal's disposition, which `exec` has just reset.
        unsafe { program.pre_exec(|| Ok(_ = libc::signal(libc::SIGPIPE, libc::SIG_IGN))) };
    }
    match program.exec() {
        error if error.kind() == ErrorKind::NotFound => {
            fail(NOT_FOUND, format!("{}: no such program", name.display()))
        }
        error => fail(CANNOT_RUN, format!("cannot run {}: {error}", name.display())),
    }
}
