//! Why a product was not formed.

use std::fmt;

/// Why a product was not formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The slice for the result has the wrong length.
    ResultLength {
        /// The limbs that the result takes.
        expected: usize,
        /// The limbs in the slice.
        found: usize,
    },
    /// An operand has more than [`MAX_LIMBS`](crate::MAX_LIMBS) limbs.
    TooLong {
        /// Its length.
        limbs: usize,
    },
    /// The system refused scratch memory.
    OutOfMemory {
        /// The size of the last request.
        bytes: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::ResultLength { expected, found } => {
                write!(f, "the result takes {expected} limbs, but its slice has {found}")
            }
            Self::TooLong { limbs } => {
                write!(f, "an operand of {limbs} limbs is past the limit of {}", crate::MAX_LIMBS)
            }
            Self::OutOfMemory { bytes } => write!(f, "out of memory for {bytes} bytes of scratch"),
        }
    }
}

impl std::error::Error for Error {}
