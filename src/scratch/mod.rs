//! Scratch memory: from the stack for short operands, and otherwise from a pool of arenas, which
//! are kept between calls because fresh pages cost as much as a transform.
//!
//! A call owns its arena until it gives it back, so calls may nest, interrupt each other from signal
//! handlers, and move between threads. No lock is taken, and there is no thread-local storage, which
//! the loader allocates under a lock of its own.

mod arena;
mod layout;
mod pool;
mod stack;
mod token;

pub use arena::limbs_within;
pub use layout::{
    Buffers, aligned, as_blocks_mut, as_limbs, as_limbs_mut, limbs_for, padded, place, take,
    take_padded,
};
pub use pool::limbs_in_use;
pub use stack::{SMALL_LIMBS, STACK_LIMBS, SmallScratch, on_stack};

use crate::Error;
use crate::os::pages::Pages;
use pool::Claim;
use token::Token;

/// Calls `work` with so many limbs, aligned to a page.
#[inline]
pub fn with<R>(limbs: usize, work: impl FnOnce(&mut [u64]) -> R) -> Result<R, Error> {
    if limbs == 0 {
        return Ok(work(&mut []));
    }
    let (token, refused) = (Token::new(), Error::OutOfMemory { bytes: 8 * limbs });
    let mut unpooled;
    let mut claim = pool::claim(&token, limbs);
    let scratch = match &mut claim {
        Claim::Granted(lease) => lease.limbs(),
        Claim::Refused => return Err(refused),
        Claim::PoolIsFull => {
            unpooled = Pages::new(limbs).ok_or(refused)?;
            unpooled.limbs_mut()
        }
    };
    let result = work(scratch);
    if let Claim::Granted(lease) = claim {
        lease.give_back();
    }
    Ok(result)
}

/// Zeroes limbs that may hold a secret, although nothing reads them again.
#[inline]
pub fn wipe(limbs: &mut [u64]) {
    limbs.fill(0);
    // SAFETY: the assembly is empty, but counts as reading the limbs.
    unsafe { std::arch::asm!("/* {} */", in(reg) limbs.as_ptr(), options(nostack, readonly)) };
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each level fills its limbs, and finds them unchanged once the deeper ones have returned.
    fn nest(depth: u64) {
        let check = |scratch: &mut [u64]| {
            scratch.fill(depth);
            (depth > 0).then(|| nest(depth - 1));
            assert!(scratch.iter().all(|&limb| limb == depth));
        };
        with(1 + (depth as usize * 977) % 3000, check).unwrap();
    }

    #[test]
    fn nested_calls_never_share_limbs_even_past_the_size_of_the_pool() {
        std::thread::scope(|scope| {
            for depth in [3, 40, pool::SLOTS as u64 + 10] {
                let thread = std::thread::Builder::new().stack_size(16 << 20);
                thread.spawn_scoped(scope, move || (0..20).for_each(|_| nest(depth))).unwrap();
            }
        });
    }
}
