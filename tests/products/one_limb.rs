//! A long number by one limb.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{assorted, random, runs};
use fastmpn::internals::{
    Cpu, divide_by_limb, divide_exactly_by_limb, fraction_by_limb, hensel_remainder,
    remainder_by_limb,
};
use rug::{Integer, ops::RemRounding};

/// Of every length, odd and even, and on both sides of the greatest whose sums have two limbs, or whose
/// weights have two parts.
fn divisors(seed: u64) -> Vec<u64> {
    let narrow = u64::MAX / 6;
    let some = [
        random(1, seed)[0],
        runs(1, seed)[0],
        random(1, !seed)[0] >> (seed % 64),
        3 << (seed % 63),
    ];
    [1, 2, 3, 10, 1 << 63, !0, !1, narrow - 2, narrow - 1, narrow, (1 << 52) - 1, 1 << 52]
        .into_iter()
        .chain(some.map(|d| d.max(1)))
        .collect()
}

fn cases() -> impl Iterator<Item = (Cpu, Guarded, u64)> {
    let numbers =
        (1..140).chain([223, 224, 255, 256, 1001, 30_000]).flat_map(|n| assorted(n, n as u64));
    numbers.zip(0..).flat_map(|(x, seed)| {
        divisors(seed).into_iter().zip(seed as usize..).map(move |(d, turn)| {
            (
                cpus().nth(turn % cpus().count()).unwrap(),
                Guarded::new(&x, [Side::Start, Side::End][seed as usize % 2]),
                d,
            )
        })
    })
}

#[test]
fn quotients_and_remainders() {
    for (cpu, x, d) in cases() {
        let (quotient, remainder) = integer(&x).div_rem(d.into());
        let (mut apart, mut in_place) = (vec![JUNK; x.len()], x.to_vec());
        let found = [
            remainder_by_limb(cpu, &x, d),
            divide_by_limb(cpu, &mut apart, Some(&x), d),
            divide_by_limb(cpu, &mut in_place, None, d),
        ];
        assert_eq!(
            found.map(Integer::from),
            [(); 3].map(|()| remainder.clone()),
            "{:x?} by {d}",
            &*x
        );
        assert!(apart == in_place && integer(&apart) == quotient, "{:x?} by {d}", &*x);

        let (mut fraction, expected) = ([JUNK; 3], (remainder << 192u32).div_rem(d.into()));
        let left = fraction_by_limb(&mut fraction, found[0], d);
        assert_eq!((integer(&fraction), left.into()), expected);
    }
    let cpu = cpus().next().unwrap();
    assert_eq!((remainder_by_limb(cpu, &[], 7), divide_by_limb(cpu, &mut [], None, 7)), (0, 0));
}

/// GMP's interpolation divides negative numbers, in two's complement, so a quotient is one modulo B^n.
#[test]
fn exact_quotients_and_those_modulo_a_power_of_two() {
    for (cpu, x, d) in cases() {
        let (n, twos, modulus) = (x.len(), d.trailing_zeros(), Integer::from(1) << (64 * x.len()));
        let inverse = Integer::from(d >> twos).invert(&modulus).unwrap();
        for x in [integer(&x), integer(&x) / d * d] {
            let (mut apart, mut in_place) = (vec![JUNK; n], limbs(&x, n));
            divide_exactly_by_limb(cpu, &mut apart, Some(&in_place), d);
            divide_exactly_by_limb(cpu, &mut in_place, None, d);
            assert!(
                apart == in_place && integer(&apart) == (x >> twos) * &inverse % &modulus,
                "{n} limbs by {d}"
            );
        }
    }
}

#[test]
fn hensels_remainders() {
    for (cpu, x, d) in cases().map(|(cpu, x, d)| (cpu, x, d | 1)) {
        for c in [0, d - 1, !0] {
            let r = hensel_remainder(cpu, &x, d, c);
            let multiple = (Integer::from(r) << (64 * x.len())) + integer(&x) - c;
            assert!(
                multiple.rem_euc(d) == 0 && (r < d || r == d && c >= d),
                "{:x?} by {d}, with {c}",
                &*x
            );
        }
    }
}
