//! Direct calls and jumps on x86-64, whose displacement is their last four bytes.

use std::ops::Range;
use yaxpeax_arch::LengthedInstruction;
use yaxpeax_x86::long_mode::InstDecoder;

/// `jmp [rip + 2]` and two traps, which the address follows.
pub const JUMP: [u8; 8] = [0xff, 0x25, 2, 0, 0, 0, 0xcc, 0xcc];
/// Half of how far a branch reaches.
pub const NEAR: usize = 1 << 30;

/// Where each call or jump to an address with an index ends in `code`, and that index.
/// Bytes that only look like one are told apart by decoding from the start of their function.
pub fn find(
    code: &[u8],
    functions: &[Range<usize>],
    index_of: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let (base, decoder, mut cursor) = (code.as_ptr().addr(), InstDecoder::default(), 0);
    let candidates = code.windows(5).zip(5..).filter_map(|(bytes, end)| {
        let &[0xe8 | 0xe9 | 0x80..=0x8f, a, b, c, d] = bytes else { return None };
        let target = (base + end).wrapping_add_signed(i32::from_le_bytes([a, b, c, d]) as isize);
        Some((end, index_of(target)?))
    });
    let is_branch = |&(end, _): &(usize, usize)| {
        let function = functions[..functions.partition_point(|it| it.start < base + end)].last();
        let Some(start) = function.and_then(|it| it.start.checked_sub(base)) else { return false };
        cursor = cursor.max(start);
        while let Some(instruction) =
            code.get(cursor..end).and_then(|it| decoder.decode_slice(it).ok())
        {
            let len = instruction.len().to_const() as usize;
            cursor += len;
            if cursor == end {
                // A linker that relaxes an indirect call pads it with an address-size prefix.
                let opcode = &code[end - len..end.saturating_sub(4).max(end - len)];
                return matches!(opcode, [0xe8 | 0xe9] | [0x67, 0xe8] | [0x0f, 0x80..=0x8f]);
            }
        }
        false
    };
    candidates.filter(is_branch).collect()
}

/// The last four bytes of a branch that ends at `end`, for another target, if it reaches that.
pub fn retargeted(_: [u8; 4], end: usize, target: usize) -> Option<[u8; 4]> {
    i32::try_from(target.wrapping_sub(end) as isize).ok().map(i32::to_le_bytes)
}

/// The caches of instructions see every write.
pub fn synchronize(_: &Range<usize>) {}
