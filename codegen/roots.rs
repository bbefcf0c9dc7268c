//! The complex roots of unity that `src/fft/roots.rs` includes, each part correctly rounded.
//!
//! They are summed as integers with 120 bits after the point, so no libm is involved, and the
//! error before rounding is below 2^−110.

const POINT: u32 = 120;
const ONE: u128 = 1 << POINT;
const PI: u128 = 0x0324_3f6a_8885_a308_d313_198a_2e03_7073;

/// As `src/fft/roots.rs` has them.
const NEAR_NODES: u64 = 4096;
const FAR_NODES: u64 = 2048;

fn mul(x: u128, y: u128) -> u128 {
    let halves = |x: u128| (x >> 60, x % (1 << 60));
    let ((x1, x0), (y1, y0)) = (halves(x), halves(y));
    x1 * y1 + ((x1 * y0 + x0 * y1 + ((x0 * y0) >> 60)) >> 60)
}

/// The cosine and the sine of π·numerator/denominator.
fn root(numerator: u64, denominator: u64) -> [f64; 2] {
    let (quarters, rest) = (2 * numerator / denominator, 2 * numerator % denominator);
    let angle = mul(PI, ONE / u128::from(2 * denominator) * u128::from(rest));
    // Term k of the series for e^(i·angle) has the factor i^k.
    let (mut sums, mut term) = ([0; 4], ONE);
    for k in 0..48 {
        sums[k % 4] += term as i128;
        term = mul(term, angle) / (k as u128 + 1);
    }
    let first = [sums[0] - sums[2], sums[1] - sums[3]].map(|part| part as f64 / ONE as f64);
    (0..quarters % 4).fold(first, |[cos, sin], _| [-sin, cos])
}

/// With θ the angle of a node's root: θ, θ/2, 3θ/2, θ/4, and θ/4 plus `eighths` of a turn.
fn twiddles(node: u64, eighths: u64) -> [[f64; 2]; 5] {
    let angle = u64::from((node as u32).reverse_bits());
    [4 * angle, 2 * angle, 6 * angle, angle, angle + (eighths << 32)]
        .map(|angle| root(angle, 4 << 32))
}

/// For each eight nodes: the five twiddles, each as eight real parts and eight imaginary ones.
fn table(nodes: &[[[f64; 2]; 5]]) -> impl Iterator<Item = f64> {
    nodes.chunks(8).flat_map(|group| (0..80).map(|i| group[i % 8][i / 16][i / 8 % 2]))
}

pub fn bytes() -> Vec<u8> {
    let near: Vec<_> = (0..NEAR_NODES).map(|node| twiddles(node, 1)).collect();
    let far: Vec<_> = (0..FAR_NODES).map(|node| twiddles(node * NEAR_NODES, 0)).collect();
    // Entry [m/2 − 1][s][part][j] is a part of the sth power of the jth m-th root of unity.
    let odd = (0..3 * 8 * 2 * 16).map(|i| {
        let (m, s, part, j) = (3 + 2 * (i / 256), i / 32 % 8, i / 16 % 2, i % 16);
        root(2 * (s * j % m), m)[part as usize]
    });
    table(&near).chain(table(&far)).chain(odd).flat_map(f64::to_le_bytes).collect()
}
