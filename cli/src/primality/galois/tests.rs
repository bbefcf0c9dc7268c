//! The all-integer weighted transform, on Crandall and Fagin's own figures and against GMP.

use super::*;
use rug::{Integer, integer::Order, ops::RemRounding};

#[test]
fn the_generator_the_weight_and_the_root_are_the_papers() {
    let h = Gaussian::GENERATOR;
    assert_eq!(h, Gaussian(2147483648, 1033321771269002680));
    // (8.7), and its order is 2^62.
    assert_eq!(h, Gaussian(Gaussian(2, 0).pow(1 << 59).0, Gaussian(P - 3, 0).pow(1 << 59).0));
    assert_eq!(h.pow(1 << 61), Gaussian(P - 1, 0));
    let (weight, root) = (Gaussian::root(18), Gaussian::root(16));
    assert_eq!(weight, Gaussian(1973234539278172120, 1244201103777839971));
    assert_eq!(root, Gaussian(1510466207055935382, 120042544849731353));
    assert_eq!((weight.pow(1 << 16), weight.pow(4)), (Gaussian(0, 1), root));
}

#[test]
fn the_papers_square_modulo_2_to_the_37_less_1() {
    let mut x =
        GaloisResidue::unbalanced(Special { wrap: Wrap::Mersenne, bits: 37 }, 4, &[78314567209]);
    assert_eq!(x.digits, [553, 93, 381, 291]);
    x.convolve();
    assert_eq!(x.digits, [704383, 324600, 523365, 463578]);
    x.carry(0);
    assert_eq!(x.limbs(), [58368107274]);
}

#[test]
fn runs_of_squares_with_the_widest_digits_of_each_length() {
    let widest = (1..14).map(|levels| ((60 - levels) / 2) << levels);
    for (bits, wrap) in (2..70)
        .chain(widest.flat_map(|bits| [bits - 1, bits, bits + 1]))
        .flat_map(|bits| [(bits, Wrap::Mersenne), (bits, Wrap::Fermat)])
    {
        let special = Special { wrap, bits };
        let modulus: Integer =
            (Integer::from(1) << bits) + if wrap == Wrap::Fermat { 1 } else { -1 };
        let width = bits.div_ceil(GaloisResidue::new(special, &[0]).digits.len());
        let filled = |bit: &mut dyn FnMut(usize) -> bool| {
            let mut x = Integer::new();
            (0..bits).for_each(|i| _ = x.set_bit(i as u32, bit(i)));
            x
        };
        let mut random = fastrand::Rng::with_seed(1);
        let starts = [
            filled(&mut |i| (i + 1) % width != 0),
            filled(&mut |_| random.bool()),
            modulus.clone() - 1,
        ];
        for mut x in starts.map(|x| x % &modulus) {
            let mut limbs = vec![0u64; special.limbs()];
            x.write_digits(&mut limbs, Order::Lsf);
            let mut residue = GaloisResidue::new(special, &limbs);
            for addend in [0, -2, -2] {
                residue.convolve();
                residue.carry(addend);
                x = (x.square() + addend).rem_euc(&modulus);
                assert_eq!(Integer::from_digits(&residue.limbs(), Order::Lsf), x, "{special:?}");
            }
        }
    }
}
