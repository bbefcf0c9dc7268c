//! Products modulo 2^q ± 1, and by differences of stored residues.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, aligned, assert_same_limbs, contexts, vector_cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{random, repeated, runs};
use fastmpn::internals::{
    Engine, Isa, Memory, Operands, Special, SpecialPlan, Wrap, difference_plan, difference_scratch,
    mul_difference, special_transform, store_residue,
};
use fastmpn::{Differences, Error, mulmod_fermat, mulmod_mersenne};
use rug::{Integer, ops::RemRounding};

/// The least residue of a product. One fold spares GMP a long division.
pub fn residue(special: Special, x: &[u64], y: &[u64]) -> Integer {
    let product = integer(x) * integer(y);
    let high = Integer::from(&product >> special.bits);
    let low = product.keep_bits(special.bits as u32);
    (if special.wrap == Wrap::Fermat { low - high } else { low + high }).rem_euc(modulus(special))
}

pub fn modulus(special: Special) -> Integer {
    (Integer::from(1) << special.bits) + if special.wrap == Wrap::Fermat { 1 } else { -1 }
}

pub fn moduli(bits: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Special> {
    bits.into_iter()
        .flat_map(|bits| [Wrap::Mersenne, Wrap::Fermat].map(|wrap| Special { wrap, bits }))
}

/// Ordinary ones, the ends of the range, and one that is over the complex transform's bound.
fn residues(special: Special) -> Vec<Vec<u64>> {
    let (n, m) = (special.limbs(), modulus(special));
    let patterns = [random(n, 1), runs(n, 2), repeated(n, 18, &[1 << 17])].map(|x| integer(&x));
    let ends =
        [Integer::new(), m.clone() - 1, m.clone() - 2, Integer::from(1) << (special.bits / 2)];
    patterns.into_iter().chain(ends).map(|x| limbs(&(x % &m), n)).collect()
}

#[test]
fn products_for_any_exponent() {
    let large =
        [1024, 1025, 2203, 4096, 9689, 16_384, 18 * 1024, 18 * 1024 + 1, 44_497, 100_000, 131_072];
    for special in moduli((2..200).chain(large)) {
        let residues = residues(special);
        for (i, j) in
            [(0, 0), (0, 1), (1, 1), (2, 2), (0, 3), (4, 0), (4, 4), (5, 5), (6, 6), (4, 6)]
        {
            let operands = Operands::new(&residues[i], &residues[j]);
            let expected = limbs(
                &(integer(&residues[i]) * integer(&residues[j]) % modulus(special)),
                special.limbs(),
            );
            for context in
                contexts().iter().filter(|m| special.bits > 200 || m.engine == Engine::Auto)
            {
                let plan = SpecialPlan::new(context, special, i == j);
                for len in [plan.size.preferred, plan.size.minimum]
                    .into_iter()
                    .take(if special.bits < 20_000 { 2 } else { 1 })
                {
                    let mut r = Guarded::new(&vec![JUNK; special.limbs()], Side::End);
                    aligned(len, |scratch| plan.run(context, &mut r, operands, scratch));
                    assert_same_limbs(&r, &expected, (context.cpu, context.engine, special, i, j));
                }
            }
        }
    }
}

#[test]
fn any_large_exponent_takes_a_weighted_transform() {
    let vectors = contexts().iter().filter(|m| m.cpu.isa() != Isa::Portable);
    let exponents = std::iter::successors(Some(100_003), |q| Some((q + q / 50) | 1));
    for context in vectors.filter(|m| m.engine == Engine::Auto) {
        for special in moduli(exponents.clone().take_while(|&q| q < 20_000_000)) {
            for square in [false, true] {
                let plan = special_transform(context, special, square);
                assert!(plan.is_some(), "{special:?}");
            }
        }
    }
}

#[test]
fn products_by_differences() {
    let mut by_spectra = false;
    for (special, context) in moduli([2, 64, 127, 2048, 8192, 21_701])
        .flat_map(|s| contexts().iter().map(move |m| (s, m)))
    {
        let (residues, plan) = (residues(special), difference_plan(context, special));
        let entries = residues.iter().map(|x| {
            let mut entry = Memory::new(plan.entry_limbs()).unwrap();
            store_residue(context, &plan, &mut entry, x);
            entry
        });
        let entries: Vec<_> = entries.collect();
        by_spectra |= plan.transform.is_some();
        for (a, i, j) in
            [(0, 0, 1), (1, 1, 0), (0, 1, 1), (2, 2, 3), (0, 3, 4), (4, 0, 5), (4, 4, 3)]
        {
            let [x, y, z] = [a, i, j].map(|k| integer(&residues[k]));
            let expected = limbs(&(x * (y - z)).rem_euc(modulus(special)), special.limbs());
            let mut r = vec![JUNK; special.limbs()];
            let plain = SpecialPlan::new(context, special, false);
            aligned(difference_scratch(&plan, &plain).preferred, |scratch| {
                let entries = [&entries[i][..], &entries[j]];
                mul_difference(context, (&plan, &plain), &mut r, &residues[a], entries, scratch)
            });
            assert_same_limbs(&r, &expected, (context.cpu, plan, a, i, j));
        }
    }
    assert_eq!(by_spectra, vector_cpus().count() > 0);
}

#[test]
fn bad_arguments_are_named_and_nothing_is_written() {
    let mut r = [JUNK];
    assert_eq!(mulmod_mersenne(&mut r, &[0], &[0], 1), Err(Error::Exponent { q: 1 }));
    assert_eq!(
        mulmod_fermat(&mut r, &[0], &[0], usize::MAX),
        Err(Error::Exponent { q: usize::MAX })
    );
    assert_eq!(
        mulmod_fermat(&mut r, &[0], &[0], 64),
        Err(Error::OperandLength { expected: 2, found: 1 })
    );
    assert_eq!(
        mulmod_fermat(&mut r, &[0; 2], &[0; 2], 64),
        Err(Error::ResultLength { expected: 2, found: 1 })
    );
    for too_large in [127, 128, u64::MAX] {
        assert_eq!(mulmod_mersenne(&mut r, &[1], &[too_large], 7), Err(Error::NotReduced));
        assert_eq!(
            mulmod_fermat(&mut r, &[too_large.saturating_add(2)], &[1], 7),
            Err(Error::NotReduced)
        );
        assert_eq!(Differences::mersenne(&[1, too_large], 7).unwrap_err(), Error::NotReduced);
    }
    assert_eq!(
        Differences::fermat(&[0; 3], 64).unwrap_err(),
        Error::OperandLength { expected: 2, found: 1 }
    );
    assert_eq!(
        Differences::fermat(&[5, 6], 7).unwrap().mul(&mut r, &[1], 0, 2),
        Err(Error::Index { index: 2, count: 2 })
    );
    assert_eq!(r, [JUNK]);
}
