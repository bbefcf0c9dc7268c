//! Transforms of residues, by radix-4 recursion. Roots are exponents of √2, modulo 4n.
//!
//! Both directions use the one butterfly that shifts before it adds. Going forward, a node stands
//! for the modulus x^len − w², and has one root w; the weights of a negacyclic transform are then
//! no more than starting from w = √−1. Coming back, the root depends on the position.

use super::ring::{Ring, Spare};

/// Buffers for residues, in order.
pub type Residues<'t, 'a> = &'t mut [&'a mut [u64]];

fn quarters<T>(items: &mut [T]) -> [&mut [T]; 4] {
    let (low, high) = items.split_at_mut(items.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    [a, b, c, d]
}

impl Ring {
    /// The root of the node that is number `i` of those `levels` below one with `root`.
    pub(super) fn root_below(self, root: usize, levels: u32, i: usize) -> usize {
        (0..levels).rev().fold(root, |root, level| root / 2 + (i >> level & 1) * self.bits())
    }

    /// From coefficients to values, in bit-reversed order.
    pub(super) fn forward<'a>(self, x: Residues<'_, 'a>, root: usize, spare: &mut Spare<'a>) {
        match x {
            [_] => {}
            [a, b] => self.butterfly(a, b, root, spare),
            _ => {
                let [a, b, c, d] = quarters(x);
                for j in 0..a.len() {
                    self.butterfly(&mut a[j], &mut c[j], root, spare);
                    self.butterfly(&mut b[j], &mut d[j], root, spare);
                    self.butterfly(&mut a[j], &mut b[j], self.root_below(root, 1, 0), spare);
                    self.butterfly(&mut c[j], &mut d[j], self.root_below(root, 1, 1), spare);
                }
                for (i, quarter) in
                    [a, b, c, d].into_iter().enumerate().filter(|(_, quarter)| quarter.len() > 1)
                {
                    self.forward(quarter, self.root_below(root, 2, i), spare);
                }
            }
        }
    }

    /// From values in bit-reversed order to coefficients, times their number. For a column of
    /// Bailey's matrix, `twist` is its number times the whole transform's root; otherwise it is 0.
    pub(super) fn inverse<'a>(self, x: Residues<'_, 'a>, twist: usize, spare: &mut Spare<'a>) {
        let (order, len) = (4 * self.bits(), x.len());
        let undo = |exponent| if exponent == 0 { 0 } else { order - exponent };
        match x {
            [_] => {}
            [a, b] => self.butterfly(a, b, undo(twist), spare),
            _ => {
                let mut parts = quarters(x);
                for quarter in parts.iter_mut().filter(|quarter| quarter.len() > 1) {
                    self.inverse(quarter, 4 * twist, spare);
                }
                let [a, b, c, d] = parts;
                for j in 0..a.len() {
                    let root = twist + j * (order >> len.ilog2());
                    self.butterfly(&mut a[j], &mut b[j], undo(2 * root), spare);
                    self.butterfly(&mut c[j], &mut d[j], undo(2 * root), spare);
                    self.butterfly(&mut a[j], &mut c[j], undo(root), spare);
                    self.butterfly(&mut b[j], &mut d[j], undo(root + order / 4), spare);
                }
            }
        }
    }
}
