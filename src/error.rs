//! Why a result was not formed.

use std::fmt;

/// Why a result was not formed.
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
    /// An operand of a modular call has the wrong length.
    OperandLength {
        /// The limbs that a residue takes.
        expected: usize,
        /// The limbs in the slice.
        found: usize,
    },
    /// A length is not one that a handle takes.
    LengthOutOfRange {
        /// The length.
        limbs: usize,
        /// The most that it may be. The least is 1.
        most: usize,
    },
    /// The q of 2^q ± 1 is less than 2, or would need more than [`MAX_LIMBS`](crate::MAX_LIMBS).
    Exponent {
        /// Its value.
        q: usize,
    },
    /// An operand is not less than the modulus.
    NotReduced,
    /// A modulus has a top limb of zero.
    ZeroTopLimb,
    /// No residue is stored under an index.
    Index {
        /// The index.
        index: usize,
        /// How many are stored.
        count: usize,
    },
    /// A count of threads is not from 1 to 1024.
    Threads {
        /// The count.
        threads: usize,
    },
    /// A divisor or a modulus is zero.
    DivisionByZero,
    /// The denominator of a Jacobi symbol is even.
    EvenDenominator,
    /// A base is not from 2 to 62.
    Base {
        /// The base.
        base: u32,
    },
    /// A text has a byte that is no digit in its base, or is empty.
    Digit {
        /// Where, in bytes from its start.
        position: usize,
    },
    /// The system refused memory.
    OutOfMemory {
        /// The size of the last request.
        bytes: usize,
    },
}

impl Error {
    #[inline]
    pub(crate) fn check_result(r: &[u64], expected: usize) -> Result<(), Self> {
        if r.len() == expected {
            Ok(())
        } else {
            Err(Self::ResultLength { expected, found: r.len() })
        }
    }

    /// For a result that may have more limbs than it needs.
    pub(crate) fn check_room(r: &[u64], expected: usize) -> Result<(), Self> {
        if r.len() >= expected {
            Ok(())
        } else {
            Err(Self::ResultLength { expected, found: r.len() })
        }
    }

    pub(crate) fn check_operand(x: &[u64], expected: usize) -> Result<(), Self> {
        if x.len() == expected {
            Ok(())
        } else {
            Err(Self::OperandLength { expected, found: x.len() })
        }
    }

    pub(crate) fn check_length(limbs: usize, most: usize) -> Result<(), Self> {
        if (1..=most).contains(&limbs) {
            Ok(())
        } else {
            Err(Self::LengthOutOfRange { limbs, most })
        }
    }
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
            Self::OperandLength { expected, found } => {
                write!(f, "a residue takes {expected} limbs, but an operand has {found}")
            }
            Self::LengthOutOfRange { limbs, most } => {
                write!(f, "a length of {limbs} limbs is not from 1 to {most}")
            }
            Self::Exponent { q } => {
                write!(f, "q is {q}, but must be from 2 to {}", 64 * crate::MAX_LIMBS - 1)
            }
            Self::NotReduced => f.write_str("an operand is not less than the modulus"),
            Self::ZeroTopLimb => f.write_str("the modulus has a top limb of zero"),
            Self::Index { index, count } => {
                write!(f, "there is no residue {index}: {count} are stored")
            }
            Self::Threads { threads } => write!(f, "{threads} threads is not from 1 to 1024"),
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::EvenDenominator => f.write_str("a Jacobi symbol's denominator must be odd"),
            Self::Base { base } => write!(f, "base {base} is not from 2 to 62"),
            Self::Digit { position } => write!(f, "expected a digit at byte {position}"),
            Self::OutOfMemory { bytes } => write!(f, "out of memory for {bytes} bytes of scratch"),
        }
    }
}

impl std::error::Error for Error {}
