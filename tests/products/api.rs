//! The public Rust interface.

use crate::harness::JUNK;
use crate::{oracle, patterns::random};
use fastmpn::Error;

#[test]
fn agrees_with_gmp() {
    let lengths = [0, 1, 2, 7, 16, 17, 100, 1500];
    for an in lengths {
        let a = random(an, 1);
        for bn in lengths {
            let (b, mut r) = (random(bn, 2), vec![JUNK; an + bn]);
            fastmpn::mul(&mut r, &a, &b);
            assert_eq!(r, oracle::product(&a, &b), "{an} by {bn}");
        }
        let mut r = vec![JUNK; 2 * an];
        fastmpn::sqr(&mut r, &a);
        assert_eq!(r, oracle::product(&a, &a), "{an} squared");
    }
}

#[test]
fn a_result_of_the_wrong_length_is_refused_untouched() {
    let mut r = [JUNK; 4];
    assert_eq!(
        fastmpn::try_mul(&mut r, &[1, 2], &[3]),
        Err(Error::ResultLength { expected: 3, found: 4 })
    );
    assert_eq!(
        fastmpn::try_sqr(&mut r, &[1, 2, 3]),
        Err(Error::ResultLength { expected: 6, found: 4 })
    );
    assert_eq!(r, [JUNK; 4]);
}

#[test]
#[should_panic = "fastmpn: the result takes 2 limbs, but its slice has 1"]
fn the_infallible_form_panics_with_the_cause() {
    fastmpn::mul(&mut [0], &[1], &[2]);
}
