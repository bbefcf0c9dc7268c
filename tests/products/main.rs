//! Every engine on every instruction set, limb for limb against real GMP.
//!
//! The tests marked `ignore` take minutes or gigabytes; `make test-long` runs them.

mod api;
mod boundaries;
mod digits;
mod division;
mod factorials;
mod fallbacks;
mod fft;
mod gcds;
mod guarded;
mod harness;
mod long;
mod matrix;
mod memory;
mod modular;
mod montgomery;
mod one_limb;
mod operands;
mod operations;
mod oracle;
mod patterns;
mod planner;
mod powers;
mod properties;
mod quotients;
mod radix;
mod roots;
#[cfg(target_arch = "x86_64")]
mod secrets;
mod special;
mod square_roots;
mod ssa;
mod stored;
mod streams;
mod tables;
mod threads;
mod verify;
mod weighted;
mod wraparounds;
mod wrapped;
