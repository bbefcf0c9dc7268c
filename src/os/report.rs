//! Lines on stderr, written without a lock or an allocation.

use std::fmt::Arguments;
use std::io::Write;

/// Writes one line, in one piece. The end of a very long line is dropped.
pub fn line(message: Arguments) {
    let mut buffer = [0; 1024];
    let mut rest = &mut buffer[..1023];
    // The only error is a full buffer.
    let _ = write!(rest, "fastmpn: {message}");
    let len = 1023 - rest.len();
    buffer[len] = b'\n';
    // SAFETY: the buffer holds len + 1 bytes. There is nowhere to report a failure.
    unsafe { libc::write(libc::STDERR_FILENO, buffer.as_ptr().cast(), len + 1) };
}

/// Writes one line and stops the process, as GMP does when a call cannot return.
#[cold]
pub fn fatal(message: Arguments) -> ! {
    line(message);
    std::process::abort()
}
