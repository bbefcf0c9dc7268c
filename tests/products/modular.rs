//! Low products, division and powers, by every method at every size that it takes.

use crate::harness::{JUNK, aligned, assert_same_limbs};
use crate::oracle::{integer, limbs, product};
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{Cpu, Isa, ModularTuning, Multiplier, Power, PowerMethod, reciprocal};
use rug::Integer;

/// Each CPU's own thresholds, then each method as early as it can be.
fn multipliers(changes: &[fn(&mut ModularTuning)]) -> Vec<Multiplier> {
    let variants = |cpu| {
        changes.iter().map(move |change| {
            let mut multiplier = Multiplier::new(cpu);
            change(&mut multiplier.params.mul.modular);
            multiplier
        })
    };
    Cpu::available().flat_map(|cpu| variants(cpu).chain([Multiplier::new(cpu)])).collect()
}

fn patterns(n: usize) -> [Vec<u64>; 4] {
    [ones(n), random(n, n as u64), runs(n, n as u64), runs(n, !(n as u64))]
}

#[test]
fn low_products() {
    let multipliers = multipliers(&[
        |t| (t.low_vector, t.low_split) = (0, usize::MAX),
        |t| (t.low_split, t.low_whole) = (0, usize::MAX),
        |t| t.low_whole = 0,
    ]);
    for n in (1..80).chain([200, 239, 240, 241, 408, 409, 410, 1500]) {
        for (a, b) in patterns(n).iter().zip(&patterns(n + 1)) {
            let expected = product(a, &b[..n]);
            for multiplier in &multipliers {
                let (mut r, needs) = (vec![JUNK; n], multiplier.low_needs(n));
                aligned(needs.least, |scratch| multiplier.mul_low(&mut r, a, &b[..n], scratch));
                assert_same_limbs(&r, &expected[..n], (multiplier.cpu, n));
            }
        }
    }
}

/// Quotients and remainders at the ends of their ranges are where estimates fail.
#[test]
fn quotients_exact_and_rough() {
    let multipliers = multipliers(&[|t| t.division = 0, |t| t.division = usize::MAX]);
    let shapes = (2..35)
        .chain([49, 50, 51, 98, 99, 400])
        .flat_map(|dn| [0, 1, 2, 3, dn - 1, dn, 3 * dn].map(|qn| (qn, dn)));
    for (qn, dn) in shapes {
        for mut d in patterns(dn).into_iter().chain([vec![0; dn]]) {
            d[dn - 1] |= 1 << 63;
            let divisor = integer(&d);
            let remainders = [Integer::new(), divisor.clone() - 1, divisor.clone() >> 1];
            for (q, remainder) in
                patterns(qn).iter().flat_map(|q| remainders.iter().map(move |r| (q, r)))
            {
                let lifted = integer(q) + (Integer::from(1) << (64 * qn));
                let fits = |q: &Integer| {
                    (q.clone() * &divisor + remainder).significant_digits::<u64>() <= qn + dn
                };
                for quotient in [integer(q), lifted].into_iter().filter(fits) {
                    let dividend = limbs(&(quotient.clone() * &divisor + remainder), qn + dn);
                    multipliers.iter().for_each(|multiplier| {
                        check_division(multiplier, &dividend, &d, &quotient, remainder)
                    });
                }
            }
        }
    }
}

fn check_division(
    multiplier: &Multiplier,
    dividend: &[u64],
    d: &[u64],
    quotient: &Integer,
    remainder: &Integer,
) {
    let qn = dividend.len() - d.len();
    for is_rough in [false, true] {
        let (mut q, mut n) = (vec![JUNK; qn], dividend.to_vec());
        let divide = if is_rough { Multiplier::divide_roughly } else { Multiplier::divide };
        let top = aligned(multiplier.division_needs(qn, d.len()).least, |scratch| {
            divide(multiplier, &mut q, &mut n, d, reciprocal(d), scratch)
        });
        q.push(top.into());
        let excess = integer(&q) - quotient;
        assert!(
            excess == 0 || is_rough && excess == 1,
            "{dividend:x?} by {d:x?}: {excess} too high"
        );
        assert!(is_rough || integer(&n[..d.len()]) == *remainder, "{dividend:x?} by {d:x?}");
    }
}

#[test]
fn reciprocals() {
    for mut d in (0..3000).map(|seed| if seed % 2 == 0 { runs(2, seed) } else { random(2, seed) }) {
        d[1] |= 1 << 63;
        assert_eq!(reciprocal(&d), limbs(&(integer(&ones(3)) / integer(&d)), 2)[0], "{d:x?}");
    }
}

fn power_multipliers() -> Vec<Multiplier> {
    multipliers(&[
        |t| (t.power_vector, t.power_products, t.power_stored) = (0, usize::MAX, usize::MAX),
        |t| {
            (t.power_vector, t.power_products, t.power_stored) =
                (usize::MAX, usize::MAX, usize::MAX)
        },
        |t| (t.power_products, t.power_stored) = (0, usize::MAX),
        |t| t.power_stored = 0,
    ])
}

fn check_power(
    multipliers: &[Multiplier],
    base: &[u64],
    exponent: &[u64],
    m: &[u64],
) -> Vec<PowerMethod> {
    let expected = limbs(&integer(base).pow_mod(&integer(exponent), &integer(m)).unwrap(), m.len());
    let power = Power::new(base, exponent, m).unwrap();
    let check = |multiplier: &Multiplier| {
        let (mut r, method) = (vec![JUNK; m.len()], multiplier.power_method(&power));
        aligned(multiplier.power_needs(&power).least, |scratch| {
            multiplier.power(&mut r, &power, scratch)
        });
        assert_same_limbs(&r, &expected, (multiplier.cpu, method, base, exponent, m));
        method
    };
    multipliers.iter().map(check).collect()
}

#[test]
fn powers_modulo_every_small_length() {
    let (multipliers, mut methods) = (power_multipliers(), Vec::new());
    for n in (1..36).chain([64, 65, 130]) {
        for (i, mut m) in patterns(n).into_iter().enumerate() {
            m[0] |= 1;
            let minus_one = limbs(&(integer(&m) - 1), n);
            let exponent =
                if i % 2 == 0 { random(1 + 8 / n, 7) } else { runs(1 + 8 / n, n as u64) };
            for base in [&[2][..], &[], &minus_one, &m, &random(3 * n, 8), &runs(n, 9)] {
                methods.extend(check_power(&multipliers, base, &exponent, &m));
            }
        }
    }
    assert!(
        [PowerMethod::Tiny, PowerMethod::Rows, PowerMethod::Products, PowerMethod::Stored]
            .iter()
            .all(|kind| methods.contains(kind))
    );
    assert_eq!(
        methods.contains(&PowerMethod::Digits),
        Cpu::available().any(|cpu| cpu.isa() != Isa::Portable)
    );
}

/// A modulus just short of a block, or of a pair of digits, leaves residues the least room.
#[test]
fn powers_with_the_fewest_spare_bits() {
    let multipliers = power_multipliers();
    let narrow = (8..40).step_by(4).chain([60, 64, 68, 316, 320, 324]).map(|digits| (48, digits));
    let wide = (6usize..34).step_by(2).chain([1016, 1018]).map(|digits| (52, digits));
    for (width, digits) in narrow.chain(wide) {
        for (spare, small) in [(5, 2), (6, 2), (7, 3), (8, 4), (26, 2048), (26, 2049)] {
            let bits = width * digits - spare;
            let m = (Integer::from(1) << bits) - 1u8;
            let [m, base] = [m.clone(), m - 2].map(|x| limbs(&x, bits.div_ceil(64)));
            let exponent = [if digits < 100 { !0 } else { 0x1_0003 }];
            check_power(&multipliers, &base, &exponent, &m);
            check_power(&multipliers, &[small], &exponent, &m);
        }
    }
}

/// The first square is of base·R, so the base can be chosen to give it any digits.
#[test]
fn powers_whose_signed_digits_are_the_worst() {
    let multipliers = power_multipliers();
    for vectors in [2, 15, 16, 17, 29, 31, 33, 80] {
        let n = 3 * vectors;
        for digit in [(1 << 47) - 1, 1 << 47, 1 << 23, 1 << 24] {
            let mut m = repeated(n, 48, &[digit]);
            let x = integer(&m[..n - 1]);
            (m[0], m[n - 1]) = (m[0] | 1, 1 << 57);
            let (modulus, radix) = (integer(&m), Integer::from(1) << (64 * n));
            let base = x * radix.invert(&modulus).unwrap() % &modulus;
            for exponent in [2, 0x1_0003] {
                check_power(&multipliers, &limbs(&base, n), &[exponent], &m);
            }
        }
    }
}

#[test]
fn powers_with_every_window_and_zero_top_limbs() {
    let (multipliers, m) = (power_multipliers(), [0x1234_5679, 5, 6, 7, 8, 0, 0]);
    for exponent in
        (0..20).map(|e| vec![e, 0]).chain([2, 5, 12, 30, 80, 200].map(|len| random(len, 10)))
    {
        check_power(&multipliers, &[3, 4, 0], &exponent, &m);
        check_power(&multipliers[..1], &[3, 4, 0], &exponent, &[1]);
    }
    assert!(Power::new(&[3], &[5], &[6, 1]).is_none());
}
