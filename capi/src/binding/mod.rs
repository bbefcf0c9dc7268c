//! Which GMP each call comes from, and how each GMP's calls come here.
//!
//! GMP's internal functions have contracts that may change with its version, and a process may hold
//! several GMPs. So whenever the loader has brought objects in, `survey` finds the GMPs among them
//! by their symbols, and records for each range of code whose contract it follows. A call is then
//! known by its return address, with no lock and no word to the loader.
//!
//! Where interposition does not bring a GMP's calls here, `survey` has them brought by `got`, or by
//! `call_sites`, and those through a table of functions by `fat`. The functions that allocate are never interposed: `owners` rebinds their callers.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[cfg_attr(target_arch = "x86_64", path = "branches/x86.rs")]
#[cfg_attr(target_arch = "aarch64", path = "branches/aarch64.rs")]
mod branches;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod call_sites;
mod caller;
#[cfg(target_arch = "aarch64")]
mod crossover;
mod elf;
#[cfg(target_arch = "x86_64")]
mod fat;
mod gmp;
mod got;
mod owners;
mod reach;
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), path = "no_stubs.rs")]
pub mod stubs;
mod survey;

pub use caller::Caller;
pub use gmp::Gmp;
pub use owners::owner;
pub use reach::Finding;
pub use survey::reach_all;
