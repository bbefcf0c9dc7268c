//! Between the bytes of a number and vectors of its digits.

use super::Vectors;

/// Cuts digits out of bytes, and carries sums of digits back into bytes.
pub trait DigitVectors: Vectors {
    /// What `split` needs to know about a digit width.
    type Splitter: Copy;
    /// In each lane, the six bytes that its low six name. They are among the first
    /// 4·`LANES`, and its top two are 0x80.
    fn windows(self, bytes: &[u8; 32], selector: Self::Integers) -> Self::Integers;
    /// In each lane, the eight bytes from its offset on. That is at most 12·`LANES`.
    fn gather(self, bytes: &[u8; 128], offsets: Self::Integers) -> Self::Integers;
    /// For digits of 32 to 48 bits.
    fn splitter(self, width: u32) -> Self::Splitter;
    /// The even and the odd ones among the first 2·`LANES` digits.
    fn split(self, splitter: Self::Splitter, bytes: &[u8; 128]) -> [Self::Vector; 2];
    /// Writes `even[0], odd[0], even[1], …` to the first 2·`LANES` columns.
    fn interleave(self, even: Self::Integers, odd: Self::Integers, columns: &mut [u64]);
    /// Writes carry + Σ columns[i]·2^(width·i) to as much of `bytes` as lies below the end of the
    /// columns, and returns the carry out of them. Takes up to 128 signed columns, eight at a time. The
    /// bytes after them may be clobbered.
    #[inline(always)]
    fn pack(self, columns: &[u64], width: u32, carry: i64, bytes: &mut [u8]) -> i64 {
        pack_in_order(columns, width, carry, bytes)
    }
}

/// The most that `pack` fills, and room for a store that starts within that.
pub const PACKED_BYTES: usize = 128 * 48 / 8 + 16;

/// `DigitVectors::pack`, a column at a time.
///
/// Each digit is stored as a whole word over the spare bytes of the one before, so the
/// bytes are staged where that overrun does no harm.
#[inline(always)]
pub fn pack_in_order(columns: &[u64], width: u32, mut carry: i64, bytes: &mut [u8]) -> i64 {
    assert!(columns.len() <= 128 && width <= 48);
    let mut staged = [0; PACKED_BYTES];
    let (width, mut pending) = (width as usize, 0);
    for (eight, at) in columns.as_chunks::<8>().0.iter().zip((0..).step_by(width)) {
        let staged = &mut staged[at..][..56];
        for (i, &column) in eight.iter().enumerate() {
            let (sum, byte, shift) = (column as i64 + carry, i * width / 8, i * width % 8);
            let word = pending | (sum as u64 & ((1 << width) - 1)) << shift;
            staged[byte..byte + 8].copy_from_slice(&word.to_le_bytes());
            (carry, pending) = (sum >> width, word >> ((shift + width) & !7));
        }
    }
    let count = bytes.len().min(columns.len() / 8 * width);
    bytes[..count].copy_from_slice(&staged[..count]);
    carry
}
