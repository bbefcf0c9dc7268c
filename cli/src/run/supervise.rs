//! Stays as the program's parent, and stands in for it: signals go on to it, and its end is ours.

use fastmpn::internals::hold_signals_except;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitCode, ExitStatus};

/// Job control acts on the whole group, and must stop this process too.
const STOPS: [i32; 4] = [libc::SIGTSTP, libc::SIGTTIN, libc::SIGTTOU, libc::SIGCONT];

/// Runs the program to its end. Signals stay blocked afterwards.
pub fn wait_for(program: &mut Command) -> io::Result<ExitStatus> {
    std::mem::forget(hold_signals_except(&STOPS));
    // SAFETY: the calls set this process's own state, or fill in plain structs.
    unsafe {
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        program.pre_exec(|| Ok(_ = libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL)));
        let mut child = program.spawn()?;
        // The other end of a pipe must see it close when the program closes it.
        libc::close(libc::STDIN_FILENO);
        libc::close(libc::STDOUT_FILENO);
        let (mut blocked, mut info): (libc::sigset_t, libc::siginfo_t) = std::mem::zeroed();
        libc::sigprocmask(libc::SIG_BLOCK, std::ptr::null(), &mut blocked);
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            // The terminal's signals have reached the program already, and so have its own.
            let (signal, id) = (libc::sigwaitinfo(&blocked, &mut info), child.id() as i32);
            if signal > 0
                && (info.si_code <= libc::SI_USER && info.si_pid() != id || signal == libc::SIGALRM)
            {
                libc::kill(id, signal);
            }
        }
    }
}

/// Dies of the signal that the program died of, or returns its exit code.
pub fn end_as(status: ExitStatus) -> ExitCode {
    if let Some(signal) = status.signal() {
        // SAFETY: the calls set this process's own state. The program has left any core dump itself.
        unsafe {
            let mut only = std::mem::zeroed();
            libc::prctl(libc::PR_SET_DUMPABLE, 0);
            libc::signal(signal, libc::SIG_DFL);
            libc::sigaddset(&mut only, signal);
            libc::sigprocmask(libc::SIG_UNBLOCK, &only, std::ptr::null_mut());
            libc::raise(signal);
        }
    }
    ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
