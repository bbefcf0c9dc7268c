//! The complex roots of unity that `src/transform/fft/kernels/roots.rs` includes, each part correctly rounded.
//!
//! They are summed as integers with 120 bits after the point, so no libm is involved, and the
//! error before rounding is below 2^−100.

const POINT: u32 = 120;
const ONE: u128 = 1 << POINT;
const PI: u128 = 0x0324_3f6a_8885_a308_d313_198a_2e03_7073;

/// As `src/transform/fft/kernels/roots.rs` has them.
const NEAR_NODES: u64 = 4096;
const FAR_NODES: u64 = 2048;
const ODD_NODES: u64 = 1024;
const REAL_NODES: u64 = 64;
const ODD_FACTORS: [u64; 4] = [3, 5, 7, 9];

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

/// With θ = π·angle/unit for a node's root: θ, θ/2, 3θ/2, θ/4, and θ/4 plus `eighths` of a turn.
fn twiddles(angle: u64, unit: u64, eighths: u64) -> [[f64; 2]; 5] {
    [4 * angle, 2 * angle, 6 * angle, angle, angle + eighths * unit]
        .map(|angle| root(angle, 4 * unit))
}

fn binary_node(node: u64, eighths: u64) -> [[f64; 2]; 5] {
    twiddles((node as u32).reverse_bits().into(), 1 << 32, eighths)
}

/// Node m + t stands for x^L − i^(m·`quarters`)·ω^t, but with t's two ternary digits swapped if m is 9.
fn odd_node(m: u64, quarters: u64, node: u64) -> [[f64; 2]; 5] {
    let Some(depth) = (node / m).checked_ilog2() else { return binary_node(0, 1) };
    let part = (node >> depth) - m;
    let top = m * (m * quarters % 4) + 4 * if m == 9 { part / 3 + part % 3 * 3 } else { part };
    let path: u64 = (0..depth).map(|bit| (node >> bit & 1) << (depth - 1 - bit)).sum();
    twiddles(top + 4 * m * path, (4 * m) << depth, 1)
}

/// Node 1 is x^L − i, and has that one's descendants. Node 0 has no twiddles.
fn real_node(node: u64) -> [[f64; 2]; 5] {
    binary_node(node.checked_ilog2().map_or(0, |depth| node + (1 << depth)), 1)
}

/// For each eight nodes: the five twiddles, each as eight real parts and eight imaginary ones.
fn table(nodes: &[[[f64; 2]; 5]]) -> impl Iterator<Item = f64> {
    nodes.chunks(8).flat_map(|group| (0..80).map(|i| group[i % 8][i / 16][i / 8 % 2]))
}

/// The first powers of each m-th root of unity that is named: the real parts, and the imaginary ones.
fn powers(m: u64, roots: &[u64], len: u64) -> impl Iterator<Item = f64> {
    let row =
        move |s| (0..2 * len).map(move |i| root(2 * (s * (i % len) % m), m)[(i / len) as usize]);
    roots.iter().copied().flat_map(row)
}

pub fn bytes() -> Vec<u8> {
    let near = (0..NEAR_NODES).map(|node| binary_node(node, 1));
    let far = (0..FAR_NODES).map(|node| binary_node(node * NEAR_NODES, 0));
    let odd = [0, 1].into_iter().flat_map(|quarters| {
        let tree = move |m| (0..ODD_NODES).map(move |node| odd_node(m, quarters, node));
        ODD_FACTORS.into_iter().flat_map(tree)
    });
    let nodes: Vec<_> = near.chain(far).chain(odd).chain((0..REAL_NODES).map(real_node)).collect();
    let twists = ODD_FACTORS.iter().flat_map(|&m| powers(m, &[0, 1, 2, 3, 4, 5, 6, 7, 8], 16));
    let twenty_fifths = powers(25, &[0, 1, 2, 3, 4], 32);
    table(&nodes).chain(twists).chain(twenty_fifths).flat_map(f64::to_le_bytes).collect()
}
