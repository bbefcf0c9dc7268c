//! Butterflies of radix 4 in a software pipeline, for four lanes.
//!
//! A butterfly in doubles is a chain of five operations, and they wait in the scheduler for each other.
//! Three levels at once fill it, and leave half of the pipes idle. Here each step of the loop takes three
//! butterflies one `stage` further, so its operations find their operands ready.

use super::butterflies::{Quad, stage};
use super::roots::Node;
use crate::arch::{FieldOn, Root, Simd};

/// Where a butterfly's roots come from.
pub trait Roots<S: Simd>: Copy {
    /// In heap order.
    fn get(self, simd: S, k: usize) -> Root<S::Vector>;
}

/// In registers, for a run of butterflies at one node.
impl<S: Simd> Roots<S> for &[Root<S::Vector>] {
    #[inline(always)]
    fn get(self, _: S, k: usize) -> Root<S::Vector> {
        self[k]
    }
}

/// From the table, for a node that has only one butterfly.
impl<S: Simd> Roots<S> for Node<'_> {
    #[inline(always)]
    fn get(self, simd: S, k: usize) -> Root<S::Vector> {
        self.in_heap(k).root(simd)
    }
}

/// Four vectors to read, and four to write, which may be the same.
#[derive(Clone, Copy)]
pub struct Butterfly<S, R> {
    simd: S,
    /// The first, and the words from each to the next.
    places: [(*mut u64, usize); 2],
    roots: R,
}

impl<S, R> Butterfly<S, R> {
    /// # Safety
    /// The vectors must be valid for as long as it is used.
    #[inline(always)]
    pub unsafe fn new(simd: S, places: [(*mut u64, usize); 2], roots: R) -> Self {
        Self { simd, places, roots }
    }
}

impl<S: Simd, R: Roots<S>> Quad<S::Vector> for Butterfly<S, R> {
    #[inline(always)]
    fn get(self, k: usize) -> S::Vector {
        let (first, gap) = self.places[0];
        // SAFETY: the promise of `new`.
        unsafe { self.simd.load(first.add(k % 4 * gap)) }
    }

    #[inline(always)]
    fn set(self, k: usize, x: S::Vector) {
        let (first, gap) = self.places[1];
        // SAFETY: the promise of `new`.
        unsafe { self.simd.store(first.add(k % 4 * gap), x) }
    }

    #[inline(always)]
    fn root(self, k: usize) -> Root<S::Vector> {
        self.roots.get(self.simd, k)
    }
}

/// Takes butterflies number 0 to `count` − 1, which are two or more and share no vector.
#[inline(always)]
pub fn run<S: Simd, F: FieldOn<S>, R: Roots<S>, const INVERSE: bool>(
    (simd, f): (S, F),
    count: usize,
    butterfly: impl Fn(usize) -> Butterfly<S, R>,
) {
    assert!(count >= 2);
    macro_rules! take {
        ($stage:expr, $i:expr, $x:expr) => {
            stage::<F, INVERSE>(f, $stage, butterfly($i), $x)
        };
    }
    let none = [simd.splat(0); 4];
    let oldest = take!(0, 0, none);
    let mut middle = take!(0, 1, none);
    let mut oldest = take!(1, 0, oldest);
    // Each direction's order of stages is the one that fits its values in sixteen registers.
    for i in 2..count {
        if INVERSE {
            let next = take!(1, i - 1, middle);
            middle = take!(0, i, none);
            take!(2, i - 2, oldest);
            oldest = next;
        } else {
            let newest = take!(0, i, none);
            take!(2, i - 2, oldest);
            (oldest, middle) = (take!(1, i - 1, middle), newest);
        }
    }
    let last = take!(1, count - 1, middle);
    take!(2, count - 2, oldest);
    take!(2, count - 1, last);
}
