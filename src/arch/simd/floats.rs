//! Vectors of doubles, for the FFT.

use super::{Vectors, for_each_lane};
use crate::arch::Floats;

/// A constant that fused products are added to, and four copies of it in memory.
#[derive(Clone, Copy)]
pub struct Addend(pub f64, pub &'static [f64; 4]);

/// Makes, loads and rearranges vectors of doubles. Their arithmetic is in [`Floats`].
pub trait FloatVectors: Vectors {
    /// `LANES` doubles.
    type Floats: Floats<Bits = Self::Integers>;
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
    /// Every lane holds `x`.
    #[inline(always)]
    fn float(self, x: f64) -> Self::Floats {
        Self::Floats::from_bits(self.integer(x.to_bits()))
    }
    /// As `float`, for one `mul_add` to add to.
    #[inline(always)]
    fn addend(self, Addend(x, _): Addend) -> Self::Floats {
        self.float(x)
    }
    /// As `integer`, for `mul_halves`. The compiler would otherwise mask the word before it spread it,
    /// which takes a shuffle where a load would do.
    #[inline(always)]
    fn factor(self, x: u64) -> Self::Integers {
        self.float(f64::from_bits(x)).pinned().to_bits()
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
}
