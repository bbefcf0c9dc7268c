//! Ties each call of a function that allocates to the GMP whose memory functions it must use.
//!
//! A return address cannot prove that, since a tail call leaves another object's. So these functions
//! have a copy for each of a few GMPs, and each object's imports are rebound to its own GMP's copy.

use super::elf::{self, Object};
use super::gmp::{Gmp, Keeps};
use fastmpn::internals::Entry;
use std::sync::OnceLock;

/// A GMP that is loaded again at the same address gets its old place back. Any after these keep the functions.
static OWNERS: [OnceLock<Gmp>; 4] = [const { OnceLock::new() }; _];

/// The GMP of copy `K`.
#[inline(always)]
pub fn owner<const K: usize>() -> &'static Gmp {
    OWNERS[K].get().expect("a copy is bound only once it has a GMP")
}

/// Our function for the callers of `gmp`, unless something else stands in for its own already.
pub fn address(entry: Entry, gmp: &Gmp) -> Option<usize> {
    let mut is_interposed = false;
    elf::for_each_object(0, |_, object: Object| {
        is_interposed |= object.definition(entry.symbol()).is_some() && !object.is_gmp();
    });
    // On aarch64 GMP keeps the short calls, and brings the long ones to the functions under these.
    if cfg!(target_arch = "aarch64")
        || is_interposed
        || gmp.keeps != Keeps::Nothing
        || gmp.allocators.contains(&0)
    {
        return None;
    }
    copy(entry, OWNERS.iter().position(|place| place.get_or_init(|| gmp.clone()) == gmp)?)
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn copy(entry: Entry, index: usize) -> Option<usize> {
    use crate::gmp::mpz::function;
    [function::<0>, function::<1>, function::<2>, function::<3>][index](entry)
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn copy(_: Entry, _: usize) -> Option<usize> {
    None
}
