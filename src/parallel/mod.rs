//! Shares a phase of a product among threads. With one thread it is a plain loop.
//!
//! A host may leave by `siglongjmp` and free its buffers, so no handler may run on the caller's
//! thread while a worker is busy. Signals are held for that time, and when one is waiting, the
//! workers finish the items in hand and stand back until it has been delivered.

mod futex;
mod pool;

use crate::os::{sanitizer, signals};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The most threads for one product.
pub const MAX_THREADS: usize = 1024;

/// Calls `work` on each item, on up to `threads` threads.
#[inline]
pub fn for_each<T>(threads: usize, items: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    for_each_with(&mut [(); MAX_THREADS][..threads], items, |(), item| work(item));
}

/// Calls `work` on each item, on as many threads as there are `workspaces`, each with one to itself.
#[inline]
pub fn for_each_with<S: Send, T>(
    workspaces: &mut [S],
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut S, T) + Sync,
) {
    match workspaces {
        [only] => items.for_each(|item| work(only, item)),
        _ => {
            let items = Mutex::new(items.fuse());
            share(workspaces, &|workspace| {
                next(&items).map(|item| work(workspace, item)).is_some()
            });
        }
    }
}

fn next<I: Iterator>(shared: &Mutex<I>) -> Option<I::Item> {
    let mut items = shared.lock().ok()?;
    sanitizer::acquired(shared);
    let item = items.next();
    sanitizer::releasing(shared);
    item
}

/// Calls `step` until it returns false.
fn share<S: Send>(workspaces: &mut [S], step: &(dyn Fn(&mut S) -> bool + Sync)) {
    let (own, others) = workspaces.split_first_mut().expect("the caller has a workspace");
    let mut is_done = false;
    while !is_done {
        let (held, pause) = (signals::hold(), AtomicBool::new(false));
        let (helpers, free_workspaces) = (others.len(), Mutex::new(others.iter_mut()));
        let help = || {
            let Some(workspace) = next(&free_workspaces) else { return };
            while !pause.load(Relaxed) {
                if !step(workspace) {
                    return;
                }
            }
        };
        pool::with_helpers(helpers, &help, || {
            while !is_done && !pause.load(Relaxed) {
                is_done = !step(own);
                pause.store(!is_done && held.is_delaying(), Relaxed);
            }
        });
    }
}
