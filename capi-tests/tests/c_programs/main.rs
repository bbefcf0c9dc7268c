//! Compiles the programs in `programs/`, and runs them against the release build of the library.

mod arguments;
mod header;
mod hosts;
mod installing;
mod linking;
mod memory;
mod program;
mod running;
mod threads;
