//! Checks κ, by running the real transforms over lanes that hold rounding errors in place of values.
//!
//! A lane of data holds the most error that any path to it has gathered, in hundredths of ε. The
//! lemmas in docs/exactness.md show that the deepest path bounds the error of a convolution.

use super::Dwt;
use super::dwt::{can_be_long, lengths};
use super::kernels::complex::{Complex, Points};
use super::kernels::convolve;
use super::kernels::cyclic::cyclic;
use super::kernels::fold::{SPARE_POINTS, folds};
use super::kernels::leaves::Leaves;
use super::kernels::odd::{HALF_ANGLES, RIGHT_ANGLE};
use super::kernels::parallelism::Parallelism;
use crate::arch::{Arithmetic, FloatVectors, Isa, Portable};
use crate::limb::Wrap;

const ROUNDING: u64 = 100;
const ROOT: u64 = 71;
const FAR_ROOT: u64 = 222;
/// The reciprocal of the gain, and its use.
const SCALE: u64 = 2 * ROUNDING;

/// What a lane holds. All but constants are quiet NaNs.
#[derive(Clone, Copy)]
enum Lane {
    Constant(f64),
    /// A root that was made at run time, as a product of two from the table.
    FarRoot,
    Data(u64),
}

impl Lane {
    const DATA: u64 = 0x7ff9 << 48;
    const FAR: u64 = 0x7ffa << 48;

    fn of(x: f64) -> Self {
        match x.abs().to_bits() {
            Self::FAR => Self::FarRoot,
            bits @ Self::DATA.. => Self::Data(bits - Self::DATA),
            _ => Self::Constant(x),
        }
    }

    fn encoded(self) -> f64 {
        match self {
            Self::Constant(x) => x,
            Self::FarRoot => f64::from_bits(Self::FAR),
            Self::Data(error) => f64::from_bits(Self::DATA + error),
        }
    }

    /// The error that it brings to a product.
    fn error(self) -> u64 {
        match self {
            Self::Constant(x) if x.to_bits() << 12 == 0 => 0,
            Self::Constant(_) => ROOT,
            Self::FarRoot => FAR_ROOT,
            Self::Data(error) => error,
        }
    }

    fn is_power_of_two(self) -> bool {
        matches!(self, Self::Constant(_)) && self.error() == 0
    }
}

#[derive(Clone, Copy)]
struct Traced;

impl Arithmetic for Traced {
    fn mul_add(x: f64, y: f64, z: f64) -> f64 {
        use Lane::{Constant, Data};
        let lane = match [x, y, z].map(Lane::of) {
            [Constant(0.0), _, z] | [_, Constant(0.0), z] => z,
            [x, y, Constant(0.0)] if y.is_power_of_two() => x,
            [x, y, Constant(0.0)] if x.is_power_of_two() => y,
            [x @ Data(_), y, z] | [y, x @ Data(_), z] => {
                assert!(matches!(z, Data(_) | Constant(0.0)), "a constant is added to data");
                Data((x.error() + y.error()).max(z.error()) + ROUNDING)
            }
            [.., Data(_)] => panic!("a constant is added to data"),
            _ => Lane::FarRoot,
        };
        lane.encoded()
    }
}

type Signal<const L: usize> = [Points<Portable<L, Traced>>];

/// The deepest paths through a product or a square of `len` vectors, and through a sum of two
/// products if `sums` is set. `outside` gives what splitting and what joining add to each vector.
fn deepest<const L: usize>(
    len: usize,
    outside: impl Fn(usize) -> [u64; 2],
    sums: bool,
    transform: impl Fn(&mut Signal<L>, Leaves<Points<Portable<L, Traced>>>),
) -> u64 {
    let simd = Portable::<L, _>(Traced);
    let after = |leaves| {
        let digits = (0..len).map(|i| simd.float(Lane::Data(outside(i)[0]).encoded()));
        let mut signal: Vec<_> = digits.map(|part| Complex { re: part, im: part }).collect();
        transform(&mut signal, leaves);
        signal
    };
    let depth = |leaves| {
        let lanes = after(leaves).into_iter().enumerate().flat_map(|(i, Complex { re, im })| {
            [re, im]
                .into_iter()
                .flat_map(|part| simd.to_array(part))
                .map(move |lane| (i, Lane::of(lane)))
        });
        let data = lanes.filter(|(_, lane)| matches!(lane, Lane::Data(_)));
        let errors = data.map(|(i, lane)| lane.error() + outside(i)[1]);
        errors.max().expect("some data")
    };
    let spectrum = after(Leaves::Keep);
    match sums {
        // Even the first term is counted as an addition.
        true => depth(Leaves::TimesPlus([&spectrum[..]; 3]))
            .max(depth(Leaves::Term { factors: [&spectrum[..]; 2], is_last: true })),
        // A factor may be the difference of two spectra.
        false => depth(Leaves::Times(&spectrum)).max(depth(Leaves::Square)) + ROUNDING,
    }
}

/// An odd butterfly is not unitary step by step. So for each factor m = 2k + 1 the lemma's f and c
/// take the place of the path's k roundings and one twiddle, in each of the three transforms.
fn odd_excess(points: usize) -> u64 {
    let (mut odd, mut excess) = (points >> points.trailing_zeros(), 0);
    for m in [3, 5, 7] {
        let k = (m / 2) as f64;
        let (f, c) = (2.0 + (k + 1.0).powf(1.5), 2f64.sqrt() * (k + 2.0) + 1.0);
        while odd.is_multiple_of(m) {
            (odd, excess) =
                (odd / m, excess + (100.0 * (2.0 * f + c - 3.0 * (k + 2.71))).ceil() as u64);
        }
    }
    excess
}

/// Each kind of convolution of so many points, with its deepest path.
fn paths<const L: usize>(isa: Isa, points: usize) -> Vec<(&'static str, Dwt, u64)> {
    let simd = Portable::<L, _>(Traced);
    let dwt = |wrap, points| Dwt { wrap, bits: 32 * points, points, isa };
    let at_angle = |angle, points: usize, outside, sums| {
        deepest::<L>(
            points / L,
            |_| outside,
            sums,
            |signal, leaves| convolve::at_angle(simd, Parallelism::ALONE, angle, signal, leaves),
        )
    };
    let folded = |points: usize, halvings: u32| {
        let (spare, len) = (SPARE_POINTS / L, points / L);
        let folds = folds::<Portable<L, Traced>>(true, points);
        let folds_at = |i| (1..=folds).find(|fold| i >= spare + (len >> fold)).unwrap_or(folds);
        deepest::<L>(
            spare + (len >> halvings),
            |i| [ROUNDING * u64::from(folds_at(i)); 2],
            false,
            |signal, leaves| cyclic(simd, Parallelism::ALONE, points, halvings, signal, leaves),
        )
    };
    let [fermat, mersenne] = [Wrap::Fermat, Wrap::Mersenne].map(|wrap| dwt(wrap, points));
    let mut paths = vec![
        ("right angle", fermat, at_angle(RIGHT_ANGLE, points, [0; 2], false)),
        ("cyclic", mersenne, folded(points, 0)),
    ];
    if points <= 1 << 14 {
        paths.push(("sum of products", fermat, at_angle(RIGHT_ANGLE, points, [0; 2], true)));
    }
    if can_be_long(points) {
        // `Tile::halve` takes a fused product by a root; and back, a sum and an eighth of a turn.
        let (halved, summed) = ([ROOT + ROUNDING, ROOT + 3 * ROUNDING], [ROUNDING; 2]);
        let quarters = [(HALF_ANGLES[0], halved), (HALF_ANGLES[1], halved), (RIGHT_ANGLE, summed)];
        let depths = quarters.map(|(angle, outside)| at_angle(angle, points / 4, outside, false));
        paths.push(("long", mersenne, depths.into_iter().fold(folded(points / 2, 1), u64::max)));
    }
    paths
}

/// Returns the least margin, in hundredths of ε.
fn check<const L: usize>(isa: Isa, most_points: usize) -> u64 {
    let all = lengths(64).take_while(|&points| points <= most_points);
    let margins = all.flat_map(|points| paths::<L>(isa, points)).map(|(kind, dwt, path)| {
        let (traced, bound) = (path + odd_excess(dwt.points) + SCALE, dwt.error_factor());
        assert!(traced <= bound, "{kind}, {dwt:?}: κ is {bound}, but a path has {traced}");
        bound - traced
    });
    margins.min().expect("some lengths")
}

/// The trace depends only on the lanes, and so must the bound.
#[test]
fn instruction_sets_of_one_width_have_one_bound() {
    for (isa, traced) in [(Isa::Neon, Isa::Avx2), (Isa::Avx512F, Isa::Avx512)] {
        for (points, wrap) in
            lengths(64).flat_map(|points| [(points, Wrap::Fermat), (points, Wrap::Mersenne)])
        {
            let [found, expected] = [isa, traced]
                .map(|isa| Dwt { wrap, bits: 32 * points, points, isa }.error_factor());
            assert_eq!(found, expected, "{points} points on {isa:?}");
        }
    }
}

#[test]
fn no_path_is_deeper_than_the_bound_and_some_path_meets_it() {
    let most = 9 << 14;
    assert!(check::<4>(Isa::Avx2, most).min(check::<8>(Isa::Avx512, most)) < ROUNDING);
}

#[test]
#[ignore = "takes minutes"]
fn no_path_is_deeper_than_the_bound_at_great_lengths() {
    check::<4>(Isa::Avx2, 1 << 20);
    check::<8>(Isa::Avx512, 1 << 20);
}
