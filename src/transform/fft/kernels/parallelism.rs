//! How a thread pool divides a long transform into tasks. Lengths are in vectors.

use super::complex::Points;
use crate::arch::FloatVectors;
use crate::parallel;
use crate::transform::Strip;

/// Fewer points are done sooner than they are handed over.
const MIN_TASK_POINTS: usize = 1 << 11;
/// Signals wait while a task runs: about 5 ms for so many points.
const MAX_TASK_POINTS: usize = 1 << 19;
/// A megabyte. In fewer, the rows would be too short for the hardware to follow.
const STRIP_POINTS: usize = 1 << 16;
/// With so many tasks each, all finish together.
const TASKS_FOR_A_THREAD: usize = 6;

type StripWork<'a, S> = dyn Fn(usize, usize, Strip<Points<S>>) + Sync + 'a;

/// The threads at hand for a part of a transform.
#[derive(Clone, Copy)]
pub struct Parallelism {
    /// The caller's included.
    pub threads: usize,
}

impl Parallelism {
    /// The caller's thread alone.
    pub const ALONE: Self = Self { threads: 1 };

    /// With no more threads than so many vectors have work for.
    #[inline(always)]
    pub fn within<S: FloatVectors>(self, len: usize) -> Self {
        Self { threads: self.threads.min(len * S::LANES / (2 * MIN_TASK_POINTS)).max(1) }
    }

    /// Whether `count` tasks of this length are better not divided further.
    pub fn has_enough<S: FloatVectors>(self, count: usize, len: usize) -> bool {
        let is_even =
            count.is_multiple_of(self.threads) || count >= TASKS_FOR_A_THREAD * self.threads;
        len * S::LANES <= if is_even { MAX_TASK_POINTS } else { 2 * MIN_TASK_POINTS }
    }

    /// The length of each task in a pass over so many vectors.
    pub fn task_len<S: FloatVectors>(self, len: usize) -> usize {
        let even = len.div_ceil(TASKS_FOR_A_THREAD * self.threads);
        even.clamp(MIN_TASK_POINTS / S::LANES, MAX_TASK_POINTS / S::LANES)
    }

    /// Calls `work` on strips of the two halves, as rows. One thread takes them whole.
    #[inline(always)]
    pub fn across_halves<S: FloatVectors>(
        self,
        points: &mut [Points<S>],
        work: impl Fn(Strip<Points<S>>) + Sync,
    ) {
        let half = points.len() / 2;
        match self.threads {
            1 => work(Strip::whole(points, half)),
            _ => self.share_strips::<S>(points, [2, half], &|_, _, strip| work(strip)),
        }
    }

    /// Calls `work` on strips of each grid of `[rows, len]` vectors, after the grid's number and the
    /// strip's first column. A strip stays in cache.
    #[inline(never)]
    pub fn share_strips<S: FloatVectors>(
        self,
        points: &mut [Points<S>],
        [rows, len]: [usize; 2],
        work: &StripWork<S>,
    ) {
        let width = self.task_len::<S>(points.len()).min(STRIP_POINTS / S::LANES).div_ceil(rows);
        let strips = points.chunks_exact_mut(rows * len).enumerate().flat_map(|(grid, points)| {
            let strips = Strip::whole(points, len).chunks(width).enumerate();
            strips.map(move |(i, strip)| (grid, i * width, strip))
        });
        parallel::for_each(self.threads, strips, |(grid, first, strip)| work(grid, first, strip));
    }

    /// Calls `work` on two jobs of about so many `points`. Two threads take one each, if they can.
    #[inline(always)]
    pub fn both<T: Send>(self, points: usize, jobs: [T; 2], work: impl Fn(usize, Self, T) + Sync) {
        let jobs = jobs.into_iter().enumerate();
        if self.threads == 2 && points <= MAX_TASK_POINTS {
            parallel::for_each(2, jobs, |(i, job)| work(i, Self::ALONE, job));
        } else {
            jobs.for_each(|(i, job)| work(i, self, job));
        }
    }
}
