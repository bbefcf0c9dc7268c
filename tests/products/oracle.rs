//! Real GMP, through rug, and the proof that it is not this library.

use rug::{Integer, integer::Order};
use std::process::Command;

pub fn integer(limbs: &[u64]) -> Integer {
    Integer::from_digits(limbs, Order::Lsf)
}

pub fn limbs(x: &Integer, len: usize) -> Vec<u64> {
    let mut limbs = vec![0; len];
    x.write_digits(&mut limbs, Order::Lsf);
    limbs
}

/// With no zero top limb.
pub fn digits(x: &Integer) -> Vec<u64> {
    limbs(x, x.significant_digits::<u64>())
}

pub fn product(a: &[u64], b: &[u64]) -> Vec<u64> {
    limbs(&(integer(a) * integer(b)), a.len() + b.len())
}

#[test]
fn multiplies_all_ones() {
    for n in [1, 20, 3000] {
        let expected = [vec![1], vec![0; n - 1], vec![!1], vec![!0; n - 1]].concat();
        assert_eq!(product(&vec![!0; n], &vec![!0; n]), expected);
    }
}

/// If GMP's symbols ever resolved to ours, its products would show in our statistics.
#[test]
fn is_not_this_library() {
    let statistics_of = |test: &str| {
        let mut this_binary = Command::new(std::env::current_exe().unwrap());
        let output =
            this_binary.args(["--exact", test]).env("FASTMPN_STATS", "1").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
        String::from_utf8(output.stderr).unwrap()
    };
    let (theirs, ours) =
        (statistics_of("oracle::multiplies_all_ones"), statistics_of("api::agrees_with_gmp"));
    assert!(theirs.contains("no call arrived") && !theirs.contains("mpn_mul"), "{theirs}");
    assert!(ours.contains("mpn_mul"), "{ours}");
}
