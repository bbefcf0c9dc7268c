//! Conversion a chunk at a time, in quadratic time, for a base that is no power of two.

use super::base::{Alphabet, Base};
use super::decimal;
use crate::arch::Cpu;
use crate::arch::Frame;
use crate::limb::{as_bytes_mut, scale, trimmed};

/// The most chunks, in a base other than 10.
const MAX_CHUNKS: usize = 38;
/// The most limbs, in any base.
const MAX_LIMBS: usize = 40;
/// So many divisions by the chunk follow each other down the number, since each waits on itself.
const PASSES: usize = 3;

/// The most digits that the basecase takes.
#[inline(always)]
pub fn max_digits(base: &Base) -> usize {
    if base.value == 10 { decimal::MAX_DIGITS } else { base.chunk_digits * MAX_CHUNKS }
}

/// text = the digits of x, with as many leading zeros as fill it.
#[inline(always)]
pub fn write(cpu: Cpu, base: &Base, alphabet: Alphabet, text: &mut [u8], x: &[u64]) {
    if base.value != 10 || !decimal::write(cpu, alphabet.zero(), text, x) {
        write_chunks(base, alphabet, text, trimmed(x));
    }
}

#[inline(never)]
fn write_chunks(base: &Base, alphabet: Alphabet, text: &mut [u8], x: &[u64]) {
    let (mut copy, divisor) = ([0; MAX_LIMBS], base.divisor);
    copy[..x.len()].copy_from_slice(x);
    let (mut len, mut places) = (x.len(), text.rchunks_mut(base.chunk_digits));
    while places.len() > 0 {
        let mut remainders = [0; PASSES];
        for limb in copy[..len].iter_mut().rev() {
            for r in &mut remainders {
                let (low, high) = limb.carrying_mul(1 << divisor.shift, 0);
                (*limb, *r) = divisor.step(*r | high, low);
            }
        }
        len = trimmed(&copy[..len]).len();
        for (r, digits) in remainders.into_iter().zip(&mut places) {
            // A fraction just over the chunk's gives a digit with each product by the base.
            let mut fraction = divisor.step(r, 0).0 + 1;
            if digits.len() < base.chunk_digits {
                fraction = fraction
                    .wrapping_mul(base.value.pow((base.chunk_digits - digits.len()) as u32));
            }
            for digit in digits {
                let high;
                (fraction, high) = fraction.carrying_mul(base.value, 0);
                *digit = high as u8;
            }
        }
    }
    alphabet.spell(text);
}

/// x = the value of the digits, which it holds.
#[inline(always)]
pub fn read(cpu: Cpu, base: &Base, alphabet: Alphabet, x: &mut [u64], text: &[u8]) {
    if base.value != 10 || !decimal::read(cpu, x, text) {
        read_chunks(base, alphabet, x, text);
    }
}

#[inline(never)]
fn read_chunks(base: &Base, alphabet: Alphabet, x: &mut [u64], text: &[u8]) {
    // A chunk has 40 digits at most.
    let (mut values, mut len) = (Frame::<{ (MAX_CHUNKS * 40).div_ceil(64) }>::uninit(), 0);
    let values = &mut as_bytes_mut(values.limbs())[..text.len()];
    values.iter_mut().zip(text).for_each(|(value, &byte)| *value = alphabet.value(byte));
    x.fill(0);
    let square = base.value * base.value;
    for digits in values.rchunks(base.chunk_digits).rev() {
        let (odd, pairs) = digits.as_rchunks();
        let first = odd.first().map_or(0, |&digit| digit.into());
        let chunk = pairs.iter().fold(first, |value: u64, &[high, low]| {
            value.wrapping_mul(square).wrapping_add(u64::from(high) * base.value + u64::from(low))
        });
        if let (carry @ 1.., Some(top)) = (scale(&mut x[..len], base.chunk, chunk), x.get_mut(len))
        {
            (*top, len) = (carry, len + 1);
        }
    }
}

/// x = base^digits, which it holds, for at most `max_digits`.
pub fn power(cpu: Cpu, base: &Base, x: &mut [u64], digits: usize) {
    if base.value == 10 && decimal::power(cpu, x, digits) {
        return;
    }
    x.fill(0);
    x[0] = base.value.pow((digits % base.chunk_digits) as u32);
    for len in 2..digits / base.chunk_digits + 2 {
        let len = len.min(x.len());
        scale(&mut x[..len], base.chunk, 0);
    }
}
