//! Names the kernels, and lays out the tables in which `adx.rs` finds them.

use crate::assembler::{Assembler, Style, WINDOW};
use crate::division::{self, SHORT_DIVISOR};
use crate::kernels::{self, STRIP, TINY};
use crate::modular::{self, SCALAR_LOW};
use crate::squares::{SQUARE, square};
use crate::thin::{self, THIN};
use std::ops::RangeInclusive;

const MUL: &str = "(_: *mut u64, _: *const u64, _: usize, _: *const u64, _: usize) -> u64";
const SQR: &str = "(_: *mut u64, _: *const u64, _: usize)";
const LOW: &str = "(_: *mut u64, _: *const u64, _: *const u64, _: usize)";
const CARRY: &str = "(_: *mut u64, _: *const u64, _: *const u64, _: usize) -> bool";
const REDUCE: &str = "(_: *mut u64, _: *const u64, _: usize, _: u64)";
const REDUCE_WHOLE: &str = "(_: *mut u64, _: *const u64, _: *mut u64, _: u64)";
const DIVIDE: &str = "(_: *mut u64, _: *mut u64, _: usize, _: *const u64, _: usize, _: u64) -> u64";
const SUB_MULTIPLE: &str = "(_: *mut u64, _: *const u64, _: u64, _: u64, _: usize) -> u64";

/// The kernels as Rust source, and the tables that name them.
pub fn source() -> String {
    let mut functions = Functions::default();
    let chained = functions.row_kernels("chained", Style::Chained);
    let overlapped = functions.row_kernels("overlapped", Style::Overlapped);
    let rows = functions.table("sub_multiple_", 0..=3 * TINY, SUB_MULTIPLE, division::sub_multiple);
    let divisions = functions.table("divide_", 2..=SHORT_DIVISOR, DIVIDE, division::divide);
    let sums = functions.table("add_", 0..=TINY, CARRY, |n| kernels::carry_chain(n, "adc"));
    let differences = functions.table("sub_", 0..=TINY, CARRY, |n| kernels::carry_chain(n, "sbb"));
    let Functions(functions) = functions;
    format!(
        "{functions}\
         const THIN: usize = {THIN};\n\
         const STYLES: [RowKernels; 2] = [{chained}, {overlapped}];\n\
         const SUB_MULTIPLES: [SubMultipleKernel; 3 * {TINY} + 1] = {rows};\n\
         const DIVISIONS: [DivideKernel; {SHORT_DIVISOR} - 1] = {divisions};\n\
         pub const SUMS: [CarryKernel; {TINY} + 1] = {sums};\n\
         pub const DIFFERENCES: [CarryKernel; {TINY} + 1] = {differences};\n"
    )
}

#[derive(Default)]
struct Functions(String);

impl Functions {
    /// Adds one for each size, and returns the array of them.
    fn table(
        &mut self,
        stem: &str,
        sizes: RangeInclusive<usize>,
        signature: &str,
        code: impl Fn(usize) -> Assembler,
    ) -> String {
        let names = sizes.map(|size| {
            let name = format!("{stem}{size}");
            self.0 += &code(size).into_function(&name, signature);
            name
        });
        format!("[{}]", names.collect::<Vec<_>>().join(", "))
    }

    /// Adds all that have a style, and returns their `RowKernels`.
    fn row_kernels(&mut self, prefix: &str, style: Style) -> String {
        let mut table =
            |stem: &str, longest, signature, code: &dyn Fn(Style, usize) -> Assembler| {
                self.table(&format!("{prefix}_{stem}"), 1..=longest, signature, |n| code(style, n))
            };
        let products = (1..=TINY).map(|an| {
            table(&format!("mul_{an}x"), an, MUL, &|style, bn| kernels::product(style, an, bn))
        });
        let products = products.collect::<Vec<_>>().join(", &");
        let squares = table("sqr_", SQUARE, SQR, &square);
        let [strips, adding] =
            [("mul_strip_", false), ("addmul_strip_", true)].map(|(stem, adds)| {
                table(stem, STRIP, MUL, &|style, width| kernels::strip_loop(style, width, adds))
            });
        let thin = table("thin_", THIN, MUL, &thin::product);
        let lows = table("low_", SCALAR_LOW, LOW, &modular::low_product);
        let reductions = table("reduce_", STRIP, REDUCE, &modular::reduction_strip);
        let whole_reductions =
            self.table(&format!("{prefix}_reduce_whole_"), 5..=WINDOW.len(), REDUCE_WHOLE, |n| {
                modular::reduction_in_registers(style, n)
            });
        let narrow = self.table(&format!("{prefix}_narrow_"), THIN + 1..=TINY, MUL, |bn| {
            kernels::narrow_loop(style, bn)
        });
        format!(
            "RowKernels {{ products: &[&{products}], squares: &{squares}, \
             strips: &[{strips}, {adding}], thin: &{thin}, narrow: &{narrow}, \
             lows: &{lows}, reductions: {reductions}, whole_reductions: &{whole_reductions} }}"
        )
    }
}
