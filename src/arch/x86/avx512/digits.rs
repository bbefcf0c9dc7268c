//! Converts between bytes and digits of 32 to 52 bits. Eight digits of w bits fill exactly w
//! bytes, so one set of byte permutations serves a whole number. Only what says so branches on a
//! digit.

use super::Avx512;
use crate::arch::x86::butterfly::ripple;
use std::arch::x86_64::*;

const MIN_WIDTH: u32 = 32;
const MAX_WIDTH: u32 = 52;

/// Where eight digits lie among bytes.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Positions {
    /// For each lane, the eight bytes from the one in which its digit starts.
    bytes: [u8; 64],
    /// For each lane, the bit of that byte at which its digit starts.
    shifts: [u64; 8],
}

impl Positions {
    const fn new(first_bit: u32, step: u32) -> Self {
        let mut positions = Self { bytes: [0; 64], shifts: [0; 8] };
        let mut i = 0;
        while i < 64 {
            let bit = first_bit + step * (i as u32 / 8);
            positions.bytes[i] = (bit / 8) as u8 + i as u8 % 8;
            positions.shifts[i / 8] = bit as u64 % 8;
            i += 1;
        }
        positions
    }
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Layout {
    consecutive: Positions,
    /// The even and the odd ones among sixteen digits.
    alternate: [Positions; 2],
    /// For each byte, its source among the even lanes and among the odd lanes, once shifted.
    /// Neighbours share a byte, but digits two apart never do.
    sources: [[u8; 64]; 2],
    has_source: [u64; 2],
    width: u32,
}

impl Layout {
    const fn new(width: u32) -> Self {
        let (mut sources, mut has_source) = ([[0; 64]; 2], [0; 2]);
        let mut lane = 0;
        while lane < 8 {
            let first = lane * width as usize / 8;
            let mut byte = first;
            while byte * 8 < (lane + 1) * width as usize {
                sources[lane % 2][byte] = (8 * lane + byte - first) as u8;
                has_source[lane % 2] |= 1 << byte;
                byte += 1;
            }
            lane += 1;
        }
        let alternate = [Positions::new(0, 2 * width), Positions::new(width, 2 * width)];
        Self { consecutive: Positions::new(0, width), alternate, sources, has_source, width }
    }

    #[inline(always)]
    pub const fn of(width: u32) -> &'static Self {
        const LAYOUTS: [Layout; (MAX_WIDTH - MIN_WIDTH + 1) as usize] = {
            let mut layouts = [Layout::new(MIN_WIDTH); _];
            let mut i = 0;
            while i < layouts.len() {
                layouts[i] = Layout::new(MIN_WIDTH + i as u32);
                i += 1;
            }
            layouts
        };
        &LAYOUTS[(width - MIN_WIDTH) as usize]
    }
}

/// Selects the first `count` of 64 bytes, or all of them.
#[inline(always)]
fn first_bytes(_: Avx512, count: usize) -> u64 {
    // SAFETY: the token stands for BMI2.
    unsafe { _bzhi_u64(!0, count.min(64) as u32) }
}

/// The first 64 bytes; zeros follow the last. Even an empty slice should lie in a mapped page: a
/// masked access elsewhere takes hundreds of cycles.
#[inline(always)]
fn load_bytes(simd: Avx512, bytes: &[u8]) -> __m512i {
    // SAFETY: the token, and a mask that stops at the end of the slice.
    unsafe { _mm512_maskz_loadu_epi8(first_bytes(simd, bytes.len()), bytes.as_ptr().cast()) }
}

#[inline(always)]
fn load<T>(_: Avx512, table: &T) -> __m512i {
    const { assert!(size_of::<T>() == 64) };
    // SAFETY: the token, and the size just checked.
    unsafe { _mm512_loadu_si512(std::ptr::from_ref(table).cast()) }
}

impl Layout {
    /// The first eight digits; zeros follow the last byte.
    #[inline(always)]
    pub fn unpack(&self, simd: Avx512, bytes: &[u8]) -> __m512i {
        let digits = self.spread(simd, load_bytes(simd, bytes));
        // SAFETY: the token.
        unsafe { _mm512_and_si512(digits, _mm512_set1_epi64((1 << self.width) - 1)) }
    }

    /// As `unpack`, but with junk above each digit, which IFMA does not see above one of 52 bits.
    #[inline(always)]
    pub fn unpack_multiplicands(&self, simd: Avx512, bytes: &[u8; 64]) -> __m512i {
        self.spread(simd, load(simd, bytes))
    }

    #[inline(always)]
    fn spread(&self, simd: Avx512, bytes: __m512i) -> __m512i {
        let Positions { bytes: indices, shifts } = &self.consecutive;
        // SAFETY: the token.
        unsafe {
            _mm512_srlv_epi64(
                _mm512_permutexvar_epi8(load(simd, indices), bytes),
                load(simd, shifts),
            )
        }
    }
}

/// A layout's `alternate` positions, in registers.
#[derive(Clone, Copy)]
pub struct Splitter {
    simd: Avx512,
    indices: [__m512i; 2],
    shifts: [__m512i; 2],
    width: u32,
}

impl Splitter {
    #[inline(always)]
    pub fn new(simd: Avx512, layout: &Layout) -> Self {
        let [even, odd] = &layout.alternate;
        let indices = [load(simd, &even.bytes), load(simd, &odd.bytes)];
        Self {
            simd,
            indices,
            shifts: [load(simd, &even.shifts), load(simd, &odd.shifts)],
            width: layout.width,
        }
    }

    /// The even and the odd ones among the first sixteen digits.
    #[inline(always)]
    pub fn split(self, bytes: &[u8; 128]) -> [__m512i; 2] {
        let (simd, mut digits) = (self.simd, self.indices);
        let halves = bytes.as_chunks::<64>().0;
        let (low, high) = (load(simd, &halves[0]), load(simd, &halves[1]));
        for (digits, shifts) in digits.iter_mut().zip(self.shifts) {
            // SAFETY: the token.
            *digits = unsafe {
                let moved = _mm512_srlv_epi64(_mm512_permutex2var_epi8(low, *digits, high), shifts);
                _mm512_and_si512(moved, _mm512_set1_epi64((1 << self.width) - 1))
            };
        }
        digits
    }
}

/// Carries column sums into digits. The last lane of `excess` carries in, and out. One turn is
/// enough unless a digit is nearly full, so this branches on the digits.
#[inline(always)]
pub fn carry_openly<const SIGNED: bool>(
    _: Avx512,
    columns: __m512i,
    width: u32,
    excess: &mut __m512i,
) -> __m512i {
    // SAFETY: the token.
    unsafe {
        let (full, zero) = (_mm512_set1_epi64((1 << width) - 1), _mm512_setzero_si512());
        let (mut digits, mut incoming) = (columns, std::mem::replace(excess, zero));
        loop {
            let bits = _mm512_set1_epi64(width.into());
            let over = if SIGNED {
                _mm512_srav_epi64(digits, bits)
            } else {
                _mm512_srlv_epi64(digits, bits)
            };
            digits = _mm512_add_epi64(
                _mm512_and_si512(digits, full),
                _mm512_alignr_epi64::<7>(over, incoming),
            );
            (*excess, incoming) = (_mm512_add_epi64(*excess, over), zero);
            if _mm512_test_epi64_mask(digits, _mm512_set1_epi64(-1 << width)) == 0 {
                return digits;
            }
        }
    }
}

/// Turns a stream of column sums, each below 2^63, into bytes.
pub struct Packer<'a> {
    simd: Avx512,
    layout: Layout,
    /// What is left to write. Bits past its end are dropped.
    bytes: &'a mut [u8],
    /// The bits above a digit, of each of the last eight columns.
    excess: __m512i,
    carry: u64,
}

impl<'a> Packer<'a> {
    #[inline(always)]
    pub fn new(simd: Avx512, layout: &'static Layout, bytes: &'a mut [u8]) -> Self {
        // SAFETY: the token.
        Self { simd, layout: *layout, bytes, excess: unsafe { _mm512_setzero_si512() }, carry: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, columns: __m512i) {
        let layout = &self.layout;
        // SAFETY: the token.
        let digits = unsafe {
            let full = _mm512_set1_epi64((1 << layout.width) - 1);
            let excess = _mm512_srlv_epi64(columns, _mm512_set1_epi64(layout.width.into()));
            let received = _mm512_alignr_epi64::<7>(excess, self.excess);
            self.excess = excess;
            // Both terms are below 2^width, so at most one more bit is left to carry.
            let sum = _mm512_add_epi64(_mm512_and_si512(columns, full), received);
            let (over, at_edge) =
                (_mm512_cmpgt_epu64_mask(sum, full), _mm512_cmpeq_epu64_mask(sum, full));
            let sum = _mm512_mask_sub_epi64(
                sum,
                ripple::<8>(over.into(), at_edge.into(), &mut self.carry) as u8,
                sum,
                full,
            );
            _mm512_and_si512(sum, full)
        };
        self.write(digits);
    }

    /// Adds to the first column, before `push_openly` takes it.
    #[inline(always)]
    pub fn carry_in(&mut self, carry: i64) {
        // SAFETY: the token.
        self.excess = unsafe { _mm512_set1_epi64(carry) };
    }

    /// As `push`, and sooner, for numbers that are no secret. The two may not be mixed. Only these
    /// columns may be `SIGNED`.
    #[inline(always)]
    pub fn push_openly<const SIGNED: bool>(&mut self, columns: __m512i) {
        let digits =
            carry_openly::<SIGNED>(self.simd, columns, self.layout.width, &mut self.excess);
        self.write(digits);
    }

    /// As `push_openly`, and sooner still. It needs room for 64 bytes, and overwrites them all.
    #[inline(always)]
    pub fn push_and_spill(&mut self, columns: __m512i) {
        let digits = carry_openly::<false>(self.simd, columns, self.layout.width, &mut self.excess);
        let (bytes, rest) = (self.squeeze(digits), std::mem::take(&mut self.bytes));
        // SAFETY: the token, and the slicing checks that the store fits.
        unsafe { _mm512_storeu_si512(rest[..64].as_mut_ptr().cast(), bytes) };
        self.bytes = &mut rest[self.layout.width as usize..];
    }

    #[inline(always)]
    fn write(&mut self, digits: __m512i) {
        let count = self.bytes.len().min(self.layout.width as usize);
        let (to, mask) = (self.bytes.as_mut_ptr().cast(), first_bytes(self.simd, count));
        // SAFETY: the token, and a store masked to `count` bytes, which the slice has.
        unsafe { _mm512_mask_storeu_epi8(to, mask, self.squeeze(digits)) };
        self.bytes = &mut std::mem::take(&mut self.bytes)[count..];
    }

    /// The digits' bytes, and zeros after them.
    #[inline(always)]
    fn squeeze(&self, digits: __m512i) -> __m512i {
        let (simd, Layout { consecutive, sources, has_source, .. }) = (self.simd, &self.layout);
        // SAFETY: the token.
        unsafe {
            let shifted = _mm512_sllv_epi64(digits, load(simd, &consecutive.shifts));
            _mm512_or_si512(
                _mm512_maskz_permutexvar_epi8(has_source[0], load(simd, &sources[0]), shifted),
                _mm512_maskz_permutexvar_epi8(has_source[1], load(simd, &sources[1]), shifted),
            )
        }
    }

    #[inline(always)]
    pub fn next_byte(&self) -> *const u8 {
        self.bytes.as_ptr()
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.bytes.is_empty()
    }

    /// What carries out of the columns pushed so far.
    #[inline(always)]
    pub fn carry(&self) -> i64 {
        // SAFETY: both types are 64 plain bytes.
        let excess: [i64; 8] = unsafe { std::mem::transmute(self.excess) };
        excess[7] + self.carry as i64
    }
}
