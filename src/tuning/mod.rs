//! The thresholds and tables that choose among the methods, and the reader of `gmp-mparam.h`.

mod crossovers;
pub mod mparam;
mod params;
mod ssa;

pub use crossovers::{Crossover, Thresholds};
pub use params::{ModularTuning, Params, Tuning};
pub use ssa::{SsaTuning, Table};
