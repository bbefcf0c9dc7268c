//! Tells beforehand whether the loader will honour `LD_PRELOAD` for a program, and to any purpose.

use object::read::elf::{ElfFile64, ProgramHeader};
use object::{Endianness, FileKind, Object, ObjectSection, ReadCache, elf};
use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The file that `exec` will find.
fn locate(name: &OsStr) -> Option<PathBuf> {
    let is_executable = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
    };
    if name.as_encoded_bytes().contains(&b'/') {
        return Some(name.into()).filter(is_executable);
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(is_executable)
}

/// Completes "PROGRAM …", if there is anything in the way.
pub fn obstacle(name: &OsStr) -> Option<&'static str> {
    let path = locate(name)?;
    let file = path.metadata().ok()?;
    // SAFETY: neither call can fail, or touches memory.
    let (user, group) = unsafe { (libc::getuid(), libc::getgid()) };
    if file.mode() & libc::S_ISUID != 0 && file.uid() != user {
        Some("is setuid")
    } else if file.mode() & libc::S_ISGID != 0 && file.gid() != group {
        Some("is setgid")
    } else {
        obstacle_in_format(&path)
    }
}

fn obstacle_in_format(path: &Path) -> Option<&'static str> {
    let contents = ReadCache::new(File::open(path).ok()?);
    if FileKind::parse(&contents).ok()? == FileKind::Elf32 {
        return Some("is a 32-bit program");
    }
    let program = ElfFile64::<Endianness, _>::parse(&contents).ok()?;
    let has_loader = program
        .elf_program_headers()
        .iter()
        .any(|header| header.p_type(program.endian()) == elf::PT_INTERP);
    if !has_loader {
        return Some("is linked statically");
    }
    // GMP's default allocator has this message, and a program that was linked with us has the variable.
    let constants = program.section_by_name(".rodata")?.data().ok()?;
    let has = |text: &str| memchr::memmem::find(constants, text.as_bytes()).is_some();
    (has("GNU MP: Cannot allocate memory") && !has("FASTMPN_THREADS")).then_some("has GMP built in")
}
