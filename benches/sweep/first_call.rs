//! A process that forms one product, and so pays for every table and page.

use crate::Outcome;
use crate::contender::{Contender, built_library};
use crate::timing::random_limbs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Prints the seconds that the call takes, by the library if there is one, and otherwise by GMP.
pub fn one_product(limbs: usize, library: Option<&Path>) -> Outcome {
    let contender = library.map_or(Ok(Contender::GMP), Contender::load)?;
    let (operands, mut product) = (random_limbs(2 * limbs), random_limbs(2 * limbs));
    let ((a, b), start) = (operands.split_at(limbs), Instant::now());
    contender.multiply(&mut product, a, Some(b));
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}

fn seconds(limbs: usize, library: Option<&Path>) -> Outcome<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(["one-product", &limbs.to_string()]).args(library).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

pub fn run(sizes: &[usize]) -> Outcome {
    let library = built_library()?;
    println!("{:>9} {:>12} {:>12} {:>9}", "limbs", "GMP µs", "fastmpn µs", "speed-up");
    for &limbs in sizes {
        // The median, since a process has only the one try.
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..if limbs < 1_000_000 { 15 } else { 3 } {
            times[0].push(seconds(limbs, None)?);
            times[1].push(seconds(limbs, Some(&library))?);
        }
        let [theirs, ours] = times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            1e6 * times[times.len() / 2]
        });
        println!("{limbs:>9} {theirs:>12.0} {ours:>12.0} {:>9.2}", theirs / ours);
    }
    Ok(())
}
