//! `b` and `bl`, whose low 26 bits are a displacement in instructions.

use std::ops::Range;

/// `ldr x16, #8` and `br x16`, which the address follows. A linker's veneers use that register too.
pub const JUMP: [u8; 8] = 0xd61f_0200_5800_0050u64.to_le_bytes();
/// Half of how far a branch reaches.
pub const NEAR: usize = 1 << 26;

/// Where each branch to an address with an index ends in `code`, and that index. Only functions are
/// searched, since constants share their segment.
pub fn find(
    code: &[u8],
    functions: &[Range<usize>],
    index_of: impl Fn(usize) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let base = code.as_ptr().addr();
    let branch = |address: usize| {
        let word = i32::from_le_bytes(*code.get(address.checked_sub(base)?..)?.first_chunk()?);
        let target = (word >> 26 & 0x1f == 0b101)
            .then(|| address.wrapping_add_signed((word << 6 >> 4) as isize))?;
        Some((address + 4 - base, index_of(target)?))
    };
    functions.iter().flat_map(|function| function.clone().step_by(4)).filter_map(branch).collect()
}

/// The branch that ends at `end`, for another target, if it reaches that.
pub fn retargeted(branch: [u8; 4], end: usize, target: usize) -> Option<[u8; 4]> {
    let (displacement, mask) = (target.wrapping_sub(end - 4) as isize, (1 << 26) - 1);
    let word = u32::from_le_bytes(branch) & !mask | (displacement >> 2) as u32 & mask;
    (displacement.unsigned_abs() < 2 * NEAR).then_some(word.to_le_bytes())
}

/// Makes the instructions that were written there the ones that every core fetches.
pub fn synchronize(code: &Range<usize>) {
    #[link(name = "gcc")]
    unsafe extern "C" {
        fn __clear_cache(start: usize, end: usize);
    }
    // SAFETY: it changes no contents, and its caller owns the pages.
    unsafe { __clear_cache(code.start, code.end) };
}
