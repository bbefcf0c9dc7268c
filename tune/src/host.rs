//! The crossovers with the host's GMP, which keeps the calls below them.

use crate::bench::{Bench, Job, Operation};
use crate::{choose, grid};
use fastmpn::internals::{Context, Shape};

/// The host's GMP.
pub trait Host {
    /// r = a·b; a square if the two are the same slice.
    fn multiply(&self, r: &mut [u64], a: &[u64], b: &[u64]);
    /// q = n/d, and r = the remainder. The top limb of `d` is not zero.
    fn divide(&self, q: &mut [u64], r: &mut [u64], n: &[u64], d: &[u64]);
}

/// Divisions stand for the other operations.
pub fn tune_host(context: &mut Context, host: &'static dyn Host, mut bench: Bench) {
    let sizes = grid(2, 4000, 1.1);
    let mut crossover = |what, pair: &dyn Fn(usize) -> [Job; 2]| {
        let jobs: Vec<_> = sizes.iter().flat_map(|&n| pair(n)).collect();
        choose::threshold(&sizes, &bench.measure(what, 1.0 / 3.0, &jobs))
    };
    let [mul, sqr] = [false, true].map(|square| {
        crossover("products against GMP", &|n| {
            let shape = Shape { an: n, bn: n, square };
            [Job::HostProduct(host, shape), Job::Product(context.clone(), shape)]
        })
    });
    let operations = crossover("divisions against GMP", &|n| {
        [
            Job::HostDivision(host, n),
            Job::Operation(context.clone(), Operation::Division, Shape::product(n, n)),
        ]
    });
    let params = &mut context.params;
    (params.mul.host, params.sqr.host, params.mul.host_operations) = (mul, sqr, operations);
}
