//! The safe functions for the operations that are built on products, as a user calls them.

use crate::harness::JUNK;
use crate::oracle::{digits, integer};
use crate::properties::{number, seeded};
use crate::radix::gmps_digits;
use fastmpn::{Error, internals::Alphabet};
use proptest::prelude::*;
use rug::Integer;

/// Slices may have zero top limbs, and may be empty.
fn padded(bits: u32) -> impl Strategy<Value = Vec<u64>> {
    let short = proptest::collection::vec(prop_oneof![0..4u64, any::<u64>()], 0..3);
    (prop_oneof![4 => number(bits).prop_map(|x| x.limbs()), 1 => short], 0..3usize)
        .prop_map(|(x, zeros)| [x, vec![0; zeros]].concat())
}

fn nonzero(bits: u32) -> impl Strategy<Value = Vec<u64>> {
    padded(bits).prop_filter("zero", |x| x.iter().any(|&limb| limb != 0))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn quotients(n in padded(12), d in nonzero(11)) {
        let (quotient, remainder) = integer(&n).div_rem(integer(&d));
        let [mut q, mut alone, mut exact] = [(); 3].map(|()| vec![JUNK; n.len()]);
        let mut r = vec![JUNK; d.len()];
        fastmpn::div_rem(&mut q, &mut r, &n, &d)?;
        fastmpn::div(&mut alone, &n, &d)?;
        fastmpn::div_exact(&mut exact, &digits(&(integer(&n) - &remainder)), &d)?;
        prop_assert!(integer(&q) == quotient && integer(&r) == remainder && alone == q && exact == q);
    }

    #[test]
    fn roots(a in padded(12)) {
        let (root, remainder) = integer(&a).sqrt_rem(Integer::new());
        let [mut s, mut alone, mut r] = [0, 0, 1].map(|more| vec![JUNK; a.len().div_ceil(2) + more]);
        fastmpn::sqrt_rem(&mut s, &mut r, &a)?;
        prop_assert_eq!(fastmpn::sqrt(&mut alone, &a)?, remainder == 0);
        prop_assert!(integer(&s) == root && integer(&r) == remainder && alone == s);
    }

    #[test]
    fn gcds(a in padded(10), b in nonzero(10)) {
        let (gcd, cofactor, _) = integer(&a).extended_gcd(integer(&b), Integer::new());
        let [mut alone, mut g, mut s, mut r] = [(); 4].map(|()| vec![JUNK; b.len()]);
        fastmpn::gcd(&mut alone, &a, &b)?;
        let sign = if fastmpn::extended_gcd(&mut g, &mut s, &a, &b)? { -1 } else { 1 };
        prop_assert!(integer(&g) == gcd && integer(&s) * sign == cofactor && alone == g);
        let inverse = fastmpn::invert(&mut r, &a, &b)?.then(|| integer(&r));
        prop_assert_eq!(inverse, integer(&a).invert(&integer(&b)).ok());
        let odd = integer(&b) | 1;
        prop_assert_eq!(fastmpn::jacobi(&a, &digits(&odd))?, integer(&a).jacobi(&odd));
    }

    #[test]
    fn powers(base in padded(8), exponent in padded(3), m in nonzero(7), twos in prop_oneof![0..2u32, 0..200u32]) {
        let m = integer(&m) << twos;
        let mut r = vec![JUNK; digits(&m).len() + base.len() % 2];
        fastmpn::powm(&mut r, &base, &exponent, &digits(&m))?;
        prop_assert_eq!(integer(&r), integer(&base).pow_mod(&integer(&exponent), &m).unwrap());
    }

    #[test]
    fn text(x in padded(12), base in prop_oneof![Just(10), 2..=36u32]) {
        let text = fastmpn::to_radix(&x, base)?;
        prop_assert!(text.as_bytes() == gmps_digits(&digits(&integer(&x)), base as usize, Alphabet::Lower));
        let capitals = format!("00{}", text.to_uppercase());
        prop_assert!(fastmpn::from_radix(&capitals, base)? == digits(&integer(&x)));
    }
}

#[test]
fn zeros_and_ones() {
    let mut r = [JUNK; 2];
    assert_eq!((fastmpn::gcd(&mut r, &[0], &[]), r), (Ok(()), [0, 0]));
    assert_eq!((fastmpn::gcd(&mut r, &[], &[3, 4]), r), (Ok(()), [3, 4]));
    assert_eq!((fastmpn::powm(&mut r, &[], &[], &[6]), r), (Ok(()), [1, 0]));
    assert_eq!((fastmpn::powm(&mut r, &[5], &[], &[1]), r), (Ok(()), [0, 0]));
    assert_eq!(
        [0, 1, 20].map(|n| fastmpn::factorial(n).unwrap()),
        [[1], [1], [2_432_902_008_176_640_000]]
    );
    assert_eq!(fastmpn::to_radix(&[61 * 62 + 10], 62).unwrap(), "zA");
}

#[test]
fn errors_name_their_cause_and_leave_the_results() {
    let (mut x, mut y) = ([JUNK], [JUNK]);
    let short = |expected| Err(Error::ResultLength { expected, found: 1 });
    assert_eq!(fastmpn::div_rem(&mut x, &mut y, &[1], &[0]), Err(Error::DivisionByZero));
    assert_eq!(fastmpn::powm(&mut x, &[1], &[1], &[]), Err(Error::DivisionByZero));
    assert_eq!(fastmpn::invert(&mut x, &[1], &[]), Err(Error::DivisionByZero));
    assert_eq!(fastmpn::div(&mut x, &[1, 2, 3], &[4]), short(3));
    assert_eq!(fastmpn::div_rem(&mut x, &mut y, &[1, 2], &[3, 4]), short(2));
    assert_eq!(fastmpn::sqrt_rem(&mut x, &mut y, &[5]), short(2));
    assert_eq!(fastmpn::gcd(&mut x, &[1, 2, 3], &[4, 5]), short(2));
    assert_eq!(fastmpn::invert(&mut x, &[6], &[9]), Ok(false));
    assert_eq!([x, y], [[JUNK]; 2]);
    assert_eq!(fastmpn::jacobi(&[3], &[4]), Err(Error::EvenDenominator));
    assert_eq!(fastmpn::to_radix(&[1], 63), Err(Error::Base { base: 63 }));
    assert_eq!(fastmpn::from_radix("1", 1), Err(Error::Base { base: 1 }));
    for (text, position) in [("", 0), ("-1", 0), ("12 3", 2), ("123a", 3), ("1²", 1)] {
        assert_eq!(fastmpn::from_radix(text, 10), Err(Error::Digit { position }));
    }
    assert!(matches!(fastmpn::factorial(u64::MAX), Err(Error::TooLong { .. })));
}
