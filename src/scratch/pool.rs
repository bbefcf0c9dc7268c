//! The process's arenas, and which call owns each.
//!
//! A thread looks first for the arenas that it used last, so busy threads write to no common cache
//! line. There are never more arenas than there have been calls in progress at once.

use super::arena::Arena;
use super::token::Token;
use crate::os::{sanitizer, signals};
use std::cell::UnsafeCell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};

pub const SLOTS: usize = 1024;
/// As an owner: none.
const IDLE: usize = 0;
/// In an owner: the rest is the token of a call that is finding out whether the real one has ended.
const IN_DOUBT: usize = 1;
/// When the budget is spent, idle arenas may outnumber busy ones by this many.
const SPARE_ARENAS: usize = 2;

/// Two cache lines, which are fetched in pairs.
#[repr(align(128))]
struct Slot {
    /// The address of the owner's token.
    owner: AtomicUsize,
    /// The arena's limbs, as a hint to other calls.
    len: AtomicUsize,
    arena: UnsafeCell<Arena>,
}

// SAFETY: the arena is reached only through a `Lease`, of which a slot has one at a time.
unsafe impl Sync for Slot {}

static POOL: [Slot; SLOTS] = [const {
    Slot {
        owner: AtomicUsize::new(IDLE),
        len: AtomicUsize::new(0),
        arena: UnsafeCell::new(Arena::EMPTY),
    }
}; _];
/// The thread that took each slot last. It lies apart from the slots, since it seldom changes.
static THREADS: [AtomicUsize; SLOTS] = [const { AtomicUsize::new(0) }; _];
/// The slots from here on have never been taken.
static USED: AtomicUsize = AtomicUsize::new(0);

/// The ownership of one slot. It has no destructor, since a jump would skip that.
pub struct Lease<'a> {
    index: usize,
    token: &'a Token,
    limbs: usize,
}

pub enum Claim<'a> {
    Granted(Lease<'a>),
    /// By the system.
    Refused,
    PoolIsFull,
}

fn used() -> std::ops::Range<usize> {
    0..USED.load(Relaxed).min(SLOTS)
}

#[inline]
fn this_thread() -> usize {
    // SAFETY: it reads the thread pointer.
    unsafe { libc::pthread_self() as usize }
}

/// An arena of at least so many limbs, for the call that `token` belongs to.
#[inline]
pub fn claim(token: &Token, limbs: usize) -> Claim<'_> {
    let thread = this_thread();
    let mut own = used().filter(|&index| THREADS[index].load(Relaxed) == thread);
    match own.find_map(|index| Lease::take(index, token, limbs)) {
        Some(mut lease) => match lease.arena().len() >= limbs {
            true => Claim::Granted(lease),
            false => find_or_grow(token, limbs, Some(lease)),
        },
        None => find_or_grow(token, limbs, None),
    }
}

#[cold]
fn find_or_grow<'a>(token: &'a Token, limbs: usize, own: Option<Lease<'a>>) -> Claim<'a> {
    let own = own.map(Lease::release);
    let take = |index| Lease::take(index, token, limbs);
    let at_least = |len| used().filter(move |&index| POOL[index].len.load(Relaxed) >= len);
    let is_nested_or_abandoned = |index: usize| {
        THREADS[index].load(Relaxed) == this_thread() && POOL[index].owner.load(Relaxed) != IDLE
    };
    if own.is_none()
        && !used().any(is_nested_or_abandoned)
        && let Some(mut lease) = at_least(limbs).find_map(take)
    {
        if lease.arena().len() >= limbs {
            return Claim::Granted(lease.for_this_thread());
        }
        lease.release();
    }

    let _held = signals::hold();
    used().for_each(|index| reclaim_if_abandoned(index, token));
    let new = std::iter::repeat_with(|| USED.fetch_add(1, Relaxed)).take_while(|&it| it < SLOTS);
    let mut candidates = own.into_iter().chain(at_least(limbs)).chain(at_least(1)).chain(used());
    let Some(mut lease) = candidates.find_map(take).or_else(|| { new }.find_map(take)) else {
        return Claim::PoolIsFull;
    };
    if lease.arena().reserve(limbs) || unmap_idle(token, SLOTS) > 0 && lease.arena().reserve(limbs)
    {
        return Claim::Granted(lease.for_this_thread());
    }
    lease.release();
    Claim::Refused
}

/// Unmaps the arena of a call that has provably ended, which also wipes it. Signals must be held,
/// and the caller must own no slot.
///
/// The slot is marked during the test. An owner that ends meanwhile clears the mark, so its next
/// call, whose token may have the same address, is not mistaken for it.
fn reclaim_if_abandoned(index: usize, token: &Token) {
    let (word, mark) = (&POOL[index].owner, token.address() | IN_DOUBT);
    let replace = |old, new| word.compare_exchange(old, new, AcqRel, Relaxed).is_ok();
    let owner = word.load(Relaxed);
    if owner == IDLE || owner & IN_DOUBT != 0 || !replace(owner, mark) {
        return;
    }
    if !token.outlives(owner) {
        replace(mark, owner);
    } else if replace(mark, token.address()) {
        Lease { index, token, limbs: 0 }.unmap();
    }
}

/// The limbs of every arena that a call owns.
pub fn limbs_in_use() -> usize {
    let slots = POOL[used()].iter().filter(|slot| slot.owner.load(Relaxed) != IDLE);
    slots.map(|slot| slot.len.load(Relaxed)).sum()
}

fn idle_arenas() -> impl DoubleEndedIterator<Item = usize> {
    used().filter(|&index| {
        POOL[index].owner.load(Relaxed) == IDLE && POOL[index].len.load(Relaxed) > 0
    })
}

/// Unmaps up to so many, and returns the count. Signals must be held.
fn unmap_idle(token: &Token, most: usize) -> usize {
    let leases = idle_arenas().rev().filter_map(|index| Lease::take(index, token, 0));
    leases.take(most).map(Lease::unmap).count()
}

impl<'a> Lease<'a> {
    #[inline]
    fn take(index: usize, token: &'a Token, limbs: usize) -> Option<Self> {
        let owner = &POOL[index].owner;
        let is_taken = owner.load(Relaxed) == IDLE
            && owner.compare_exchange(IDLE, token.address(), AcqRel, Relaxed).is_ok();
        is_taken.then(|| {
            sanitizer::acquired(owner);
            Self { index, token, limbs }
        })
    }

    fn for_this_thread(mut self) -> Self {
        POOL[self.index].len.store(self.arena().len(), Relaxed);
        THREADS[self.index].store(this_thread(), Relaxed);
        self
    }

    #[inline]
    fn arena(&mut self) -> &mut Arena {
        // SAFETY: the slot is this lease's, for as long as its token lives.
        unsafe { &mut *POOL[self.index].arena.get() }
    }

    /// As many as were claimed.
    #[inline]
    pub fn limbs(&mut self) -> &mut [u64] {
        let limbs = self.limbs;
        self.arena().limbs(limbs)
    }

    /// Returns the slot's index.
    #[inline]
    fn release(mut self) -> usize {
        POOL[self.index].len.store(self.arena().len(), Relaxed);
        sanitizer::releasing(&POOL[self.index].owner);
        POOL[self.index].owner.store(IDLE, Release);
        self.index
    }

    fn unmap(mut self) {
        self.arena().unmap();
        self.release();
    }

    /// Ends the call.
    #[inline]
    pub fn give_back(mut self) {
        let (token, limbs) = (self.token, self.limbs);
        if !self.arena().may_keep(limbs) {
            self.trim();
        }
        self.release();
        token.retire();
    }

    #[cold]
    fn trim(&mut self) {
        let (_held, limbs) = (signals::hold(), self.limbs);
        if !self.arena().trim(limbs) {
            let others =
                used().filter(|&index| POOL[index].owner.load(Relaxed) != IDLE).count() - 1;
            unmap_idle(self.token, idle_arenas().count().saturating_sub(others + SPARE_ARENAS));
        }
    }
}
