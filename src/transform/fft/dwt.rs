//! A modulus 2^q ± 1, and the length of the transform that works modulo it. Integer arithmetic
//! only: it is chosen in the host's floating-point state.

use super::kernels::fold::{RUN, SPARE_POINTS};
use super::kernels::leaves::leaf_points;
use super::kernels::odd::{RIGHT_ANGLE, Top, is_nested, outer_factor};
use super::kernels::roots::MAX_NODES;
use crate::arch::{Cpu, Isa, SimdTask};
use crate::limb::Wrap;

/// A digit and the bits around it must fit six bytes.
pub const MAX_DIGIT_BITS: usize = 22;
/// Narrower digits would not carry in the few that `carry` goes back over.
pub const MIN_DIGIT_BITS: usize = 8;

/// A strip is a multiple of so many digits, which fill whole vectors of limbs at any width.
pub const STRIP_DIGITS: usize = 512;
/// The least power of two in the length: a strip of eight lanes.
pub const HALVED_RUN: usize = 8 * STRIP_DIGITS;
/// The least power of two in the length of a long DWT, whose two factors each have halves.
pub const LONG_RUN: usize = 2 * HALVED_RUN;
/// From here on, half of any length has halves, and so a thread pool can share it.
pub const SHARED_POINTS: usize = 8 * LONG_RUN;

/// Whether a DWT of so many points can be a long one. The planner and the bound must agree on it.
#[inline]
pub fn can_be_long(points: usize) -> bool {
    points.is_multiple_of(LONG_RUN) && !is_nested(points)
}

/// Arithmetic modulo 2^bits ± 1, in 2·`points` digits. Digit j starts at bit ⌈bits·j/(2·points)⌉.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dwt {
    /// The kind of modulus.
    pub wrap: Wrap,
    /// q.
    pub bits: usize,
    /// M: a power of two times 1, 3, 5, 7 or 9, or `outer_factor` such.
    pub points: usize,
    /// The instruction set, whose butterflies and leaves decide the bound and the cost.
    pub isa: Isa,
}

/// Up to a power of two, the lengths are so many 64ths of it.
const SIXTY_FOURTHS: [usize; 10] = [35, 36, 40, 42, 45, 48, 50, 56, 60, 64];

/// The lengths from `points` up.
pub fn lengths(points: usize) -> impl Iterator<Item = usize> {
    lengths_in(RUN, points)
}

/// The lengths from `points` up whose power of two is at least `run`.
pub fn lengths_in(run: usize, points: usize) -> impl Iterator<Item = usize> {
    let wholes = points.next_power_of_two().ilog2()..(8 * MAX_NODES).ilog2() + 1;
    wholes.flat_map(move |log| lengths_up_to(run, 1 << log)).filter(move |&length| length >= points)
}

/// The lengths below one, the longest first.
pub fn lengths_before(points: usize) -> impl Iterator<Item = usize> {
    let all = (0..=points.next_power_of_two().ilog2()).flat_map(|log| lengths_up_to(RUN, 1 << log));
    all.rev().filter(move |&length| length < points)
}

/// The lengths from half of `whole`, a power of two, up to it. The last levels of a tile have nodes of up to the length's own.
fn lengths_up_to(run: usize, whole: usize) -> impl DoubleEndedIterator<Item = usize> {
    SIXTY_FOURTHS.into_iter().filter_map(move |count| {
        let twos = (whole << count.trailing_zeros()) / 64;
        let least = if is_nested(count) { RUN } else { run };
        (least..=MAX_NODES).contains(&twos).then_some(whole * count / 64)
    })
}

impl Dwt {
    /// Every DWT for the modulus whose digits the kernels take, the shortest first.
    pub fn candidates(wrap: Wrap, bits: usize, isa: Isa) -> impl Iterator<Item = Self> {
        let dwts = lengths(bits.div_ceil(2 * MAX_DIGIT_BITS)).map(move |points| Self {
            wrap,
            bits,
            points,
            isa,
        });
        dwts.take_while(|dwt| dwt.bits >= dwt.digits() * MIN_DIGIT_BITS)
    }

    /// N.
    pub fn digits(self) -> usize {
        2 * self.points
    }

    /// The bits of a digit. With weights, some have one more.
    #[inline]
    pub fn width(self) -> usize {
        self.bits / self.digits()
    }

    /// The width of every digit, if they have one. They then need no weights.
    #[inline]
    pub fn uniform_bits(self) -> Option<u32> {
        self.bits.is_multiple_of(self.digits()).then(|| self.width() as u32)
    }

    /// The factor that a convolution leaves on each digit: the number of its leaves.
    #[inline]
    pub fn gain(self) -> usize {
        self.points >> self.leaf_points().trailing_zeros()
    }

    #[inline]
    pub(super) fn leaf_points(self) -> usize {
        leaf_points(self.isa.lanes())
    }

    /// Runs a task on the vectors that the DWT is for, which `cpu` must have as its own.
    #[inline]
    pub(super) fn vectorize<T: SimdTask>(self, cpu: Cpu, task: T) -> T::Output {
        assert!(cpu.isa() == self.isa, "the bound is for another instruction set");
        cpu.vectorize(task).expect("planned for vectors")
    }

    pub(super) fn odd_factor(self) -> usize {
        self.points >> self.points.trailing_zeros()
    }

    /// The like of each of its inner transforms, if its length is nested; or else itself.
    #[inline]
    pub(super) fn inner(self) -> Self {
        Self { points: self.points / outer_factor(self.points), ..self }
    }

    #[inline]
    pub(super) fn top(self) -> Top {
        let eighths = if self.wrap == Wrap::Fermat { RIGHT_ANGLE } else { 0 };
        Top::new(self.points, eighths, self.isa.lanes())
    }

    #[inline]
    pub(super) fn spare_points(self) -> usize {
        if self.wrap == Wrap::Mersenne { SPARE_POINTS } else { 0 }
    }

    /// The limbs that a signal takes.
    pub fn signal_limbs(self) -> usize {
        2 * (self.points + self.spare_points())
    }
}
