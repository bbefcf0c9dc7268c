//! From a call's return address to the GMP whose contract it follows.
//!
//! The records are a list that only grows, and only under the loader's lock. Reading takes none.

use super::gmp::{Gmp, Keeps};
use fastmpn::internals::{Entry, withhold_kernels};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A return address, as the bits of a double. A stub can then add it to any list of integer
/// arguments without moving one: it travels in the first floating-point register.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Caller(f64);

/// A GMP, or an object that is linked with one.
struct Record {
    code: Range<usize>,
    gmp: Gmp,
    is_loaded: AtomicBool,
    next: OnceLock<&'static Record>,
}

static FIRST: OnceLock<&'static Record> = OnceLock::new();
/// The GMP for code that has no record: the one that the program was linked with.
static LINKED: OnceLock<Gmp> = OnceLock::new();
/// Whether any GMP keeps any call. Until one does, the stubs ask no further.
pub static SOME_ARE_KEPT: AtomicBool = AtomicBool::new(false);

fn records() -> impl Iterator<Item = &'static Record> {
    std::iter::successors(FIRST.get().copied(), |record| record.next.get().copied())
}

fn loaded_records() -> impl Iterator<Item = &'static Record> {
    records().filter(|record| record.is_loaded.load(Relaxed))
}

impl Caller {
    /// For a call whose return address is not known, which follows the linked GMP.
    pub const UNKNOWN: Self = Self(0.0);

    /// For a call that is known to follow the contract of the code at an address.
    pub fn at(address: usize) -> Self {
        Self(f64::from_bits(address as u64))
    }

    pub fn address(self) -> usize {
        self.0.to_bits() as usize
    }

    #[inline]
    pub fn gmp(self) -> Option<&'static Gmp> {
        let record = loaded_records().find(|record| record.code.contains(&self.address()));
        record.map(|record| &record.gmp).or_else(|| LINKED.get())
    }

    /// Its GMP's own function for an entry, if calls to that are left to it.
    #[inline]
    pub fn kept_function(self, entry: Entry) -> Option<usize> {
        SOME_ARE_KEPT.load(Relaxed).then(|| self.gmp()?.kept_function(entry))?
    }

    /// The GMP whose allocator gets a request that the system has refused: the caller's, or any.
    pub fn lender(self) -> Option<&'static Gmp> {
        self.gmp()
            .or_else(|| loaded_records().map(|record| &record.gmp).find(|gmp| gmp.is_loaded()))
    }
}

fn announce(gmp: &Gmp) {
    SOME_ARE_KEPT.fetch_or(gmp.keeps != Keeps::Nothing, Relaxed);
    if gmp.keeps == Keeps::Everything && gmp.own[0] != 0 {
        withhold_kernels();
    }
}

pub fn record_linked(gmp: Gmp) {
    announce(LINKED.get_or_init(|| gmp));
}

/// An object that is loaded again at the same address gets its old record back.
pub fn record(code: Range<usize>, gmp: Gmp) {
    announce(&gmp);
    if let Some(old) = records().find(|record| record.code == code && record.gmp == gmp) {
        return old.is_loaded.store(true, Relaxed);
    }
    let new = Record { code, gmp, is_loaded: AtomicBool::new(true), next: OnceLock::new() };
    records().last().map_or(&FIRST, |last| &last.next).get_or_init(|| Box::leak(Box::new(new)));
}

/// Retires every record but those listed.
pub fn retain(loaded: &[(Range<usize>, Gmp)]) {
    for record in records() {
        if !loaded.iter().any(|(code, gmp)| *code == record.code && *gmp == record.gmp) {
            record.is_loaded.store(false, Relaxed);
        }
    }
}
