//! Names the kernels, and lays out the tables in which `adx.rs` finds them.

use crate::assembler::Assembler;
use crate::division::{self, SHORT_DIVISOR};
use crate::kernels::{self, SQUARE, STRIP, TINY};
use crate::modular::{self, SCALAR_LOW};
use std::ops::RangeInclusive;

const MUL: &str = "(_: *mut u64, _: *const u64, _: usize, _: *const u64, _: usize) -> u64";
const SQR: &str = "(_: *mut u64, _: *const u64, _: usize)";
const LOW: &str = "(_: *mut u64, _: *const u64, _: *const u64, _: usize)";
const CARRY: &str = "(_: *mut u64, _: *const u64, _: *const u64, _: usize) -> bool";
const REDUCE: &str = "(_: *mut u64, _: *const u64, _: usize, _: u64)";
const DIVIDE: &str = "(_: *mut u64, _: *mut u64, _: usize, _: *const u64, _: usize, _: u64) -> u64";
const SUB_MULTIPLE: &str = "(_: *mut u64, _: *const u64, _: u64, _: u64, _: usize) -> u64";

/// The kernels as Rust source, and the tables that name them.
pub fn source() -> String {
    let mut functions = String::new();
    let mut table =
        |stem: &str, sizes: RangeInclusive<usize>, signature, code: &dyn Fn(usize) -> Assembler| {
            let names = sizes.map(|size| {
                let name = format!("{stem}{size}");
                functions += &code(size).into_function(&name, signature);
                name
            });
            format!("[{}]", names.collect::<Vec<_>>().join(", "))
        };
    let products = (1..=TINY)
        .map(|an| table(&format!("mul_{an}x"), 1..=an, MUL, &|bn| kernels::product(an, bn)));
    let products = products.collect::<Vec<_>>().join(", &");
    let squares = table("sqr_", 1..=SQUARE, SQR, &kernels::square);
    let strips = table("mul_strip_", 1..=STRIP, MUL, &|width| kernels::strip_loop(width, false));
    let adding = table("addmul_strip_", 1..=STRIP, MUL, &|width| kernels::strip_loop(width, true));
    let narrow = table("narrow_", 1..=TINY, MUL, &kernels::narrow_loop);
    let lows = table("low_", 1..=SCALAR_LOW, LOW, &modular::low_product);
    let reductions = table("reduce_", 1..=STRIP, REDUCE, &modular::reduction_strip);
    let rows = table("sub_multiple_", 0..=3 * TINY, SUB_MULTIPLE, &division::sub_multiple);
    let divisions = table("divide_", 2..=SHORT_DIVISOR, DIVIDE, &division::divide);
    let sums = table("add_", 0..=TINY, CARRY, &|n| kernels::carry_chain(n, "adc"));
    let differences = table("sub_", 0..=TINY, CARRY, &|n| kernels::carry_chain(n, "sbb"));
    format!(
        "{functions}\
         static PRODUCTS: [&[MulKernel]; {TINY}] = [&{products}];\n\
         static SQUARES: [SqrKernel; {SQUARE}] = {squares};\n\
         static STRIPS: [[MulKernel; {STRIP}]; 2] = [{strips}, {adding}];\n\
         static NARROW: [MulKernel; {TINY}] = {narrow};\n\
         static LOWS: [LowKernel; crate::arch::SCALAR_LOW] = {lows};\n\
         const REDUCTIONS: [ReduceKernel; {STRIP}] = {reductions};\n\
         const SUB_MULTIPLES: [SubMultipleKernel; 3 * {TINY} + 1] = {rows};\n\
         const DIVISIONS: [DivideKernel; {SHORT_DIVISOR} - 1] = {divisions};\n\
         pub const SUMS: [CarryKernel; {TINY} + 1] = {sums};\n\
         pub const DIFFERENCES: [CarryKernel; {TINY} + 1] = {differences};\n"
    )
}
