//! For processors that have no stubs: only the three public products are replaced, and every call is
//! taken to come from the linked GMP.

use super::Caller;
use crate::call::{self, Name};
use crate::{fastmpn_mul, fastmpn_mul_n, fastmpn_sqr};
use fastmpn::internals::Entry;

/// Our function for an entry, if it is replaced.
pub fn address(entry: Entry) -> Option<usize> {
    let functions =
        [fastmpn_mul as *const (), fastmpn_mul_n as *const (), fastmpn_sqr as *const ()];
    functions.get(entry as usize).map(|&function| function as usize)
}

pub unsafe fn any_product(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    name: Name,
) -> u64 {
    // SAFETY: the caller's contract.
    unsafe { call::any_product(r, a, an, b, bn, name, Caller::UNKNOWN) }
}
