//! The vector trait over which the transforms are written once.
//!
//! Every method is `#[inline(always)]`, and meant to be called inside `kernel!`.

use super::{Field, Floats, Integers, Modulus, Root, RootFormat};
use std::cell::Cell;

/// Runs a block in a function of its own, compiled for the token's instruction set. One that is
/// called from another may be merged into it, unless an `#[inline(never)]` lies between.
macro_rules! kernel {
    ($simd:expr, $body:block) => {
        $simd.enter(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(crate) use kernel;

/// Runs a block for each lane's number as straight-line code, so that a tile stays in registers.
macro_rules! for_each_lane {
    ($k:ident < $lanes:expr, $body:block) => { for_each_lane!(@ $k, $lanes, $body, 0 1 2 3 4 5 6 7) };
    (@ $k:ident, $lanes:expr, $body:block, $($value:literal)+) => {$(
        let $k: usize = $value;
        if $k < $lanes $body
    )+};
}
pub(crate) use for_each_lane;

/// Work that can run on any instruction set's vectors.
pub trait SimdTask {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// A token which proves that the CPU has an instruction set, and that set's vector operations.
pub trait Simd: Copy + Send + Sync + 'static {
    /// `LANES` residues.
    type Vector: Copy;
    /// `LANES` integers.
    type Integers: Integers;
    /// `LANES` doubles.
    type Floats: Floats<Bits = Self::Integers>;
    /// `[u64; LANES]`.
    type Words: Copy;
    type Field: Field<Vector = Self::Vector>;
    /// What `split` needs to know about a digit width.
    type Splitter: Copy;

    /// 4 or 8.
    const LANES: usize;
    const ROOT_FORMAT: RootFormat;

    /// Calls `body`, which must be `#[inline(always)]`, in a function compiled for this set.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;
    fn field(self, modulus: &Modulus) -> Self::Field;

    /// Every lane holds `word`, bit for bit. The word 0 is the residue 0.
    fn splat(self, word: u64) -> Self::Vector;
    /// The residue 1 in every lane.
    fn one(self) -> Self::Vector;
    /// # Safety
    /// `LANES` words must be readable.
    unsafe fn load(self, from: *const u64) -> Self::Vector;
    /// # Safety
    /// `LANES` words must be writable.
    unsafe fn store(self, to: *mut u64, x: Self::Vector);
    /// Whether `stream` differs from `store`. It takes a vector that fills a cache line.
    const STREAMS: bool = false;
    /// As `store`, but past the caches, which spares reading the line.
    ///
    /// # Safety
    /// `to` must start a cache line too, and `end_streams` must come before the words are used again.
    #[inline(always)]
    unsafe fn stream(self, to: *mut u64, x: Self::Vector) {
        // SAFETY: the caller's promise.
        unsafe { self.store(to, x) }
    }
    /// Waits until every thread can see what `stream` wrote.
    fn end_streams(self) {}
    /// The first `LANES` words.
    #[inline(always)]
    fn read(self, words: &[u64]) -> Self::Vector {
        // SAFETY: the slicing checks the length.
        unsafe { self.load(words[..Self::LANES].as_ptr()) }
    }
    /// Sets the first `LANES` words.
    #[inline(always)]
    fn write(self, words: &mut [u64], x: Self::Vector) {
        // SAFETY: the slicing checks the length.
        unsafe { self.store(words[..Self::LANES].as_mut_ptr(), x) }
    }
    #[inline(always)]
    fn get(self, place: &Cell<Self::Words>) -> Self::Vector {
        // SAFETY: the cell holds `LANES` words.
        unsafe { self.load(place.as_ptr().cast()) }
    }
    #[inline(always)]
    fn set(self, place: &Cell<Self::Words>, x: Self::Vector) {
        // SAFETY: the cell holds `LANES` words, and may be written through a shared reference.
        unsafe { self.store(place.as_ptr().cast(), x) }
    }
    /// Every lane holds the root with these two words.
    #[inline(always)]
    fn splat_root(self, [first, second]: [u64; 2]) -> Root<Self::Vector> {
        Root(self.splat(first), self.splat(second))
    }
    /// The root if `bits` is 0, and its negative if that is `Field::NEGATION`.
    #[inline(always)]
    fn flip_root(self, root: Root<Self::Vector>, bits: u64) -> Root<Self::Vector> {
        let (first, second, bits) = (self.bits(root.0), self.bits(root.1), self.integer(bits));
        Root(self.of_bits(first ^ bits), self.of_bits(second ^ bits))
    }
    /// Hints that a cache line will be needed. Any address is safe, but one on a page that was never
    /// touched walks the page tables every time: 50 ns on a virtual machine.
    fn prefetch(self, address: *const u64);
    /// The same for one that is needed so soon that it should come into the nearest cache.
    fn prefetch_near(self, address: *const u64);
    /// As `prefetch`, for the lines of so many words.
    #[inline(always)]
    fn prefetch_words(self, start: *const u64, len: usize) {
        (0..len.div_ceil(8)).for_each(|line| self.prefetch(start.wrapping_add(8 * line)));
    }
    /// Transposes the first `LANES` vectors.
    fn transpose(self, rows: &mut [Self::Vector; 8]);
    /// Reads `LANES` vectors, transposed.
    #[inline(always)]
    fn read_transposed(self, rows: [&Self::Floats; 8]) -> [Self::Floats; 8] {
        let (mut tile, mut columns) = ([self.splat(0); 8], [self.float(0.0); 8]);
        for_each_lane!(i < Self::LANES, { tile[i] = self.of_bits(rows[i].to_bits()) });
        self.transpose(&mut tile);
        for_each_lane!(i < Self::LANES, {
            columns[i] = Self::Floats::from_bits(self.bits(tile[i]))
        });
        columns
    }
    /// The even lanes of `x` and then of `y`; and the odd ones.
    fn unzip(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];

    /// The words, bit for bit.
    fn bits(self, x: Self::Vector) -> Self::Integers;
    /// Undoes `bits`.
    fn of_bits(self, x: Self::Integers) -> Self::Vector;
    /// Every lane holds `x`.
    #[inline(always)]
    fn integer(self, x: u64) -> Self::Integers {
        self.bits(self.splat(x))
    }
    /// The first `LANES` integers.
    #[inline(always)]
    fn integers(self, from: &[u64]) -> Self::Integers {
        self.bits(self.read(from))
    }
    /// Sets the first `LANES` integers.
    #[inline(always)]
    fn write_integers(self, to: &mut [u64], x: Self::Integers) {
        self.write(to, self.of_bits(x));
    }
    /// 2^count − 1 in every lane, for count < 64.
    #[inline(always)]
    fn low_bits(self, count: u32) -> Self::Integers {
        self.integer((1 << count) - 1)
    }
    /// Every lane holds `x`.
    #[inline(always)]
    fn float(self, x: f64) -> Self::Floats {
        Self::Floats::from_bits(self.integer(x.to_bits()))
    }
    /// The first `LANES` doubles.
    #[inline(always)]
    fn floats(self, from: &[f64]) -> Self::Floats {
        // SAFETY: the slicing checks the length.
        Self::Floats::from_bits(
            self.bits(unsafe { self.load(from[..Self::LANES].as_ptr().cast()) }),
        )
    }
    /// Every lane holds one lane of a vector in memory.
    #[inline(always)]
    fn splat_lane(self, x: &Self::Floats, lane: usize) -> Self::Floats {
        // SAFETY: the vector is `LANES` doubles.
        self.float(unsafe { *std::ptr::from_ref(x).cast::<f64>().add(lane % Self::LANES) })
    }
    /// 0, 1, 2 and so on.
    #[inline(always)]
    fn lane_numbers(self) -> Self::Floats {
        self.floats(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }
    /// Sets the first `LANES` doubles.
    #[inline(always)]
    fn write_floats(self, to: &mut [f64], x: Self::Floats) {
        // SAFETY: the slicing checks the length.
        unsafe { self.store(to[..Self::LANES].as_mut_ptr().cast(), self.of_bits(x.to_bits())) }
    }
    /// The lanes, and zeros after them.
    #[inline(always)]
    fn to_array(self, x: Self::Floats) -> [f64; 8] {
        let mut lanes = [0.0f64; 8];
        // SAFETY: no vector has more lanes.
        unsafe { self.store(lanes.as_mut_ptr().cast(), self.of_bits(x.to_bits())) };
        lanes
    }
    /// Sets the first 8·`LANES` bytes.
    #[inline(always)]
    fn write_bytes(self, bytes: &mut [u8], x: Self::Vector) {
        // SAFETY: the slicing checks the length, and the store needs no alignment.
        unsafe { self.store(bytes[..8 * Self::LANES].as_mut_ptr().cast(), x) }
    }
    /// In each lane, the six bytes that its low six name. They are among the first
    /// 4·`LANES`, and its top two are 0x80.
    fn windows(self, bytes: &[u8; 32], selector: Self::Integers) -> Self::Integers;

    /// In each lane, the eight bytes from its offset on. That is at most 12·`LANES`.
    fn gather(self, bytes: &[u8; 128], offsets: Self::Integers) -> Self::Integers;

    /// Digits of up to 48 bits as residues.
    fn to_residues(self, digits: Self::Integers) -> Self::Vector;

    /// For digits of 32 to 48 bits.
    fn splitter(self, width: u32) -> Self::Splitter;
    /// The even and the odd ones among the first 2·`LANES` digits.
    fn split(self, splitter: Self::Splitter, bytes: &[u8; 128]) -> [Self::Vector; 2];

    /// The sum of at most three products of a canonical residue and a constant of `width` bits,
    /// as `[low, high]` with sum = low + high·2^width, both below 2^53 in size.
    fn place(self, terms: &[(Self::Vector, u64)], width: u32) -> [Self::Integers; 2];
    /// A canonical residue as an integer.
    fn to_integers(self, x: Self::Vector) -> Self::Integers;
    /// Moves `x` up a lane, and fills the first lane from the last of `previous`.
    fn shift_in(self, x: Self::Integers, previous: Self::Integers) -> Self::Integers;
    /// `x` moved up by one, two and three lanes, with the last ones of `previous` below it. If it is in
    /// memory already, loads may do some of that.
    #[inline(always)]
    fn shifts_in(
        self,
        x: &Self::Floats,
        previous: Self::Floats,
        _is_in_memory: bool,
    ) -> [Self::Floats; 3] {
        let (mut x, mut previous) = (x.to_bits(), previous.to_bits());
        [(); 3].map(|()| {
            (x, previous) = (self.shift_in(x, previous), self.shift_in(previous, previous));
            Floats::from_bits(x)
        })
    }
    /// Writes `even[0], odd[0], even[1], …` to the first 2·`LANES` columns.
    fn interleave(self, even: Self::Integers, odd: Self::Integers, columns: &mut [i64]);
    /// Writes carry + Σ columns[i]·2^(width·i) to as much of `bytes` as lies below the end of the
    /// columns, and returns the carry out of them. Takes up to 128 columns, eight at a time.
    fn pack(self, columns: &[i64], width: u32, carry: i64, bytes: &mut [u8]) -> i64;
}
