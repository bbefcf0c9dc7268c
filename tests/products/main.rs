//! Every engine on every instruction set, limb for limb against real GMP.
//!
//! The tests marked `ignore` take minutes or gigabytes; `make test-long` runs them.

mod api;
mod boundaries;
mod guarded;
mod harness;
mod memory;
mod operands;
mod oracle;
mod patterns;
mod planner;
mod properties;
#[cfg(target_arch = "x86_64")]
mod secrets;
mod ssa;
mod tables;
mod threads;
mod verify;
