//! The state that the command was started in, which the program is to start in too.
//!
//! Rust's start-up ignores `SIGPIPE` and opens `/dev/null` on closed standard streams, so the state
//! is read before that.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::OnceLock;

/// The signals whose dispositions the command changes.
const SIGNALS: [i32; 3] = [libc::SIGPIPE, libc::SIGXFSZ, libc::SIGCHLD];

#[derive(Clone, Copy)]
struct Inherited {
    dispositions: [libc::sighandler_t; SIGNALS.len()],
    mask: libc::sigset_t,
    are_closed: [bool; 3],
}

static INHERITED: OnceLock<Inherited> = OnceLock::new();

#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = {
    extern "C" fn read() {
        // SAFETY: the calls only fill in plain structs.
        INHERITED.get_or_init(|| unsafe {
            let (mut action, mut mask): (libc::sigaction, _) = std::mem::zeroed();
            libc::sigprocmask(libc::SIG_BLOCK, std::ptr::null(), &mut mask);
            let dispositions = SIGNALS.map(|signal| {
                libc::sigaction(signal, std::ptr::null(), &mut action);
                if action.sa_sigaction == libc::SIG_IGN { libc::SIG_IGN } else { libc::SIG_DFL }
            });
            let are_closed = [0, 1, 2].map(|stream| libc::fcntl(stream, libc::F_GETFD) < 0);
            Inherited { dispositions, mask, are_closed }
        });
    }
    read
};

pub fn pass_on(program: &mut Command) {
    let &Inherited { dispositions, mask, are_closed } = INHERITED.get().expect("read before main");
    // SAFETY: all of these may be called between `fork` and `exec`.
    unsafe {
        program.pre_exec(move || {
            SIGNALS
                .into_iter()
                .zip(dispositions)
                .for_each(|(signal, it)| _ = libc::signal(signal, it));
            for (stream, _) in (0..).zip(are_closed).filter(|&(_, is_closed)| is_closed) {
                libc::fcntl(stream, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            libc::sigprocmask(libc::SIG_SETMASK, &mask, std::ptr::null_mut());
            Ok(())
        })
    };
}
