//! Schoolbook division and square roots in radix B³, on vectors of doubles.
//!
//! The remainder is a row of columns: signed sums of digits of 48 bits, which are never carried. A
//! group is four digits, or three limbs. Each group of the quotient is estimated from the top columns,
//! on the integer units, while the vector units take the previous one's multiple off the lower columns.
//! docs/exactness.md has the bounds.
//!
//! Scratch: the divisor's digits, and the columns.

mod estimate;
mod quotient;
mod root;
mod row;

pub use quotient::{divide, division_limbs};
pub use root::{ROOT_HEAD, extend_root, root_limbs};

use crate::arch::Isa;
use crate::limb::as_bytes;
use crate::mul::Context;

const DIGIT_BITS: u32 = 48;
const MASK: u64 = (1 << DIGIT_BITS) - 1;
/// The digits of a group, and its limbs.
const GROUP: usize = 4;
const GROUP_LIMBS: usize = 3;

/// The longest divisor or root. A column gains under 2^52 for each of its groups, and stays under 2^62.
pub const MAX_LIMBS: usize = 3000;

/// The limbs from which columns apply. The reciprocal takes four, and a root starts with six.
#[inline(always)]
pub fn threshold(context: &Context) -> usize {
    match context.cpu.isa() {
        Isa::Portable => usize::MAX,
        _ => context.params.mul.modular.division_vector.max(ROOT_HEAD + 1),
    }
}

/// words = `form` of each digit of x·B^zeros, as far as they go.
#[inline(always)]
fn unpack(words: &mut [u64], x: &[u64], zeros: usize, form: impl Fn(u64) -> u64) {
    let mut words = words.as_chunks_mut::<GROUP>().0.iter_mut();
    let mut put = |[a, b, c]: [u64; GROUP_LIMBS]| {
        if let Some(group) = words.next() {
            *group =
                [a, a >> 48 | b << 16, b >> 32 | c << 32, c >> 16].map(|digit| form(digit & MASK));
        }
    };
    let limb = |i: usize| x.get(i.wrapping_sub(zeros)).copied().unwrap_or(0);
    let head = zeros.div_ceil(GROUP_LIMBS) * GROUP_LIMBS;
    (0..head).step_by(GROUP_LIMBS).for_each(|i| put([limb(i), limb(i + 1), limb(i + 2)]));
    let (whole, rest) = x[head - zeros..].as_chunks::<GROUP_LIMBS>();
    for (group, limbs) in words.by_ref().zip(whole).take(whole.len()) {
        let word = |at: usize| {
            u64::from_le_bytes(*as_bytes(limbs)[at..].first_chunk().expect("within the group"))
        };
        *group = [word(0) & MASK, word(6) & MASK, word(12) & MASK, word(16) >> 16].map(&form);
    }
    let mut last = [0, 1].map(|i| rest.get(i).copied().unwrap_or(0));
    for group in words {
        let [a, b] = std::mem::take(&mut last);
        *group = [a, a >> 48 | b << 16, b >> 32, 0].map(|digit| form(digit & MASK));
    }
}

/// Carries whole groups of columns into limbs, which take their place, modulo what those hold.
#[inline(always)]
fn pack(columns: &mut [u64]) -> &mut [u64] {
    let (groups, mut carry) = (columns.len() / GROUP, 0);
    for i in 0..groups {
        let group: [u64; GROUP] = *columns[GROUP * i..].first_chunk().expect("a whole group");
        let [a, b, c, d] = group.map(|column| {
            let sum = column.wrapping_add_signed(carry);
            carry = sum as i64 >> DIGIT_BITS;
            sum & MASK
        });
        columns[GROUP_LIMBS * i..][..GROUP_LIMBS].copy_from_slice(&[
            a | b << 48,
            b >> 16 | c << 32,
            c >> 32 | d << 16,
        ]);
    }
    &mut columns[..GROUP_LIMBS * groups]
}
