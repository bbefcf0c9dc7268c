//! The complex transform's digits, apart from the transform: every width and every place of a row.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, assert_same_limbs, vector_cpus};
use crate::oracle;
use crate::patterns::{ones, random, runs};
use crate::special::residue;
use fastmpn::internals::{Cpu, Dwt, Memory, Special, Wrap};
use rug::Integer;

/// For lengths of under a block to over a batch of them, widths from 8 bits to 22. The steps are
/// odd, which gives each row every place in a byte.
fn dwts(wrap: Wrap, cpu: Cpu) -> impl Iterator<Item = Dwt> {
    [(64, 1), (192, 13), (320, 37), (1152, 397), (4608, 4099)].into_iter().flat_map(
        move |(points, step)| {
            let (least, most) = (16 * points, 44 * points);
            let alike = (least..=most).step_by(128 * (step / 16 + 1));
            let all = (least..=most).step_by(step).chain(alike).chain([least + 1, most - 1]);
            all.map(move |bits| Dwt { wrap, bits, points, isa: cpu.isa() })
        },
    )
}

fn operand(dwt: Dwt, kind: usize) -> Vec<u64> {
    let (len, seed) = (dwt.bits.div_ceil(64), dwt.bits as u64);
    let mut x = match kind % 4 {
        0 => ones(len),
        1 => runs(len, seed),
        2 => return random(1 + dwt.bits * 7 % (len - 1), seed),
        _ => random(len, seed),
    };
    x[len - 1] &= !0 >> (64 * len - dwt.bits);
    x
}

/// From a word's place and its digit.
type Spoil<'a> = dyn Fn(usize, f64) -> f64 + 'a;

/// The greatest bounds for each test of the digits.
const BOUNDS: [f64; 2] = [0.4374, 0.8749];

/// Splits `x`, lets `spoil` at the signal within a bound, and expects `factor` times `x` of the join,
/// unless that is refused. Returns whether it is not.
#[must_use]
fn check(cpu: Cpu, dwt: Dwt, x: &[u64], factor: u64, spoil: Option<(f64, &Spoil)>) -> bool {
    let special = Special { wrap: dwt.wrap, bits: dwt.bits };
    let expected = oracle::limbs(&residue(special, x, &[factor]), special.limbs());
    let side = if dwt.bits.is_multiple_of(3) { Side::Start } else { Side::End };
    let (x, mut sum) = (Guarded::new(x, side), Guarded::new(&vec![JUNK; special.limbs()], side));
    let mut signal = Memory::new(dwt.signal_limbs()).unwrap();
    let carry = dwt.with_steps(cpu, |steps| {
        steps.split(&mut signal, &x);
        let Some((bound, spoil)) = spoil else {
            return Some(steps.join_digits(&mut sum, &mut signal));
        };
        for (i, word) in signal.iter_mut().enumerate() {
            *word = (spoil(i, f64::from_bits(*word)) * dwt.gain() as f64).to_bits();
        }
        steps.join(&mut sum, &mut signal, bound)
    });
    let Some(carry) = carry else { return false };
    special.settle(&mut sum, carry);
    assert_same_limbs(&sum, &expected, (cpu, dwt, factor));
    true
}

#[test]
fn a_number_comes_back_from_its_digits() {
    for cpu in vector_cpus() {
        for (i, dwt) in dwts(Wrap::Fermat, cpu).chain(dwts(Wrap::Mersenne, cpu)).enumerate() {
            assert!(check(cpu, dwt, &operand(dwt, i + i / 64), 1, None));
        }
    }
}

/// Digit j has the weight 2^(k/N), for k = −qj mod N. The bound allows it 9ε, its use included.
#[test]
fn each_weight_is_within_the_error_that_the_bound_assumes() {
    const DIGIT: u32 = 77;
    const POINT: usize = 128;
    let fixed = |x: f64| Integer::from_f64(x * (POINT as f64).exp2()).unwrap();
    for cpu in vector_cpus() {
        let mut exact = Vec::new();
        for dwt in dwts(Wrap::Fermat, cpu).filter(|dwt| dwt.uniform_bits().is_none()).step_by(5) {
            let (n, q) = (dwt.digits(), dwt.bits);
            if exact.len() != n {
                let root = (Integer::from(2) << (POINT * n)).root(n as u32);
                let next = |x: &Integer| Some(Integer::from(x * &root) >> POINT);
                exact = std::iter::successors(Some(fixed(DIGIT.into())), next).take(n).collect();
            }
            let mut x = Integer::new();
            for (j, bit) in (0..n).flat_map(|j| (0..7).map(move |bit| (j, bit))) {
                x.set_bit((q * j).div_ceil(n) as u32 + bit, DIGIT >> bit & 1 == 1);
            }
            let mut signal = Memory::new(dwt.signal_limbs()).unwrap();
            dwt.with_steps(cpu, |steps| {
                steps.split(&mut signal, &oracle::limbs(&x, q.div_ceil(64)))
            });
            let mut exponents: Vec<_> = (0..n).map(|j| (n - q * j % n) % n).collect();
            // Positive doubles have the order of their bits.
            exponents.sort_unstable();
            signal.sort_unstable();
            for (&k, &found) in exponents.iter().zip(signal.iter()) {
                let error = (fixed(f64::from_bits(found)) - &exact[k]).abs();
                assert!(error << 53 <= Integer::from(&exact[k] * 9), "{dwt:?}: 2^({k}/N)");
            }
        }
    }
}

#[test]
fn the_greatest_digits_and_errors_that_the_bound_allows_are_rounded_away() {
    let signs = random(1009, 1);
    for cpu in vector_cpus() {
        for (i, dwt) in dwts(Wrap::Fermat, cpu).enumerate() {
            let error = |j: usize, size: f64| if signs[j % 1009] & 1 == 1 { size } else { -size };
            let (x, is_weighted) = (operand(dwt, 1 + i % 2 * 2), dwt.uniform_bits().is_none());
            let bound = BOUNDS[i / 2 % 2];
            let (most, bits) = match is_weighted {
                true => (0.0312, 42.0),
                false if bound < 0.5 => (0.4999, 50.999),
                false => (0.1249, 48.999),
            };
            assert!(
                check(cpu, dwt, &x, 1, Some((bound, &|j, digit| digit + error(j, most)))),
                "{dwt:?}"
            );
            // A weighted digit is under 2^46, and 16 times that is summed as one without weights is.
            // So near the bound, the weights' own errors would have it refused.
            let size = dwt.bits as f64 / dwt.digits() as f64;
            let factor = (bits - size).exp2() as u64;
            assert!(
                check(cpu, dwt, &x, factor, Some((bound, &|_, x| x * factor as f64))),
                "{dwt:?}"
            );
        }
    }
}

/// A bound past 7/8 has digits of one width summed in sixteenths.
#[test]
fn the_greatest_digits_of_the_greatest_bound_fit_their_sums() {
    for (cpu, points) in vector_cpus().flat_map(|cpu| (6..17).map(move |log| (cpu, 5 << log))) {
        let dwt = Dwt { wrap: Wrap::Fermat, bits: 32 * points, points, isa: cpu.isa() };
        let bound = dwt.greatest_error() * 0.9999;
        let factor = (bound / dwt.error_bound([1.0; 2])) as u64 >> 15;
        let scaled: &Spoil = &|_, x| x * factor as f64;
        for x in [operand(dwt, 1), operand(dwt, 3)] {
            assert!(check(cpu, dwt, &x, factor, Some((bound, scaled))), "{dwt:?}");
        }
        assert_eq!(bound > 0.875, dwt.error_factor() >= 12_400);
    }
}

#[test]
fn a_digit_with_any_error_that_the_bound_allows_is_right_or_refused() {
    for cpu in vector_cpus() {
        for (i, dwt) in dwts(Wrap::Fermat, cpu).enumerate() {
            // The first digits of the rows have the least weights.
            let place = [0, dwt.bits * 31][i % 2] % dwt.digits();
            let errors = [0.1, -0.3, 0.4374, -0.4374, 0.51, -0.5, -0.76, 0.8749, -0.8749];
            for (error, bound) in errors.into_iter().flat_map(|it| BOUNDS.map(|bound| (it, bound)))
            {
                if f64::abs(error) > bound {
                    continue;
                }
                let spoil = |j, digit| if j == place { digit + error } else { digit };
                let is_joined = check(cpu, dwt, &operand(dwt, 3), 1, Some((bound, &spoil)));
                match dwt.uniform_bits() {
                    Some(_) => assert_eq!(is_joined, bound < 0.5 || f64::abs(error) < 0.125),
                    None => assert!(!is_joined || f64::abs(error) < 0.125, "{dwt:?}: {error}"),
                }
            }
        }
    }
}
