//! Proof that a call is over, for a call that a signal handler jumped out of.
//!
//! A call keeps a word with a known value in its frame. While the call can still resume, nothing
//! writes to that frame, whichever stack it is on. So a word that has changed, or is no longer
//! mapped, proves that the call has ended. An unchanged word proves nothing.

use crate::os::pages::holds_word;
use std::sync::atomic::{AtomicU32, Ordering::Release};

const ALIVE: u32 = 0x9e37_79b1;

/// Lives in the frame of a call, which is known by its address. That is a multiple of 4.
pub struct Token(AtomicU32);

impl Token {
    #[inline(always)]
    pub fn new() -> Self {
        Self(AtomicU32::new(ALIVE))
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    /// For the end of the call, after it has given back all that it owned.
    #[inline(always)]
    pub fn retire(&self) {
        self.0.store(0, Release);
    }

    /// Whether the earlier call whose token was at `address` has certainly ended.
    pub fn outlives(&self, address: usize) -> bool {
        address == self.address() || holds_word(address, ALIVE) == Some(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_changed_or_unmapped_word_is_proof() {
        let (own, other) = (Token::new(), Token::new());
        assert!(!own.outlives(other.address()));
        other.retire();
        assert!(own.outlives(other.address()));
        assert!(own.outlives(4096));
    }
}
