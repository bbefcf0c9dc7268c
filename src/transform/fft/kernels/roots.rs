//! The roots of unity.
//!
//! The transform is the binary tree of `ntt/roots.rs`: node k stands for x^m − r(k)², and has the
//! children 2k for x^(m/2) − r(k) and 2k + 1 for x^(m/2) + r(k). Node 2 is x^m − i. The angle of
//! r(k) is π times k's bits reversed, so r(a + b) = r(a)·r(b) when a and b share no bit.
//!
//! A short transform with an odd factor M has a tree of its own, which starts at nodes M to 2M − 1.
//!
//! The build computes the tables, so a process pays only for the pages that it reads.

use super::complex::{Complex, Points};
use crate::arch::{Cpu, FloatVectors, Floats, Simd, SimdTask, kernel, opaque_reference};
use std::mem::MaybeUninit;

/// The nodes whose twiddles are in the table. Each of the others takes one product.
pub const NEAR_NODES: usize = 4096;
const FAR_NODES: usize = 2048;
pub const MAX_NODES: usize = NEAR_NODES * FAR_NODES;
/// The nodes in the table of an odd factor's tree. It grows with the length, so only short transforms have one.
pub const ODD_NODES: usize = 1024;
/// The nodes in the table of `real_tree`.
const REAL_NODES: usize = 64;

/// The real parts, then the imaginary ones.
type Parts<const N: usize> = [[u64; N]; 2];

/// For each of eight nodes k: r(k), r(2k), r(2k)³, r(4k) and r(4k + 2).
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Group([MaybeUninit<Parts<8>>; 5]);

/// Only a radix of 8, which takes as many lanes, has a use for the last two.
const fn used<S: FloatVectors>() -> usize {
    if S::LANES == 8 { 5 } else { 3 }
}

impl Group {
    #[inline(always)]
    fn get<S: FloatVectors>(&self, k: usize) -> &Parts<8> {
        // SAFETY: the tables are whole, and a room's groups are handed out with these set.
        unsafe { self.0[..used::<S>()][k].assume_init_ref() }
    }
}

#[repr(C)]
struct Tables {
    near: [Group; NEAR_NODES / 8],
    /// What the multiples of `NEAR_NODES` add to each angle.
    far: [Group; FAR_NODES / 8],
    /// Modulo x^M − 1, and then x^M − i. The tree for the odd factor m is number m/2 − 1.
    odd: [[[Group; ODD_NODES / 8]; 4]; 2],
    real: [Group; REAL_NODES / 8],
    /// Entry [m/2 − 1][s] has the powers of the sth m-th root.
    powers: [[Parts<16>; 9]; 4],
    /// The powers of each of the first five 25th roots.
    twenty_fifths: [Parts<32>; 5],
}

// SAFETY: the tables are plain words, which `codegen/roots.rs` writes in this order.
static TABLES: Tables =
    unsafe { std::mem::transmute(*include_bytes!(concat!(env!("OUT_DIR"), "/fft_roots"))) };

#[inline(always)]
fn splat<S: FloatVectors, const N: usize>(simd: S, [re, im]: &Parts<N>, i: usize) -> Points<S> {
    Complex { re: simd.float(f64::from_bits(re[i])), im: simd.float(f64::from_bits(im[i])) }
}

#[inline(always)]
fn read<S: FloatVectors, const N: usize>(simd: S, [re, im]: &Parts<N>, i: usize) -> Points<S> {
    let [re, im] = [simd.read(&re[i..]), simd.read(&im[i..])];
    Complex { re: S::Floats::from_bits(simd.bits(re)), im: S::Floats::from_bits(simd.bits(im)) }
}

/// The nodes of one tree that are in the tables.
#[derive(Clone, Copy)]
pub struct Tree(&'static [Group]);

impl Tree {
    pub const BINARY: Self = Self(&TABLES.near);
    /// The tree that `real_tree` descends.
    pub const REAL: Self = Self(&TABLES.real);

    /// For an odd factor of a length M, modulo x^M − i^`quarters`.
    #[inline(always)]
    pub fn odd(m: usize, quarters: usize) -> Self {
        Self(&TABLES.odd[quarters][m / 2 - 1])
    }
}

/// The twiddles of a run of nodes.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    groups: &'a [Group],
    /// The first node's place in its group.
    first: usize,
    count: usize,
}

/// Room for the twiddles of `COUNT` groups that are past the table.
pub struct Room<const COUNT: usize>([Group; COUNT]);

impl<const COUNT: usize> Room<COUNT> {
    pub const EMPTY: Self = Self([Group([MaybeUninit::uninit(); 5]); COUNT]);

    /// `count` nodes from `first` on, which do not pass a multiple of `NEAR_NODES`.
    #[inline(always)]
    pub fn nodes<S: FloatVectors>(
        &mut self,
        simd: S,
        tree: Tree,
        first: usize,
        count: usize,
    ) -> Nodes<'_> {
        let near = &tree.0[first % NEAR_NODES / 8..][..(first % 8 + count).div_ceil(8)];
        let far = first / NEAR_NODES;
        if far == 0 {
            return Nodes { groups: near, first: first % 8, count };
        }
        let room = &mut self.0[..near.len()];
        let (places, factors) = (&mut *room, &TABLES.far[far / 8]);
        kernel!(simd, {
            for k in 0..used::<S>() {
                let factor = splat(simd, factors.get::<S>(k), far % 8);
                for (place, near) in places.iter_mut().zip(near) {
                    let [re, im] = place.0[k].write([[0; 8]; 2]);
                    for i in 0..8 / S::LANES {
                        let root = read(simd, near.get::<S>(k), i * S::LANES).nudged(factor);
                        simd.write_integers(&mut re[i * S::LANES..], root.re.to_bits());
                        simd.write_integers(&mut im[i * S::LANES..], root.im.to_bits());
                    }
                }
            }
        });
        Nodes { groups: room, first: first % 8, count }
    }
}

/// A node's twiddles, numbered as in a `Group`.
pub trait Twiddles<S: FloatVectors>: Copy {
    fn get(self, k: usize) -> Points<S>;
}

/// The twiddles of a radix of up to 4, in registers.
impl<S: FloatVectors> Twiddles<S> for [Points<S>; 3] {
    #[inline(always)]
    fn get(self, k: usize) -> Points<S> {
        self[k]
    }
}

/// The twiddles of one node in every lane, or with `LANES`, of one node to a lane. They are read where
/// they are used, which leaves the registers to the points.
#[derive(Clone, Copy)]
pub struct InTable<'a, S, const LANES: bool>(S, &'a Group, usize);

impl<'a> Nodes<'a> {
    /// Calls `work` on the number in the run and the twiddles of `total` nodes, going round and round.
    #[inline(always)]
    pub fn for_each<S: FloatVectors>(
        self,
        simd: S,
        total: usize,
        mut work: impl FnMut(usize, InTable<'a, S, false>),
    ) {
        let mut left = total;
        while left > 0 {
            let (mut first, mut done) = (self.first, 0);
            for group in self.groups {
                for lane in first..(first + self.count - done).min(8) {
                    work(done + lane - first, InTable(simd, group, lane));
                }
                (first, done) = (0, done + 8 - first);
            }
            left -= self.count;
        }
    }

    /// For number `i` of the run, which with `LANES` is a multiple of `S::LANES`.
    #[inline(always)]
    pub fn at<S: FloatVectors, const LANES: bool>(
        self,
        simd: S,
        i: usize,
    ) -> InTable<'a, S, LANES> {
        InTable(simd, &self.groups[(self.first + i) / 8], (self.first + i) % 8)
    }
}

impl<S, const LANES: bool> InTable<'_, S, LANES> {
    /// Otherwise the compiler would keep what it read before, on the stack.
    #[inline(always)]
    pub fn afresh(self) -> Self {
        Self(self.0, opaque_reference(self.1), self.2)
    }
}

impl<S: FloatVectors, const LANES: bool> Twiddles<S> for InTable<'_, S, LANES> {
    #[inline(always)]
    fn get(self, k: usize) -> Points<S> {
        let Self(simd, group, lane) = self;
        if LANES {
            read(simd, group.get::<S>(k), lane / S::LANES * S::LANES % 8)
        } else {
            splat(simd, group.get::<S>(k), lane % 8)
        }
    }
}

/// With ω the first M-th root of unity: ω^j in every lane.
#[inline(always)]
pub fn odd_root<S: FloatVectors, const M: usize>(simd: S, j: usize) -> Points<S> {
    splat(simd, &TABLES.powers[M / 2 - 1][1], j % M)
}

/// ω^(s·j), ω^(s·(j + 1)) and so on along the lanes, for s and j below M. For 25, s is below 5.
#[inline(always)]
pub fn odd_powers<S: FloatVectors, const M: usize>(simd: S, s: usize, j: usize) -> Points<S> {
    match M {
        25 => read(simd, &TABLES.twenty_fifths[s.min(4)], j.min(M - 1)),
        _ => read(simd, &TABLES.powers[M / 2 - 1][s.min(M - 1)], j.min(M - 1)),
    }
}

/// The first three twiddles of a node of the binary tree, as a pass has them, if the CPU has vectors.
pub fn twiddles_of(cpu: Cpu, node: usize) -> Option<[[f64; 2]; 3]> {
    struct Task(usize);
    impl SimdTask for Task {
        type Output = [[f64; 2]; 3];
        fn run<S: Simd>(self, simd: S) -> Self::Output {
            let mut room = Room::<1>::EMPTY;
            let twiddles = room.nodes(simd, Tree::BINARY, self.0, 1).at::<S, false>(simd, 0);
            [0, 1, 2]
                .map(|k| twiddles.get(k))
                .map(|w| [w.re, w.im].map(|part| simd.to_array(part)[0]))
        }
    }
    cpu.vectorize(Task(node))
}

/// Every root in the tables.
pub fn all_roots() -> impl Iterator<Item = [f64; 2]> {
    fn each<const N: usize>(parts: &Parts<N>) -> impl Iterator<Item = [f64; 2]> {
        (0..N).map(|i| parts.map(|part| f64::from_bits(part[i])))
    }
    let odd = TABLES.odd.as_flattened().as_flattened();
    let groups = TABLES.near.iter().chain(&TABLES.far).chain(odd).chain(&TABLES.real);
    // SAFETY: the tables are whole.
    let twiddles =
        groups.flat_map(|group| &group.0).map(|parts| unsafe { parts.assume_init_ref() });
    let powers = TABLES.powers.as_flattened().iter().flat_map(each);
    twiddles.flat_map(each).chain(powers).chain(TABLES.twenty_fifths.iter().flat_map(each))
}
