//! Residues of about the modulus's size, in digits from start to end. R is a whole number of vectors.

use super::digit_kernels::DigitKernels;
use super::residue::{shifted_residue, signed_residue};
use super::{Power, Residues, bit_length};
use crate::arch::{Block, MontgomeryModulus, TINY};
use crate::limb::{Operands, Shape, add_limb};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::binvert::{negated_inverse, negated_limb_inverse};
use crate::scratch::{Buffers, as_blocks_mut, padded, take_padded};

/// Limbs that hold any block's bits.
const BLOCK_LIMBS: usize = 7;

struct Digits<'a> {
    kernels: DigitKernels,
    modulus: MontgomeryModulus<'a>,
    /// The base, if it is small.
    base: u16,
}

impl Residues for Digits<'_> {
    type Word = Block;

    #[inline]
    fn mul(&mut self, x: &mut [Block], y: Option<&[Block]>) {
        self.kernels.mul(x, y, &mut self.modulus);
    }

    fn scale(&mut self, x: &mut [Block]) {
        self.kernels.scale(x, self.base);
    }
}

/// Digits take longer to set up, which a few products win back only on more limbs.
pub fn pay(context: &Context, power: &Power) -> bool {
    let (n, bits) = (power.modulus.len(), power.exponent.bits());
    context.cpu.digit_kernels(bit_length(power.modulus)).is_some_and(|kernels| {
        let limbs = match kernels.has_inverses() {
            true if bits < 64 => n * bits / (bits + 4),
            false if power.exponent.is_short() => n.saturating_sub(7),
            _ => n,
        };
        limbs >= context.params.mul.modular.power_vector
    })
}

fn kernels(context: &Context, m: &[u64]) -> DigitKernels {
    context.cpu.digit_kernels(bit_length(m)).expect("chosen because there are")
}

/// A small base, and kernels with room to scale by it, if that leaves R as it is.
fn scaling(context: &Context, power: &Power) -> Option<(u16, DigitKernels)> {
    let &[base @ 2..=DigitKernels::MAX_SCALE] = power.base else { return None };
    let roomy =
        context.cpu.digit_kernels(bit_length(power.modulus) + 2 * (base - 1).ilog2() as usize)?;
    (roomy.radix_bits == kernels(context, power.modulus).radix_bits).then_some((base as u16, roomy))
}

/// The table, the modulus, its reducer, and a product in the making.
fn buffers(power: &Power, kernels: DigitKernels) -> Buffers<4> {
    let len = 8 * kernels.blocks;
    Buffers([power.table_limbs(len), len, 8 * kernels.reducer_blocks(), len])
}

/// The limbs held throughout, and what the products need.
pub fn scratch_size(context: &Context, power: &Power) -> (usize, ScratchSize) {
    let m = power.modulus;
    let scaled = Shape::product(m.len(), BLOCK_LIMBS);
    // Tiny products need none, which leaves room for the inverse of a block and for the result.
    let products =
        if m.len() <= TINY { ScratchSize::new(32, 0) } else { product_scratch(context, scaled) };
    (buffers(power, kernels(context, m)).limbs(), products.beside(padded(scaled.limbs())))
}

/// Sets the reducer of a `MontgomeryModulus`, and returns its inverse.
fn prepare(
    context: &Context,
    kernels: DigitKernels,
    reducer: &mut [Block],
    (m, blocks): (&[u64], &[Block]),
    mut scratch: &mut [u64],
) -> Block {
    let mut inverse = [Block::default()];
    if kernels.has_inverses() {
        kernels.fill_inverses(reducer, blocks, negated_limb_inverse(m[0]));
    } else {
        let mut limbs = [0; BLOCK_LIMBS];
        let low: [u64; BLOCK_LIMBS] = std::array::from_fn(|i| m.get(i).copied().unwrap_or(0));
        negated_inverse(context, &mut limbs, &low, scratch);
        limbs[BLOCK_LIMBS - 1] &= (1 << (kernels.block_bits % 64)) - 1;
        kernels.unpack(&mut inverse, &limbs, 0);
        let wide = take_padded(&mut scratch, m.len() + BLOCK_LIMBS);
        mul_in(context, wide, Operands::new(m, &limbs), scratch);
        add_limb(wide, 1);
        kernels.unpack(reducer, wide, 1);
    }
    inverse[0]
}

pub fn power(context: &Context, r: &mut [u64], power: &Power, mut scratch: &mut [u64]) {
    let m = power.modulus;
    let (exponent, (base, kernels)) = match scaling(context, power) {
        Some(small) => (power.exponent.scaling(), small),
        None => (power.exponent, (0, kernels(context, m))),
    };
    let count = kernels.blocks;
    let [table, blocks, reducer, work] =
        buffers(power, kernels).take(&mut scratch).map(as_blocks_mut);
    let (x, table) = table.split_at_mut(count);
    shifted_residue(context, r, power.base, kernels.radix_bits, m, scratch);
    kernels.enter(|| {
        kernels.unpack(x, r, 0);
        kernels.unpack(blocks, m, 0);
        let inverse = prepare(context, kernels, reducer, (m, blocks), scratch);
        let modulus = MontgomeryModulus { blocks, reducer, inverse, work };
        let mut ring = Digits { kernels, base, modulus };
        exponent.raise(&mut ring, x, table);
        let one = &mut table[..count];
        kernels.unpack(one, &[1], 0);
        ring.mul(x, Some(one));
        kernels.pack(&mut scratch[..=m.len()], x);
    });
    let value = take_padded(&mut scratch, m.len() + 1);
    signed_residue(context, r, value, m, scratch);
}
