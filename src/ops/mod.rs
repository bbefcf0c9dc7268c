//! Arithmetic that is built on products, one operation to a module.
//!
//! Each operation states its minimum and its preferred scratch, and its products make do with
//! anything between the two. Scratch is aligned to 64 bytes, and cut so that it stays so.

mod binvert;
pub mod div;
pub mod mulmod;
pub mod powm;
pub mod stored;
