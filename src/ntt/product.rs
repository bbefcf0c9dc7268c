//! Runs a plan: the three phases, for each block of the long operand.

use super::NttPlan;
use super::crt::{Crt, add_spill};
use super::grid::{Grid, stride};
use super::leaf::Factor;
use super::primes::Prime;
use super::rows::rows_in_group;
use super::split::Coefficients;
use crate::arch::{Cpu, Simd, SimdTask};
use crate::limb::{Operands, as_bytes, as_bytes_mut, take};
use std::cell::Cell;

impl NttPlan {
    /// Needs a CPU with vectors, and `scratch_limbs` of scratch, best aligned to 64 bytes.
    pub(crate) fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        assert!(operands.shape() == self.shape && r.len() == self.result_limbs());
        assert!(self.is_exact(), "outside the primes' bound");
        cpu.vectorize(Product { plan: self, cpu, r, operands, scratch })
            .expect("planned for vectors");
    }
}

struct Product<'a> {
    plan: &'a NttPlan,
    cpu: Cpu,
    r: &'a mut [u64],
    operands: Operands<'a>,
    scratch: &'a mut [u64],
}

impl SimdTask for Product<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let Self { plan, cpu, r, operands, mut scratch } = self;
        let long = take(&mut scratch, plan.primes * plan.transform_words());
        let short = take(&mut scratch, plan.short_transforms() * plan.transform_words());
        let work = take(&mut scratch, plan.work_words());
        let overlap = take(&mut scratch, plan.overlap_words());
        let mut phases = Phases { simd, plan, work };
        let mut is_first = true;
        cpu.mul_in_blocks(r, operands.a, plan.block_limbs, overlap, |r, block| {
            // A short last block needs only the first rows of the short operand's transform.
            let rows = plan.product_coefficients(block.len()).div_ceil(plan.row_len);
            for index in 0..plan.primes {
                let prime = Prime::new(simd, index);
                let a = phases.transform(long, index, rows);
                phases.split(prime, block, a);
                let b = operands.b.map_or(Factor::Same, |b| {
                    let transform = phases.transform(short, index % plan.short_transforms(), rows);
                    if !is_first {
                        return Factor::Transformed(transform);
                    }
                    phases.split(prime, b, transform);
                    Factor::Fresh(transform)
                });
                phases.convolve(prime, a, b);
            }
            match plan.primes {
                3 => phases.join::<3>(r, long, rows),
                _ => phases.join::<4>(r, long, rows),
            }
            is_first = false;
        });
    }
}

struct Phases<'a, S> {
    simd: S,
    plan: &'a NttPlan,
    work: &'a mut [u64],
}

impl<S: Simd> Phases<'_, S> {
    fn transform<'w>(&self, transforms: &'w mut [u64], index: usize, rows: usize) -> &'w mut [u64] {
        &mut transforms[index * self.plan.transform_words()..][..rows * stride(self.plan.row_len)]
    }

    fn split(&mut self, prime: Prime<S>, limbs: &[u64], to: &mut [u64]) {
        let NttPlan { digit_bits, row_len, .. } = *self.plan;
        let (from, rows) = (
            Coefficients { bytes: as_bytes(limbs), digit_bits, row_len },
            to.len() / stride(row_len),
        );
        let work = Grid::new(self.work, rows.next_power_of_two(), self.plan.strip_len());
        let to = Cell::from_mut(to).as_slice_of_cells();
        for first in (0..row_len).step_by(work.width()) {
            let to = Grid::strip(to, rows, row_len, first..first + work.width());
            prime.transform_strip(&from.skip(first), to, work, self.plan.top_node());
        }
    }

    fn convolve(&mut self, prime: Prime<S>, a: &mut [u64], mut b: Factor) {
        let (width, rows) = (self.plan.row_len, self.plan.rows);
        let len = rows_in_group::<S>(width) * stride(width);
        let tables = self.work.as_chunks_mut().0.as_chunks_mut().0;
        for (group, a) in a.chunks_mut(len).enumerate() {
            let first = self.plan.top_node() * rows + group * rows_in_group::<S>(width);
            prime.convolve_rows(a, b.part(group * len, a.len()), width, first, tables);
        }
    }

    fn join<const N: usize>(&mut self, r: &mut [u64], transforms: &mut [u64], rows: usize) {
        let (plan, height, mut work) = (self.plan, rows.next_power_of_two(), &mut *self.work);
        let transforms = Cell::from_mut(transforms).as_slice_of_cells();
        let strips = [(); N]
            .map(|()| Grid::new(take(&mut work, plan.strip_words()), height, plan.strip_len()));
        let spills = &mut work.as_chunks_mut().0[..rows];
        spills.fill([0; _]);
        let limb_of = |coefficient: usize| coefficient / 32 * plan.digit_bits as usize;

        let crt =
            Crt::<S, N>::new(self.simd, plan.digit_bits, height * plan.row_len, plan.is_negacyclic);
        for first in (0..plan.row_len).step_by(plan.strip_len()) {
            for (index, &strip) in strips.iter().enumerate() {
                let transform = &transforms[index * plan.transform_words()..];
                let values =
                    Grid::strip(transform, rows, plan.row_len, first..first + strip.width());
                Prime::new(self.simd, index).inverse_truncated(values, strip, plan.top_node());
            }
            crt.garner(&strips, rows);
            crt.join(
                &strips,
                spills,
                plan.row_len,
                as_bytes_mut(r.get_mut(limb_of(first)..).unwrap_or_default()),
            );
        }
        r.get_mut(limb_of(rows * plan.row_len)..).unwrap_or_default().fill(0);
        for (&spill, row) in spills.iter().zip(1..) {
            add_spill(
                r.get_mut(limb_of(row * plan.row_len)..).unwrap_or_default(),
                spill,
                plan.digit_bits,
            );
        }
        crt.remove_bias(r);
    }
}
