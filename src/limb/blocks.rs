//! Joins the products of a long operand's blocks.

use super::Crew;

impl Crew {
    /// r = a·b, where `mul` multiplies a block of `a` by b, and `overlap` is scratch as long as b.
    pub(crate) fn mul_in_blocks(
        self,
        r: &mut [u64],
        a: &[u64],
        block_len: usize,
        overlap: &mut [u64],
        mut mul: impl FnMut(&mut [u64], &[u64]),
    ) {
        let bn = r.len() - a.len();
        for (block, start) in a.chunks(block_len).zip((0..).step_by(block_len)) {
            let r = &mut r[start..][..block.len() + bn];
            if start == 0 {
                mul(r, block);
            } else {
                self.copy(overlap, &r[..bn]);
                mul(r, block);
                self.add_at(r, 0, overlap);
            }
        }
    }
}
