//! Joins the products of a long operand's blocks.

use super::Workers;

impl Workers {
    /// r = a·b, where `mul` multiplies a block of `a` by b, and `overlap` is scratch as long as b.
    pub(crate) fn mul_in_blocks(
        self,
        r: &mut [u64],
        a: &[u64],
        block_len: usize,
        overlap: &mut [u64],
        mut mul: impl FnMut(&mut [u64], &[u64]),
    ) {
        self.try_mul_in_blocks(r, a, block_len, overlap, |r, block| {
            mul(r, block);
            true
        });
    }

    /// Multiplies by blocks until `mul` returns false. Returns how many limbs of `a` came before that
    /// block: `r` starts with their product.
    #[inline(always)]
    pub(crate) fn try_mul_in_blocks(
        self,
        r: &mut [u64],
        a: &[u64],
        block_len: usize,
        overlap: &mut [u64],
        mut mul: impl FnMut(&mut [u64], &[u64]) -> bool,
    ) -> usize {
        let bn = r.len() - a.len();
        for (block, start) in a.chunks(block_len).zip((0..).step_by(block_len)) {
            let r = &mut r[start..][..block.len() + bn];
            if start == 0 {
                if !mul(r, block) {
                    return 0;
                }
                continue;
            }
            self.copy(overlap, &r[..bn]);
            if !mul(r, block) {
                self.copy(&mut r[..bn], overlap);
                return start;
            }
            self.add_at(r, 0, overlap);
        }
        a.len()
    }
}
