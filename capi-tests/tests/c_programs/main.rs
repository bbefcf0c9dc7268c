//! Compiles the programs in `programs/`, and runs them against the release build of the library.

mod arguments;
mod contracts;
mod gmp_sources;
mod header;
mod hosts;
mod installing;
mod integers;
mod internals;
mod linking;
mod memory;
mod modular;
mod packages;
mod program;
mod reach;
mod rug;
mod running;
mod sandboxes;
mod secrets;
mod stack;
mod threads;
