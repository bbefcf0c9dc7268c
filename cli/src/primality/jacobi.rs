//! The Jacobi symbol, in the time of O(log n) products.
//!
//! It takes Bernstein and Yang's divsteps, with sums in place of differences so that nothing is ever
//! negative (Wuille). A step depends only on the low bits, so a half of the steps can be found from
//! half of the limbs, as a matrix. They end with f = g, their greatest common divisor.

use fastmpn::internals::add_limb;

/// With no zero top limb.
type Natural = Vec<u64>;
/// Takes (f, g) to B^k times what they are 64k steps later.
type Matrix = [[Natural; 2]; 2];

fn trimmed(mut x: Vec<u64>) -> Natural {
    x.truncate(x.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
    x
}

/// u·x + v·y.
fn combination([u, v]: &[Natural; 2], [x, y]: [&[u64]; 2]) -> Natural {
    let mut sum = vec![0; (u.len() + x.len()).max(v.len() + y.len()) + 1];
    let (mut second, mut carry) = (vec![0; v.len() + y.len()], false);
    fastmpn::mul(&mut sum[..u.len() + x.len()], u, x);
    fastmpn::mul(&mut second, v, y);
    for (limb, &other) in sum.iter_mut().zip(&second) {
        (*limb, carry) = limb.carrying_add(other, carry);
    }
    add_limb(&mut sum[second.len()..], carry.into());
    trimmed(sum)
}

/// The pair after the 64k steps that `matrix` stands for.
fn advanced(matrix: &Matrix, k: usize, pair: [&[u64]; 2]) -> [Natural; 2] {
    matrix.each_ref().map(|row| combination(row, pair).get(k..).unwrap_or_default().to_vec())
}

struct Divsteps {
    delta: i64,
    /// Whether (g | f) has the opposite sign to the symbol that is sought.
    is_flipped: bool,
}

impl Divsteps {
    /// 64k steps, from the low k + 1 limbs of f and g.
    fn take(&mut self, k: usize, pair: [&[u64]; 2]) -> Matrix {
        let pair = pair.map(|x| &x[..x.len().min(k + 1)]);
        if k == 1 {
            return self.take_64(
                pair.map(|x| x.iter().rfold(0, |high, &limb| high << 64 | u128::from(limb))),
            );
        }
        let first = self.take(k / 2, pair);
        let [f, g] = advanced(&first, k / 2, pair);
        let second = self.take(k - k / 2, [&f, &g]);
        second.each_ref().map(|row| [0, 1].map(|j| combination(row, [&first[0][j], &first[1][j]])))
    }

    fn take_64(&mut self, [mut f, mut g]: [u128; 2]) -> Matrix {
        let (mut upper, mut lower) = ([1u128, 0], [0u128, 1]);
        for _ in 0..64 {
            if g & 1 == 1 {
                if self.delta > 0 {
                    (self.delta, f, g, upper, lower) = (-self.delta, g, f, lower, upper);
                    self.is_flipped ^= f & g & 2 != 0;
                }
                (g, lower) = (g.wrapping_add(f), [lower[0] + upper[0], lower[1] + upper[1]]);
            }
            (self.delta, g, upper) = (self.delta + 1, g >> 1, upper.map(|entry| 2 * entry));
            self.is_flipped ^= matches!(f % 8, 3 | 5);
        }
        [upper, lower].map(|row| row.map(|entry| trimmed(vec![entry as u64, (entry >> 64) as u64])))
    }
}

/// (x | m), for an odd m. No bound on the steps is proven: they are about three for each bit, and
/// after many times that the answer is `None`.
pub fn jacobi(x: &[u64], m: &[u64]) -> Option<i8> {
    let [mut f, mut g] = [m, x].map(|limbs| trimmed(limbs.to_vec()));
    let (mut steps, mut allowed) =
        (Divsteps { delta: 1, is_flipped: false }, 20 * (x.len() + m.len()));
    while f != g && !g.is_empty() {
        let k = f.len().max(g.len()).div_ceil(2);
        allowed = allowed.checked_sub(k)?;
        [f, g] = advanced(&steps.take(k, [&f, &g]), k, [&f, &g]);
    }
    Some(if f != [1] {
        0
    } else if steps.is_flipped {
        -1
    } else {
        1
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::{Integer, integer::Order};

    #[test]
    fn agrees_with_gmp() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..600 {
            let [mut m, x] = [1, 0].map(|least| {
                let len = random.usize(least..=if case % 20 == 0 { 700 } else { 6 });
                Vec::from_iter(
                    (0..len).map(|_| [0, !0, random.u64(..), random.u64(..)][random.usize(..4)]),
                )
            });
            m[0] |= 1;
            let [top, bottom] = [&x, &m].map(|limbs| Integer::from_digits(limbs, Order::Lsf));
            assert_eq!(jacobi(&x, &m).map(i32::from), Some(top.jacobi(&bottom)), "case {case}");
        }
    }
}
