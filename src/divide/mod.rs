//! Two ways to make one product out of smaller ones that any engine may take: pieces, to save
//! memory, and shares, to give threads work. Both are plain integer arithmetic, and so exact.

mod pieces;
mod shares;

pub use pieces::Pieces;
pub use shares::Shares;
