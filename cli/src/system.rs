//! What keeps a long run alive, and its files whole, when the system is unkind.

use fastmpn::internals::{hold_signals, report};
use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As `eprintln!`, but a stderr that cannot be written stops nothing.
macro_rules! say {
    ($($message:tt)+) => {
        _ = std::io::Write::write_all(&mut std::io::stderr(), (format!($($message)+) + "\n").as_bytes())
    };
}
pub(crate) use say;

/// The system's allocator, but a refusal is one line and status 1, and no abort.
struct OrExit;

#[global_allocator]
static ALLOCATOR: OrExit = OrExit;

fn or_exit(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        report(format_args!("out of memory for {bytes} bytes"));
        // SAFETY: it runs no handler, which might allocate.
        unsafe { libc::_exit(1) };
    }
    block
}

// SAFETY: every call goes to `System`, with the caller's promises.
#[allow(unsafe_op_in_unsafe_fn)]
unsafe impl GlobalAlloc for OrExit {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(System.alloc(layout), layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(System.alloc_zeroed(layout), layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        or_exit(System.realloc(block, layout, bytes), bytes)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        System.dealloc(block, layout);
    }
}

/// Makes a write past `ulimit -f` an error, where it would be fatal.
pub fn survive_file_size_limit() {
    // SAFETY: it only sets a signal's disposition.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// The name under which a file's new contents are written.
pub fn incomplete(path: &Path) -> PathBuf {
    path.with_added_extension("incomplete")
}

/// Calls `work` with a new file beside `path`, and with that file's name. It is gone afterwards,
/// unless `work` has renamed it. Signals wait meanwhile, and the next call removes what a SIGKILL left.
pub fn with_file_beside(
    path: &Path,
    work: impl FnOnce(File, &Path) -> io::Result<()>,
) -> io::Result<()> {
    let (_held, new) = (hold_signals(), incomplete(path));
    _ = fs::remove_file(&new);
    let result = work(File::create_new(&new)?, &new);
    _ = fs::remove_file(&new);
    result
}

/// A reader gets the old contents or the new, whole, even after a crash.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    with_file_beside(path, |mut file, new| {
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(new, path)
    })
}
