//! The vector traits on four doubles.

use super::Neon;
use super::lanes::{Four, FourFloats, halves};
use crate::arch::double_field::InDoubles;
use crate::arch::intrinsics::intrinsic_methods;
use crate::arch::{Addend, DigitVectors, FieldVectors, FloatVectors, Floats, Vectors};
use std::arch::{aarch64::*, asm};

impl Vectors for Neon {
    type Vector = Four;
    type Integers = Four;
    type Words = [u64; 4];
    const LANES: usize = 4;

    #[inline(never)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    intrinsic_methods! {
        unsafe fn load(self, from: *const u64) -> Four {
            from.cast::<Four>().read_unaligned()
        }

        unsafe fn store(self, to: *mut u64, x: Four) {
            to.cast::<Four>().write_unaligned(x);
        }
    }

    intrinsic_methods! {
        fn splat(self, word: u64) -> Four {
            Four([vreinterpretq_u64_f64(vdupq_n_f64(f64::from_bits(word))); 2])
        }

        /// A hint never faults.
        fn prefetch(self, address: *const u64) {
            asm!("prfm pldl2keep, [{}]", in(reg) address.addr(), options(nomem, nostack, preserves_flags));
        }

        fn prefetch_near(self, address: *const u64) {
            asm!("prfm pldl1keep, [{}]", in(reg) address.addr(), options(nomem, nostack, preserves_flags));
        }

        fn transpose(self, rows: &mut [Four; 8]) {
            let [Four(a), Four(b), Four(c), Four(d), ..] = *rows;
            rows[0] = Four([vzip1q_u64(a[0], b[0]), vzip1q_u64(c[0], d[0])]);
            rows[1] = Four([vzip2q_u64(a[0], b[0]), vzip2q_u64(c[0], d[0])]);
            rows[2] = Four([vzip1q_u64(a[1], b[1]), vzip1q_u64(c[1], d[1])]);
            rows[3] = Four([vzip2q_u64(a[1], b[1]), vzip2q_u64(c[1], d[1])]);
        }

        fn unzip(self, Four([a, b]): Four, Four([c, d]): Four) -> [Four; 2] {
            [Four([vzip1q_u64(a, b), vzip1q_u64(c, d)]), Four([vzip2q_u64(a, b), vzip2q_u64(c, d)])]
        }

        fn bits(self, x: Four) -> Four {
            x
        }

        fn of_bits(self, x: Four) -> Four {
            x
        }

        fn shift_in(self, Four([low, high]): Four, Four([_, before]): Four) -> Four {
            Four([vextq_u64::<1>(before, low), vextq_u64::<1>(low, high)])
        }
    }
}

impl FloatVectors for Neon {
    type Floats = FourFloats;

    intrinsic_methods! {
        /// `fmla` overwrites its addend. A copy from a register would take a floating-point pipe, and a load
        /// takes none. The assembly is not `pure`, or the compiler would load once and copy.
        fn addend(self, Addend(_, lanes): Addend) -> FourFloats {
            let (low, high);
            asm!("ldp {:q}, {:q}, [{}]", lateout(vreg) low, lateout(vreg) high, in(reg) lanes, options(readonly, nostack, preserves_flags));
            Floats::from_bits(Four([low, high]))
        }
    }
}

impl InDoubles for Neon {}

/// Four pairs of digits take `width` bytes; each pair is read as 16 bytes from where it starts.
#[derive(Clone, Copy)]
pub struct Splitter {
    offsets: [usize; 4],
    /// The counts that bring the even and the odd digits down, and the latter's second word up.
    shifts: [Four; 3],
    mask: Four,
}

impl Neon {
    intrinsic_methods! {
        /// Each lane up by its count, or down if that is negative.
        fn shifted(self, x: Four, counts: Four) -> Four {
            Four(halves!(x = x, k = counts => vshlq_u64(x, vreinterpretq_s64_u64(k))))
        }
    }
}

impl DigitVectors for Neon {
    type Splitter = Splitter;

    intrinsic_methods! {
        /// The load takes half the array.
        fn windows(self, bytes: &[u8; 32], selector: Four) -> Four {
            let table = vld1q_u8(bytes.as_ptr());
            Four(halves!(indices = selector => vreinterpretq_u64_u8(vqtbl1q_u8(table, vreinterpretq_u8_u64(indices)))))
        }

        /// The load takes half the array.
        fn gather(self, bytes: &[u8; 128], offsets: Four) -> Four {
            let (table, steps) = (vld1q_u8_x4(bytes.as_ptr()), vreinterpretq_u8_u64(vdupq_n_u64(0x0706_0504_0302_0100)));
            let first_bytes = vcombine_u8(vdup_n_u8(0), vdup_n_u8(8));
            Four(halves!(offset = offsets => {
                let indices = vaddq_u8(vqtbl1q_u8(vreinterpretq_u8_u64(offset), first_bytes), steps);
                vreinterpretq_u64_u8(vqtbl4q_u8(table, indices))
            }))
        }

        fn splitter(self, width: u32) -> Splitter {
            assert!(width <= 48);
            let starts = [0, 2, 4, 6].map(|digit| digit * u64::from(width));
            let even = self.integer(0) - self.integers(&starts.map(|bit| bit % 8));
            let odd = even - self.integer(width.into());
            Splitter { offsets: starts.map(|bit| bit as usize / 8), shifts: [even, odd, odd + self.integer(64)], mask: self.low_bits(width) }
        }

        /// Reads at most 3·48/4 + 16 of the bytes.
        fn split(self, Splitter { offsets, shifts, mask }: Splitter, bytes: &[u8; 128]) -> [Four; 2] {
            let pair = |i: usize| vreinterpretq_u64_u8(vld1q_u8(bytes.as_ptr().add(offsets[i])));
            let [low, high] = self.unzip(Four([pair(0), pair(1)]), Four([pair(2), pair(3)]));
            let (even, odd) = (self.shifted(low, shifts[0]), self.shifted(low, shifts[1]) | self.shifted(high, shifts[2]));
            [self.to_residues(even & mask), self.to_residues(odd & mask)]
        }

        /// The slicing checks that both stores fit.
        fn interleave(self, Four(even): Four, Four(odd): Four, columns: &mut [u64]) {
            let to = columns[..8].as_mut_ptr();
            vst2q_u64(to, uint64x2x2_t(even[0], odd[0]));
            vst2q_u64(to.add(4), uint64x2x2_t(even[1], odd[1]));
        }
    }
}
