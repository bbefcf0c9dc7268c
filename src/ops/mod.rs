//! Arithmetic that is built on products, one operation to a module.
//!
//! An operation's plan has its minimum and its preferred scratch. Its products make do with anything
//! between the two, and in the preferred scratch nothing falls back. Scratch is aligned to 64 bytes,
//! and cut so that it stays so. The engines are chosen in `mul::plan`.

pub mod binvert;
pub mod div;
pub mod factorial;
pub mod gcd;
pub mod matrix;
pub mod mulmod;
pub mod powm;
pub mod radix;
pub mod sqrt;
pub mod stored;
mod tree;
