//! This library beside GMP. `cargo bench -- sqr/1000` picks some; `FASTMPN_*` variables apply.

#![allow(missing_docs, reason = "criterion's macros make public items")]

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use gmp_mpfr_sys::gmp;
use rand::{Rng, SeedableRng, rngs::SmallRng};
use std::hint::black_box;
use std::time::Duration;

const SIZES: [usize; 10] = [4, 12, 30, 100, 300, 1000, 3000, 10_000, 100_000, 1_000_000];
const UNBALANCED: [(usize, usize); 5] =
    [(200, 10), (5000, 50), (20_000, 2000), (500_000, 4), (500_000, 5000)];

fn gmp_mul(r: &mut [u64], a: &[u64], b: &[u64]) {
    assert!(r.len() == a.len() + b.len() && a.len() >= b.len() && !b.is_empty());
    // SAFETY: GMP's contracts, just checked.
    unsafe {
        if std::ptr::eq(a, b) {
            gmp::mpn_sqr(r.as_mut_ptr(), a.as_ptr(), a.len() as _);
        } else {
            gmp::mpn_mul(r.as_mut_ptr(), a.as_ptr(), a.len() as _, b.as_ptr(), b.len() as _);
        }
    }
}

/// A second length of 0 stands for the square.
fn compare(criterion: &mut Criterion, name: &str, shapes: &[(usize, usize)]) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    let mut rng = SmallRng::seed_from_u64(1);
    for &(an, bn) in shapes {
        let [a, b] = [an, bn].map(|len| (0..len).map(|_| rng.random()).collect::<Vec<u64>>());
        let b = if bn == 0 { &a } else { &b };
        let (mut r, shape) = (vec![0; an + b.len()], format!("{an}x{}", b.len()));
        group.bench_function(BenchmarkId::new(&shape, "fastmpn"), |bencher| {
            bencher.iter(|| fastmpn::mul(black_box(&mut r), black_box(&a), black_box(b)));
        });
        group.bench_function(BenchmarkId::new(&shape, "gmp"), |bencher| {
            bencher.iter(|| gmp_mul(black_box(&mut r), black_box(&a), black_box(b)));
        });
    }
}

fn products(criterion: &mut Criterion) {
    compare(criterion, "mul", &SIZES.map(|n| (n, n)));
    compare(criterion, "sqr", &SIZES.map(|n| (n, 0)));
    compare(criterion, "unbalanced", &UNBALANCED);
}

criterion_group!(benches, products);
criterion_main!(benches);
