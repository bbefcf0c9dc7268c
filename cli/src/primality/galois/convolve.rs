//! Squares of polynomials with real coefficients, of which j and j + M make point j of M.
//!
//! Node k of the tree stands for x^m − r², with r entry k of the roots. Its children are 2k for
//! x^(m/2) − r, and 2k + 1 for x^(m/2) + r. Each square comes out times M.

use super::field::{Gaussian, add, sub};

/// Fills in the roots of so many nodes: entry k is the product of those of k's bits.
pub fn fill_roots(roots: &mut [Gaussian]) {
    for k in 0..roots.len() {
        roots[k] = match k & k.wrapping_neg() {
            0 => Gaussian(1, 0),
            lowest if lowest == k => Gaussian::root(k.ilog2() + 2),
            lowest => roots[lowest] * roots[k - lowest],
        };
    }
}

fn square_at(points: &mut [Gaussian], roots: &[Gaussian], node: usize) {
    let (low, high) = points.split_at_mut(points.len() / 2);
    if let ([x], [y]) = (&mut *low, &mut *high) {
        let step = *y * roots[node];
        let (left, right) = ((*x + step) * (*x + step), (*x - step) * (*x - step));
        (*x, *y) = (left + right, (left - right) * roots[node].conjugate());
        return;
    }
    let root = roots[node];
    for (x, y) in low.iter_mut().zip(&mut *high) {
        let step = *y * root;
        (*x, *y) = (*x + step, *x - step);
    }
    square_at(low, roots, 2 * node);
    square_at(high, roots, 2 * node + 1);
    for (x, y) in low.iter_mut().zip(high) {
        (*x, *y) = (*x + *y, (*x - *y) * root.conjugate());
    }
}

/// Modulo x^2M + 1, which on the points is the right angle, x^M − i. It takes 3M/2 roots.
pub fn square_negacyclic(points: &mut [Gaussian], roots: &[Gaussian]) {
    match points {
        [only] => *only = *only * *only,
        _ => square_at(points, roots, 2),
    }
}

/// Modulo x^2M − 1: the sums of the two halves likewise, and their differences modulo x^M + 1.
pub fn square_cyclic(points: &mut [Gaussian], roots: &[Gaussian]) {
    if let [only] = points {
        // (a + bx)² is a² + b² + 2ab·x.
        *only = Gaussian((*only * only.conjugate()).0, (*only * *only).1);
        return;
    }
    let (sums, differences) = points.split_at_mut(points.len() / 2);
    for (x, y) in sums.iter_mut().zip(&mut *differences) {
        (*x, *y) = (Gaussian(add(x.0, x.1), add(y.0, y.1)), Gaussian(sub(x.0, x.1), sub(y.0, y.1)));
    }
    square_cyclic(sums, roots);
    square_negacyclic(differences, roots);
    for (x, y) in sums.iter_mut().zip(differences) {
        (*x, *y) = (Gaussian(add(x.0, y.0), sub(x.0, y.0)), Gaussian(add(x.1, y.1), sub(x.1, y.1)));
    }
}
