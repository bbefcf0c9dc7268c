//! Reads and writes `gmp-mparam.h`: C definitions of thresholds and tables.
//!
//! The text goes through `tokens` and `macros`, as it would through a C preprocessor, and
//! `names` then picks out the definitions that mean something here. Any input ends in values or in
//! one complaint, in time and stack that its length bounds.

mod built_in;
mod expression;
mod macros;
mod names;
mod tokens;

pub use built_in::BuiltIn;
pub use names::{TABLES, THRESHOLDS};

use super::Params;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::os::{fd::AsRawFd, unix::fs::OpenOptionsExt};
use std::path::Path;

const MAX_BYTES: usize = 1 << 20;

/// What is wrong with a file, and where.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    /// Counted from 1.
    pub line: usize,
    /// For people.
    pub cause: String,
}

impl Fault {
    fn at<T>(line: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self { line, cause: cause.into() })
    }
}

impl Params {
    /// These parameters, but for those that the text defines.
    pub fn with_text(&self, bytes: &[u8]) -> Result<Self, Fault> {
        let text = tokens::normalised(&encoding_rs::UTF_8.decode(bytes).0)?;
        let tokens = tokens::scan(&text)?;
        names::apply(&macros::Macros::define(&tokens)?, self.clone())
    }

    /// These parameters, but for those that the file defines; or a line that says why not.
    pub fn with_file(&self, path: &Path) -> Result<Self, String> {
        let name = path.to_string_lossy().replace(char::is_control, "?");
        let bytes = read(path).map_err(|error| format!("{name}: {error}"))?;
        self.with_text(&bytes).map_err(|Fault { line, cause }| format!("{name}:{line}: {cause}"))
    }

    /// Takes in what the file defines, for the life of the process: its tables are leaked, so that
    /// a copy of the parameters allocates nothing.
    #[inline(never)]
    pub(crate) fn load(&mut self, path: &Path) -> Result<(), String> {
        *self = self.with_file(path)?;
        for (name, square) in names::TABLES.iter().flat_map(|name| [(name, false), (name, true)]) {
            let table = (name.field)(self.tuning_mut(square));
            table.0 = Cow::Borrowed(table.0.to_vec().leak());
        }
        Ok(())
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe that no one writes to would otherwise wait for ever.
    let file = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    // SAFETY: the descriptor is open. Reads are to wait for a writer that there is.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFL, 0) };
    let mut bytes = Vec::new();
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES {
        Err(io::Error::other("the file is larger than 1 MiB"))
    } else {
        Ok(bytes)
    }
}
