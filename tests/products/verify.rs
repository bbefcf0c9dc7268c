//! The residues that `FASTMPN_VERIFY` compares.

use crate::harness::cpus;
use crate::oracle::integer;
use crate::patterns::{ones, random};
use fastmpn::internals::{Verifier, Workers};
use rug::{Integer, integer::IsPrime};

/// The primes differ from run to run, as they must; a failure names its own.
#[test]
fn residues_modulo_a_fresh_prime_agree_with_gmp() {
    let verifiers = [(); 20].map(|()| Verifier::random());
    assert_ne!(verifiers[0].prime(), verifiers[1].prime());
    // A row has 16 limbs, a block 992, and a thread's part 196,608.
    let lens = [0, 1, 15, 16, 17, 991, 992, 993, 1008, 1999, 49_152, 196_608, 400_001];
    for (verifier, len) in verifiers.into_iter().zip(lens.into_iter().cycle()) {
        let p = verifier.prime();
        assert_ne!(Integer::from(p).is_probably_prime(40), IsPrime::No);
        for (cpu, limbs) in cpus().flat_map(|cpu| [(cpu, ones(len)), (cpu, random(len, 1))]) {
            assert_eq!(
                verifier.residue(Workers { cpu, threads: 2 }, &limbs),
                integer(&limbs) % p,
                "{cpu:?}, {len} limbs modulo {p}"
            );
        }
    }
}
