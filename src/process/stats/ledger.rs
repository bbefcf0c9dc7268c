//! The counts, and a line on each GMP that was found. All zeros is an empty ledger, and all of it is
//! atomic, so a tree of processes can keep one in a shared file.

use super::Entry;
use std::fmt::Arguments;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize};

/// Each class is named for the shorter operand's limbs, and ends at 16 times the one before.
const CLASSES: [&str; 6] =
    ["0-16", "17-256", "257-4096", "4097-65536", "65537-1048576", "over 1048576"];
const NOTE_BYTES: usize = 1000;

#[repr(C)]
pub struct Tally {
    pub calls: AtomicU64,
    pub nanoseconds: AtomicU64,
}

#[repr(C)]
struct Note {
    /// 0 until the text is whole.
    len: AtomicUsize,
    text: [AtomicU8; NOTE_BYTES],
}

/// What one process, or a tree of them, has to report.
#[repr(C)]
pub struct Ledger {
    tallies: [[Tally; CLASSES.len()]; Entry::ALL.len()],
    notes_taken: AtomicUsize,
    notes: [Note; 64],
}

impl Note {
    fn text(&self) -> impl ExactSizeIterator<Item = u8> {
        self.text.iter().take(self.len.load(Acquire)).map(|byte| byte.load(Relaxed))
    }
}

impl Ledger {
    pub(super) const fn new() -> Self {
        // SAFETY: it is all atomic integers.
        unsafe { std::mem::zeroed() }
    }

    /// A ledger for other processes to share, and its file. That has no name, so nothing is left of
    /// it however this process ends.
    pub fn create() -> io::Result<(&'static Self, File)> {
        // SAFETY: the name is a C string, and a descriptor that is returned is new.
        let file = unsafe {
            match libc::syscall(libc::SYS_memfd_create, c"fastmpn".as_ptr(), libc::MFD_CLOEXEC) {
                ..0 => return Err(io::Error::last_os_error()),
                descriptor => File::from_raw_fd(descriptor as i32),
            }
        };
        file.set_len(size_of::<Self>() as u64)?;
        Ok((Self::map(&file)?, file))
    }

    /// The ledger in a file, for the life of the process.
    pub(super) fn map(file: &File) -> io::Result<&'static Self> {
        if file.metadata()?.len() != size_of::<Self>() as u64 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new mapping of that size, in which any bytes are valid, and which is never unmapped.
        unsafe {
            match libc::mmap(
                std::ptr::null_mut(),
                size_of::<Self>(),
                protection,
                libc::MAP_SHARED,
                file.as_raw_fd(),
                0,
            ) {
                libc::MAP_FAILED => Err(io::Error::last_os_error()),
                start => Ok(&*start.cast()),
            }
        }
    }

    pub(super) fn tally(&self, entry: Entry, short_limbs: usize) -> &Tally {
        let class = (short_limbs.max(2) - 1).ilog2() as usize / 4;
        &self.tallies[entry as usize][class.min(CLASSES.len() - 1)]
    }

    pub(super) fn calls(&self, entry: Entry) -> u64 {
        self.tallies[entry as usize].iter().map(|tally| tally.calls.load(Relaxed)).sum()
    }

    pub(super) fn forget_calls(&self) {
        for tally in self.tallies.as_flattened() {
            tally.calls.store(0, Relaxed);
            tally.nanoseconds.store(0, Relaxed);
        }
    }

    /// Adds a line, unless it is there already or there is no room.
    pub(super) fn note(&self, line: &str) {
        let line = &line.as_bytes()[..line.len().min(NOTE_BYTES)];
        if self.notes.iter().any(|note| note.text().eq(line.iter().copied())) {
            return;
        }
        if let Some(note) = self.notes.get(self.notes_taken.fetch_add(1, Relaxed)) {
            note.text.iter().zip(line).for_each(|(place, &byte)| place.store(byte, Relaxed));
            note.len.store(line.len(), Release);
        }
    }

    /// The lines on GMPs, each once.
    pub fn notes(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for note in self.notes.iter().filter(|note| note.text().len() > 0) {
            let line = String::from_utf8_lossy(&note.text().collect::<Vec<_>>()).into_owned();
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines
    }

    /// Whether any call has been counted.
    pub fn has_calls(&self) -> bool {
        Entry::ALL.iter().any(|&entry| self.calls(entry) > 0)
    }

    /// Gives `line` a table of the calls.
    pub fn tabulate(&self, mut line: impl FnMut(Arguments)) {
        line(format_args!(
            "{:<23} {:>14} {:>12} {:>14}",
            "entry", "shorter limbs", "calls", "milliseconds"
        ));
        for (entry, tallies) in Entry::ALL.iter().zip(&self.tallies) {
            for (class, tally) in CLASSES.iter().zip(tallies) {
                let (calls, microseconds) =
                    (tally.calls.load(Relaxed), tally.nanoseconds.load(Relaxed) / 1000);
                if calls > 0 {
                    let (name, whole, fraction) =
                        (entry.name(), microseconds / 1000, microseconds % 1000);
                    line(format_args!(
                        "{name:<23} {class:>14} {calls:>12} {whole:>10}.{fraction:03}"
                    ));
                }
            }
        }
    }
}
