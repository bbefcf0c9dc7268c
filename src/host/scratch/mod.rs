//! Scratch memory: an arena for each thread, kept between calls because fresh pages cost as much
//! as a transform, and unmapped when the thread ends.
//!
//! A call that finds the arena in use has either followed one that a signal handler jumped out of,
//! or is itself inside a handler. In the first case it takes the arena over, so nothing leaks. In
//! the second it must not, and uses the next. The depth of the stack tells the two apart.

mod arena;

pub use arena::limbs_within;

use super::signals;
use crate::Error;
use crate::arch::Block;
use arena::Arena;
use std::cell::Cell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicU32, Ordering, compiler_fence};

/// The frame of a signal alone takes more stack than this.
const HANDLER_BYTES: usize = 1024;

struct Slot {
    arena: Arena,
    /// The stack address of the call that has claimed it, or 0.
    user: Cell<usize>,
}

thread_local! {
    // With no destructor of its own: that could not be registered from inside the host's.
    static SLOTS: [Slot; 16] = const { [const { Slot { arena: Arena::new(), user: Cell::new(0) } }; _] };
}

impl Slot {
    /// Whether its user may have been interrupted by a handler that made the call at `here`.
    fn may_resume(&self, here: usize) -> bool {
        let user = self.user.get();
        user != 0
            && user != here
            && (here + HANDLER_BYTES < user || signals::is_on_alternate_stack())
    }
}

/// Calls `work` with so many limbs, aligned to a page.
#[inline]
pub fn with(limbs: usize, work: impl FnOnce(&mut [u64])) -> Result<(), Error> {
    if limbs == 0 {
        work(&mut []);
        return Ok(());
    }
    let (here, refused) = ((&raw const limbs).addr(), Error::OutOfMemory { bytes: 8 * limbs });
    SLOTS.with(|slots| {
        let free = slots.iter().position(|slot| !slot.may_resume(here)).ok_or(refused)?;
        let (slot, later) = (&slots[free], &slots[free + 1..]);
        slot.user.set(here);
        compiler_fence(Ordering::SeqCst);
        let has_later = later.first().is_some_and(|next| next.arena.limbs() > 0);
        let is_ready =
            slot.arena.limbs() >= limbs && !has_later || prepare(&slot.arena, limbs, later);
        if is_ready {
            // SAFETY: this call has claimed the arena, and the limbs are not used after `work`.
            unsafe {
                work(slot.arena.lend(limbs));
                slot.arena.trim();
            }
        }
        compiler_fence(Ordering::SeqCst);
        slot.user.set(0);
        if is_ready { Ok(()) } else { Err(refused) }
    })
}

/// As much as `on_stack` lends.
pub const STACK_LIMBS: usize = 2048;

/// Calls `work` with a few limbs, aligned to 64 bytes, that take no time to find.
#[inline(always)]
pub fn on_stack(work: impl FnOnce(&mut [u64])) {
    let mut blocks = MaybeUninit::<[Block; STACK_LIMBS / 8]>::uninit();
    // SAFETY: the empty assembly counts as having written the limbs, with whatever they hold.
    work(unsafe {
        std::arch::asm!("/* {} */", in(reg) blocks.as_mut_ptr(), options(nostack, preserves_flags));
        std::slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), STACK_LIMBS)
    });
}

/// Grows a claimed arena. The calls that used later ones were inside its last user, and are over.
#[cold]
fn prepare(arena: &Arena, limbs: usize, later: &[Slot]) -> bool {
    let _held = signals::hold();
    vacate(later);
    // SAFETY: the caller has claimed it, and has not begun to use it.
    unmap_at_thread_exit() && unsafe { arena.reserve(limbs) }
}

/// For slots whose calls are all over.
fn vacate(slots: &[Slot]) {
    for slot in slots {
        // SAFETY: no call is using it.
        unsafe { slot.arena.unmap() };
        slot.user.set(0);
    }
}

/// Returns whether that could be arranged. A destructor of the host's that multiplies after ours
/// has run comes here again, and the C library then gives ours another turn.
fn unmap_at_thread_exit() -> bool {
    extern "C" fn unmap(_: *mut c_void) {
        let _held = signals::hold();
        SLOTS.with(|slots| vacate(slots));
    }
    const NONE: u32 = u32::MAX;
    static KEY: AtomicU32 = AtomicU32::new(NONE);
    // SAFETY: only live keys are used, and their values are never read.
    unsafe {
        let mut key = 0;
        if KEY.load(Ordering::Acquire) == NONE
            && libc::pthread_key_create(&mut key, Some(unmap)) == 0
            && KEY.compare_exchange(NONE, key, Ordering::AcqRel, Ordering::Acquire).is_err()
        {
            libc::pthread_key_delete(key);
        }
        let key = KEY.load(Ordering::Acquire);
        key != NONE && libc::pthread_setspecific(key, std::ptr::dangling()) == 0
    }
}
