//! GMP, or the built library under settings of its own.

use crate::Outcome;
use gmp_mpfr_sys::gmp;
use libloading::Library;
use std::ffi::c_long;
use std::path::{Path, PathBuf};

pub struct Contender {
    mul: unsafe extern "C" fn(*mut u64, *const u64, c_long, *const u64, c_long) -> u64,
    sqr: unsafe extern "C" fn(*mut u64, *const u64, c_long),
    _library: Option<Library>,
}

/// Benchmarks are built one folder below it.
pub fn built_library() -> Outcome<PathBuf> {
    let path = std::env::current_exe()?.with_file_name("../libfastmpn.so");
    if path.exists() { Ok(path) } else { Err("libfastmpn.so is missing: run `make build`".into()) }
}

impl Contender {
    pub const GMP: Self = Self { mul: gmp::mpn_mul, sqr: gmp::mpn_sqr, _library: None };

    pub fn load(path: &Path) -> Outcome<Self> {
        // SAFETY: these are our symbols, with their types, and `Self` keeps the library loaded.
        unsafe {
            let library = Library::new(path)?;
            let (mul, sqr) = (*library.get(b"fastmpn_mul")?, *library.get(b"fastmpn_sqr")?);
            Ok(Self { mul, sqr, _library: Some(library) })
        }
    }

    /// Each copy of the file is a library of its own, and reads the environment at its first call.
    pub fn with_setting(variable: &str, value: &str) -> Outcome<Self> {
        let built = built_library()?;
        let copy = tempfile::NamedTempFile::new_in(built.with_file_name(""))?;
        std::fs::copy(built, &copy)?;
        let contender = Self::load(copy.path())?;
        // SAFETY: there is no other thread that reads the environment.
        unsafe { std::env::set_var(variable, value) };
        contender.multiply(&mut [0; 2], &[1], None);
        Ok(contender)
    }

    /// Squares `a` if there is no `b`.
    #[inline(always)]
    pub fn multiply(&self, r: &mut [u64], a: &[u64], b: Option<&[u64]>) {
        let (an, bn) = (a.len(), b.unwrap_or(a).len());
        assert!(r.len() == an + bn && (1..=an).contains(&bn));
        // SAFETY: GMP's contracts, just checked.
        unsafe {
            match b {
                Some(b) => _ = (self.mul)(r.as_mut_ptr(), a.as_ptr(), an as _, b.as_ptr(), bn as _),
                None => (self.sqr)(r.as_mut_ptr(), a.as_ptr(), an as _),
            }
        }
    }
}
