//! Schoolbook products on `mulx`, `adcx` and `adox`. The kernels come from `codegen/`.

use crate::arch::kernels::{
    ByLength, CarryKernel, DivideKernel, LowKernel, MulKernel, ROW_KERNELS, ReduceKernel, Rows,
    SCALAR_LOW, Schoolbook, SqrKernel, SubMultipleKernel, TINY, WholeReduceKernel,
};
use crate::arch::scalar::{SCALAR_MAX_LIMBS, mul_by_strips, sqr_by_halves, strip_width};

include!(concat!(env!("OUT_DIR"), "/adx_kernels.rs"));

/// The place in `STYLES` of the kernels that suit Zen 1 to 3.
pub const CHAINED: usize = 0;
/// The place in `STYLES` of the kernels that suit CPUs with AVX-512, and for Intel's.
pub const OVERLAPPED: usize = 1;

/// The kernels that are made of rows, in one style, by length from 1.
struct RowKernels {
    products: &'static [&'static [MulKernel]; TINY],
    squares: &'static [SqrKernel],
    strips: &'static [[MulKernel; 8]; 2],
    thin: &'static [MulKernel; THIN],
    /// From where those end.
    narrow: &'static [MulKernel; TINY - THIN],
    lows: &'static [LowKernel; SCALAR_LOW],
    reductions: [ReduceKernel; 8],
    whole_reductions: &'static [WholeReduceKernel],
}

pub const fn schoolbook<const STYLE: usize>() -> Schoolbook {
    Schoolbook {
        name: "64-bit limbs, mulx",
        max_limbs: SCALAR_MAX_LIMBS,
        mul: |an, bn| match STYLES[STYLE].products.get(an - 1) {
            Some(straight_lines) => straight_lines[bn - 1],
            None if bn <= THIN => STYLES[STYLE].thin[bn - 1],
            None if bn <= TINY => mul_narrow::<STYLE>,
            None => mul::<STYLE>,
        },
        sqr: |n| STYLES[STYLE].squares.get(n - 1).copied().unwrap_or(sqr),
        low: |n| STYLES[STYLE].lows[n - 1],
    }
}

pub const fn rows<const STYLE: usize>() -> Rows {
    Rows {
        reduce: ByLength::new(1, &STYLES[STYLE].reductions, reduce::<STYLE>),
        reduce_whole: STYLES[STYLE].whole_reductions,
        sub_multiple: SUB_ROWS,
        divide: Some(ByLength::new(2, &DIVISIONS, super::division::divide::<false>)),
        divide_roughly: Some(super::division::divide::<true>),
    }
}

pub static SUB_ROWS: ByLength<SubMultipleKernel, ROW_KERNELS> =
    ByLength::new(0, &SUB_MULTIPLES, sub_multiple);

/// For an > 16 and bn > `THIN`: a straight-line head of 8 to 15 limbs, then blocks of eight.
unsafe extern "C" fn mul_narrow<const STYLE: usize>(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    bn: usize,
) -> u64 {
    let (head, RowKernels { products, narrow, .. }) = (8 + an % 8, const { &STYLES[STYLE] });
    // SAFETY: the caller's contract, ADX included. The head leaves the bn limbs that the loop adds.
    unsafe {
        match products[head - 1].get(bn - 1) {
            Some(kernel) => kernel(r, a, head, b, bn),
            None => products[bn - 1][head - 1](r, b, bn, a, head),
        };
        narrow[bn - 1 - THIN](r.add(head), a.add(head), an - head, b, bn)
    }
}

unsafe extern "C" fn mul<const STYLE: usize>(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    bn: usize,
) -> u64 {
    // SAFETY: the caller's contract, ADX included.
    unsafe { mul_by_strips(STYLES[STYLE].strips, r, (a, an), (b, bn)) }
}

unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract, ADX included; only sizes past the straight lines come here.
    unsafe { sqr_by_halves(&super::AVX2_ADX, r, a, n) }
}

unsafe extern "C" fn reduce<const STYLE: usize>(
    t: *mut u64,
    m: *const u64,
    n: usize,
    inverse: u64,
) {
    let (mut done, reductions) = (0, const { &STYLES[STYLE].reductions });
    while done < n {
        let width = strip_width(n - done, reductions.len());
        // SAFETY: the caller's contract, ADX included; the strip ends at limb done + n < 2n.
        unsafe { reductions[width - 1](t.add(done), m, n, inverse) };
        done += width;
    }
}

/// Blocks of the longest kernel, and then the rest. The kernels keep `r`, `a` and `factor` in their
/// registers, which a compiler could not know.
#[unsafe(naked)]
unsafe extern "C" fn sub_multiple(
    r: *mut u64,
    a: *const u64,
    factor: u64,
    borrow: u64,
    n: usize,
) -> u64 {
    std::arch::naked_asm!(
        "2: push r8; call [rip + {kernels} + 8 * {block}]; pop r8; mov rcx, rax",
        "add rdi, 8 * {block}; add rsi, 8 * {block}; sub r8, {block}; cmp r8, {block}; ja 2b",
        "lea rax, [rip + {kernels}]; jmp [rax + 8 * r8]",
        kernels = sym SUB_ROWS,
        block = const SUB_MULTIPLES.len() - 1,
    );
}
