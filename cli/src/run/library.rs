//! Finds `libfastmpn.so`: where it was built or installed with the command, or else in a copy of
//! the one that the command carries.

use fastmpn::internals::hold_signals;
use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

static CARRIED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libfastmpn.so"));

/// `LD_PRELOAD` has no way to quote these.
fn can_be_preloaded(path: &Path) -> bool {
    path.is_absolute()
        && !path.as_os_str().as_encoded_bytes().iter().any(|byte| b" :$".contains(byte))
}

pub fn path() -> io::Result<PathBuf> {
    let command = std::env::current_exe()?;
    let nearby = ["libfastmpn.so", "../lib/libfastmpn.so.0"]
        .into_iter()
        .filter_map(|place| command.with_file_name(place).canonicalize().ok());
    if let Some(path) = nearby.into_iter().find(|path| can_be_preloaded(path)) {
        return Ok(path);
    }
    if CARRIED.is_empty() {
        return Err(io::Error::other(
            "a debug build needs libfastmpn.so beside it; run `cargo build`",
        ));
    }

    // SAFETY: the call cannot fail, and touches no memory.
    let user = unsafe { libc::geteuid() };
    let under =
        |variable, folder| std::env::var_os(variable).map(|base| Path::new(&base).join(folder));
    let folders = [
        under("XDG_CACHE_HOME", "fastmpn"),
        under("HOME", ".cache/fastmpn"),
        Some(std::env::temp_dir().join(format!("fastmpn-{user}"))),
        Some(format!("/tmp/fastmpn-{user}").into()),
    ];
    let mut causes = Vec::new();
    for folder in folders.into_iter().flatten() {
        match copy_in(&folder, user) {
            Ok(path) => return Ok(path),
            Err(error) => causes.push(format!("{}: {error}", folder.display())),
        }
    }
    Err(io::Error::other(format!("nowhere to write it ({})", causes.join("; "))))
}

/// Whoever can write the copy can run code in the user's programs, so no one else may.
fn copy_in(folder: &Path, user: u32) -> io::Result<PathBuf> {
    if !can_be_preloaded(folder) {
        return Err(io::Error::other(
            "LD_PRELOAD takes only full paths with no space, colon or dollar",
        ));
    }
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let found = fs::symlink_metadata(folder)?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o022 != 0 {
        return Err(io::Error::other("someone else can write to it"));
    }
    // Each build has a name of its own, so that two versions never replace each other's.
    let mut hasher = DefaultHasher::new();
    hasher.write(CARRIED);
    let path = folder.join(format!("libfastmpn-{:016x}.so", hasher.finish()));
    if !fs::read(&path).is_ok_and(|bytes| bytes == CARRIED) {
        // Several commands may start at once, so each writes a file of its own.
        let (_held, mut file) =
            (hold_signals(), tempfile::NamedTempFile::with_prefix_in("incomplete-", folder)?);
        file.write_all(CARRIED)?;
        file.persist(&path)?;
    }
    Ok(path)
}
