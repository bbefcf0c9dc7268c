//! Full products and low products. `plan` chooses how, and runs nothing; `product` follows the plan.

mod context;
pub mod convolution;
pub mod low;
mod pieces;
pub mod plan;
pub mod product;
pub mod recursive;
pub mod refusal;
mod scratch_size;
pub mod ssa;
pub mod toom;
mod unbalanced;
pub mod verify;

pub use context::{Context, Fallback};
pub use pieces::Pieces;
pub use plan::engine::Engine;
pub use scratch_size::{MINIMUM_SCRATCH, ScratchSize};
pub use unbalanced::Shares;
