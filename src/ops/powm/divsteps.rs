//! An inverse modulo 2^k + 1, by Bernstein and Yang's division steps, in quadratic time.
//!
//! A step halves g, after adding or subtracting the odd f. The next 62 depend only on the low limbs,
//! and make a matrix that is then applied to the whole numbers, and to their cofactors. The
//! cofactors are not halved: a power of two is only a rotation modulo 2^k + 1.

use crate::limb::add_limb;
use crate::scratch::take;

const BATCH: u32 = 62;

/// The sizes in each row sum to at most 2^`BATCH`.
type Matrix = [[i64; 2]; 2];

/// Takes a batch of steps on the low limbs.
fn batch(delta: &mut i64, [mut f, mut g]: [u64; 2]) -> Matrix {
    let ([mut u, mut v], [mut q, mut r], mut left) = ([1i64, 0], [0i64, 1], BATCH);
    loop {
        let zeros = (g | 1 << left).trailing_zeros();
        (g, u, v) = (g >> zeros, u << zeros, v << zeros);
        (*delta, left) = (*delta + i64::from(zeros), left - zeros);
        if left == 0 {
            return [[u, v], [q, r]];
        }
        (*delta, [f, g], [u, q], [v, r]) = std::hint::select_unpredictable(
            *delta > 0,
            (-*delta, [g, g.wrapping_sub(f)], [q, q - u], [r, r - v]),
            (*delta, [f, g.wrapping_add(f)], [u, q + u], [v, r + v]),
        );
    }
}

/// Two numbers in two's complement, in the first `len` limbs of each area.
struct Pair<'a> {
    areas: [&'a mut [u64]; 2],
    len: usize,
}

fn sign(limb: u64) -> u64 {
    (limb as i64 >> 63) as u64
}

impl Pair<'_> {
    /// Multiplies by the matrix, and divides by 2^`SHIFT`.
    fn apply<const SHIFT: u32>(&mut self, matrix: Matrix) {
        let len = self.len;
        let [x, y] = self.areas.each_mut().map(|area| {
            let top = sign(area[len - 1]);
            area[len..len + 2].fill(top);
            &mut area[..len + 2]
        });
        let row = |[u, v]: [i64; 2], x: u64, y: u64| {
            i128::from(u) * i128::from(x) + i128::from(v) * i128::from(y)
        };
        let mut sums = matrix.map(|factors| row(factors, x[0], y[0]));
        for i in 1..len + 2 {
            let next = [0, 1].map(|k| (sums[k] >> 64) + row(matrix[k], x[i], y[i]));
            [x[i - 1], y[i - 1]] =
                [0, 1].map(|k| ((next[k] << 64 | i128::from(sums[k] as u64)) >> SHIFT) as u64);
            sums = next;
        }
        let is_needed = |&top: &usize| x[top] != sign(x[top - 1]) || y[top] != sign(y[top - 1]);
        self.len = 1 + (1..=len).rev().find(is_needed).unwrap_or(0);
    }
}

/// No more than 2.89·k + 8 steps are needed, and each at most doubles the cofactors.
const fn area_limbs(k: usize) -> usize {
    3 * k / 64 + 8
}

/// For `negated_fermat_inverse`.
pub const fn fermat_inverse_limbs(k: usize) -> usize {
    4 * area_limbs(k)
}

/// −1/m modulo 2^k + 1, as limbs and a power of two to multiply them by. `None` if the two share a
/// factor. m is below 2^k.
pub fn negated_fermat_inverse<'a>(
    m: &[u64],
    k: usize,
    mut scratch: &'a mut [u64],
) -> Option<(&'a [u64], usize)> {
    let [f, g, d, e] = [(); 4].map(|()| take(&mut scratch, area_limbs(k)));
    let len = k / 64 + 2;
    f[..len].fill(0);
    g[..len].fill(0);
    g[..m.len()].copy_from_slice(m);
    (f[0], d[0], e[0]) = (1, 0, 1);
    f[k / 64] |= 1 << (k % 64);

    // Times 2^steps, f and g are m times their cofactors.
    let (mut numbers, mut cofactors) =
        (Pair { areas: [f, g], len }, Pair { areas: [d, e], len: 1 });
    let (mut delta, mut steps) = (1, 0);
    while numbers.areas[1][..numbers.len].iter().any(|&limb| limb != 0) {
        let matrix = batch(&mut delta, [numbers.areas[0][0], numbers.areas[1][0]]);
        numbers.apply::<BATCH>(matrix);
        cofactors.apply::<0>(matrix);
        steps += BATCH as usize;
    }

    let (gcd, [d, _]) = (numbers.areas[0][0] as i64, cofactors.areas);
    let d = &mut d[..cofactors.len];
    let is_negative = sign(d[d.len() - 1]) != 0;
    if is_negative {
        d.iter_mut().for_each(|limb| *limb = !*limb);
        add_limb(d, 1);
    }
    let negation = if is_negative == (gcd < 0) { k } else { 0 };
    (numbers.len == 1 && gcd.unsigned_abs() == 1)
        .then_some((d, (negation + 2 * k - steps % (2 * k)) % (2 * k)))
}
