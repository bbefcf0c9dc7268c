//! Between limbs and digits, in every base.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, assert_same_limbs, in_both_sizes, tuned};
use crate::oracle::{digits, integer, limbs};
use crate::patterns::{assorted, random};
use fastmpn::internals::{Alphabet, Base, Context, ParsePlan, PrintPlan};
use gmp_mpfr_sys::gmp;
use rug::{Integer, ops::Pow};

pub fn gmps_digits(x: &[u64], base: usize, alphabet: Alphabet) -> Vec<u8> {
    let (mut text, mut copy) = (vec![0u8; 64 * x.len() + 2], [x, &[0]].concat());
    // SAFETY: the text has a byte for each bit, and two more.
    let len = unsafe {
        if alphabet == Alphabet::Values {
            gmp::mpn_get_str(text.as_mut_ptr(), base as i32, copy.as_mut_ptr(), x.len() as i64)
        } else {
            let sign = if alphabet == Alphabet::Upper && base <= 36 { -1 } else { 1 };
            libc::strlen(gmp::mpz_get_str(
                text.as_mut_ptr().cast(),
                sign * base as i32,
                integer(x).as_raw(),
            ))
        }
    };
    text[..len].to_vec()
}

#[track_caller]
pub fn check(contexts: &[Context], value: &Integer, radix: usize) {
    let (base, x) = (Base::new(radix).unwrap(), digits(value));
    let text_alphabets =
        [Alphabet::of(base), Alphabet::Upper].into_iter().take(if radix <= 62 { 2 } else { 0 });
    for (alphabet, context) in
        text_alphabets.chain([Alphabet::Values]).zip(contexts.iter().cycle().skip(x.len()))
    {
        let (expected, case) =
            (gmps_digits(&x, radix, alphabet), (context.cpu, radix, x.len(), alphabet));
        let (plan, guarded) = (PrintPlan::new(context, base, &x), Guarded::new(&x, Side::End));
        assert!((expected.len()..=expected.len() + 1).contains(&plan.most_digits), "{case:?}");
        in_both_sizes(plan.size, |scratch| {
            let mut text = vec![0xee; plan.most_digits];
            let len = plan.run(context, alphabet, &mut text, &guarded, scratch);
            assert!(text[..len] == expected, "{case:?}");
        });
        // Capitals are read in the same alphabet as small letters, up to base 36.
        let alphabet = if alphabet == Alphabet::Values { alphabet } else { Alphabet::of(base) };
        for zeros in [0, x.len() * 7 % 45] {
            let text = [
                vec![if alphabet == Alphabet::Values { 0 } else { b'0' }; zeros],
                expected.clone(),
            ]
            .concat();
            let (plan, len) =
                (ParsePlan::new(context, base, text.len()), base.most_limbs(text.len()));
            assert!(alphabet.admits(base, &text));
            in_both_sizes(plan.size, |scratch| {
                let mut found = vec![JUNK; len];
                plan.run(context, alphabet, &mut found, &text, scratch);
                assert_same_limbs(&found, &limbs(value, len), case);
            });
        }
    }
}

/// Powers of the base, their neighbours, and long runs of zero digits are where a quotient is 1 out.
fn check_length(contexts: &[Context], n: usize, radix: usize) {
    assorted(n, (n + radix) as u64).iter().for_each(|x| check(contexts, &integer(x), radix));
    let count = (64.0 * n as f64 / (radix as f64).log2()) as u32 - (n % 5) as u32;
    let power = |count| Integer::from(radix).pow(count);
    let sparse = integer(&random(1, 1)) * power(count / 3) + power(count) - power(count / 7);
    for x in [power(count) - 1, power(count), power(count) + 1, sparse] {
        check(contexts, &x, radix);
    }
}

#[test]
fn every_base() {
    let contexts = tuned(&[]);
    for radix in 2..=256 {
        (0..3).for_each(|small| check(&contexts, &(small * (radix - 1)).into(), radix));
        [1, 2, 3, 7, 21, 22, 23, 24, 25, 50, 111]
            .into_iter()
            .for_each(|n| check_length(&contexts, n, radix));
    }
}

#[test]
fn decimal_at_every_short_length() {
    let contexts = tuned(&[]);
    for count in 1..=2000 {
        [-1, 0]
            .into_iter()
            .for_each(|offset| check(&contexts, &(Integer::from(10).pow(count) + offset), 10));
    }
    (1..=200).for_each(|n| check_length(&contexts, n, 10));
}

#[test]
fn long_numbers() {
    let contexts = tuned(&[|t| t.division_blocks = 0, |t| t.division_vector = usize::MAX]);
    for (n, radix) in
        [(400, 3), (777, 62), (1000, 192), (1500, 10), (3000, 255), (9001, 10), (5000, 32)]
    {
        check_length(&contexts, n, radix);
    }
}

#[test]
fn a_byte_is_a_digit_just_where_gmp_reads_one() {
    for (radix, byte) in (2..=62).flat_map(|radix| (1..=255).map(move |byte| (radix, byte))) {
        let (base, mut x) = (Base::new(radix).unwrap(), Integer::new());
        // SAFETY: the text ends with a null.
        let status = unsafe {
            gmp::mpz_set_str(x.as_raw_mut(), [b'1', byte, 0].as_ptr().cast(), radix as i32)
        };
        let is_space = byte.is_ascii_whitespace() || byte == 11;
        assert_eq!(
            Alphabet::of(base).admits(base, &[byte]),
            status == 0 && !is_space,
            "{byte} in base {radix}"
        );
    }
}

#[test]
fn lengths_are_bounded_tightly_up_to_the_longest_number() {
    for (radix, log) in (2..=256).flat_map(|radix| (6..=38).map(move |log| (radix, log))) {
        let (base, bits) = (Base::new(radix).unwrap(), (1usize << log) - radix % 7);
        let exact = bits as f64 / (radix as f64).log2();
        assert!(
            (exact..=exact + 1.001).contains(&(base.most_digits(bits) as f64)),
            "{bits} bits in base {radix}"
        );
        let exact = bits as f64 * (radix as f64).log2() / 64.0;
        assert!(
            (exact..=exact + 1.001).contains(&(base.most_limbs(bits) as f64)),
            "{bits} digits in base {radix}"
        );
    }
}
