//! A base that is a power of two, in linear time. Eight digits are as many bytes as a digit has bits.

use super::base::{Alphabet, Base};
use crate::limb::{as_bytes, as_bytes_mut};

/// For each halving of eight digits: the bits of a half, the bits that it goes to, and the mask of the low halves.
fn halvings(base: &Base) -> [(u32, u32, u64); 3] {
    let width = base.value.ilog2();
    [(4, 1), (2, 1 << 32 | 1), (1, 0x0001_0001_0001_0001)].map(|(digits, places): (u32, u64)| {
        (digits * width, digits * 8, ((1 << (digits * width)) - 1) * places)
    })
}

/// text = the low digits of x, the most significant first.
pub fn write(base: &Base, alphabet: Alphabet, text: &mut [u8], x: &[u64]) {
    let (width, halvings, bytes) = (base.value.ilog2() as usize, halvings(base), as_bytes(x));
    let eight = |i: usize| {
        let rest = bytes.get(i * width..).unwrap_or_default();
        let word = rest.first_chunk().map_or_else(
            || rest.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)),
            |&word| u64::from_le_bytes(word),
        );
        halvings
            .iter()
            .fold(word, |word, &(from, to, mask)| word & mask | (word >> from & mask) << to)
            .to_be_bytes()
    };
    let (head, whole) = text.as_rchunks_mut();
    whole.iter_mut().rev().enumerate().for_each(|(i, digits)| *digits = eight(i));
    head.copy_from_slice(&eight(whole.len())[8 - head.len()..]);
    alphabet.spell(text);
}

/// x = the value of the digits, which it holds.
pub fn read(base: &Base, alphabet: Alphabet, x: &mut [u64], text: &[u8]) {
    let (width, halvings, bytes) = (base.value.ilog2() as usize, halvings(base), as_bytes_mut(x));
    let (mut values, mut at) = ([0; 128], 0);
    for part in text.rchunks(values.len()) {
        let values = &mut values[..part.len().next_multiple_of(8)];
        let (zeros, digits) = values.split_at_mut(values.len() - part.len());
        zeros.fill(0);
        digits.iter_mut().zip(part).for_each(|(value, &byte)| *value = alphabet.value(byte));
        for &eight in values.as_chunks().0.iter().rev() {
            let join = |word: u64, &(to, from, mask): &(u32, u32, u64)| {
                word & mask | (word >> from & mask) << to
            };
            let word = halvings.iter().rfold(u64::from_be_bytes(eight), join).to_le_bytes();
            // The next word goes over this one's zero bytes.
            let place = bytes.get_mut(at..).unwrap_or_default();
            match place.first_chunk_mut() {
                Some(place) => *place = word,
                None => place.iter_mut().zip(word).for_each(|(place, byte)| *place = byte),
            }
            at += width;
        }
    }
    bytes.get_mut(at..).unwrap_or_default().fill(0);
}
