//! `libfastmpn.so` at every size: `cargo bench --bench sweep -- JOB`, after `make build`.

mod contender;
mod first_call;
mod plot;
mod smoothness;
mod timing;

use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    job: Job,
    /// Cargo passes this.
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Job {
    /// Draws the speed-up over GMP, with a line for each instruction set.
    Plot {
        picture: PathBuf,
        /// What the legend calls this CPU.
        #[arg(long)]
        cpu: String,
        #[command(flatten)]
        sizes: Sizes,
    },
    /// Looks for steps in the time, and for engines that beat the one chosen.
    Smoothness {
        #[arg(long)]
        square: bool,
        #[command(flatten)]
        sizes: Sizes,
    },
    /// Times a process's first product beside GMP's.
    FirstCall {
        #[command(flatten)]
        sizes: Sizes,
    },
    /// One process of `first-call`.
    #[command(hide = true)]
    OneProduct { limbs: usize, library: Option<PathBuf> },
}

#[derive(Args)]
struct Sizes {
    #[arg(long, default_value_t = 1)]
    from: usize,
    #[arg(long, default_value_t = 10_000_000)]
    to: usize,
}

impl Sizes {
    fn in_steps_of(&self, percent: usize) -> Vec<usize> {
        let next = |&limbs: &usize| Some(limbs + (limbs * percent / 100).max(1));
        let below = std::iter::successors(Some(self.from.max(1)), next);
        below.take_while(|&limbs| limbs < self.to).chain([self.to.max(1)]).collect()
    }
}

fn main() -> Outcome {
    match Arguments::parse().job {
        Job::Plot { picture, cpu, sizes } => plot::run(&picture, &cpu, &sizes.in_steps_of(15)),
        Job::Smoothness { square, sizes } => smoothness::run(square, &sizes.in_steps_of(3)),
        Job::FirstCall { sizes } => first_call::run(&sizes.in_steps_of(100)),
        Job::OneProduct { limbs, library } => first_call::one_product(limbs, library.as_deref()),
    }
}
