//! System calls, made so that they leave no trace in the host.

pub mod pages;
pub mod report;
pub mod sanitizer;
pub mod signals;
