//! What the library takes from the process that it lives in, and how it leaves no trace there.

pub mod pages;
pub mod report;
pub mod sanitizer;
pub mod scratch;
pub mod settings;
pub mod signals;
pub mod stats;
pub mod team;
