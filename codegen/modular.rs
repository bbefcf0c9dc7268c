//! The kernels under modular arithmetic: low products and Montgomery's reduction.

use crate::assembler::{Assembler, Limb, Row, Style, WINDOW, emit};
use crate::kernels::STRIP;

/// The longest low product with a kernel. Up to here, a split costs more than it saves.
pub const SCALAR_LOW: usize = 28;

/// `(r, a, b, n)`: `r[..n]` = the low half of a·b. Each row stops at limb n.
pub fn low_product(style: Style, n: usize) -> Assembler {
    let (mut code, r, a, b) =
        (Assembler::new(style), Limb("rdi", 0), Limb("rsi", 0), Limb("rcx", 0));
    emit!(code, "mov rcx, rdx");
    for start in (0..n).step_by(STRIP) {
        let mut live = 0;
        for i in 0..n - start {
            let (width, retired) = (STRIP.min(n - start - i), r.plus(start + i));
            code.row(
                b.plus(i),
                &Row { factor: a.plus(start), width, live, retired, accumulate: start > 0 },
            );
            live = width;
        }
    }
    code
}

/// `(t, m, n, inverse)`: adds to `t[..n]` the multiple of `m[..n]` that clears its first `width`
/// limbs, and leaves in those what carries past limb n.
///
/// The first rows find the multiple's limbs, and park them in the limbs that they clear. The
/// others run along the rest of m.
pub fn reduction_strip(style: Style, width: usize) -> Assembler {
    let (mut code, t, m, multiple) =
        (Assembler::new(style), Limb("rdi", 0), Limb("rsi", 0), Limb("rcx", 0));
    let (end, step) = (WINDOW[width], 8 * width);
    emit!(code, "lea {end}, [rsi + 8 * rdx]");
    for i in 0..width {
        let (retired, live) = (t.plus(i), if i == 0 { 0 } else { width });
        emit!(code, "mov rdx, {retired}");
        if live > 0 {
            let lowest = code.window(0);
            emit!(code, "add rdx, {lowest}");
        }
        emit!(code, "imul rdx, rcx");
        code.row_by_rdx(&Row { factor: m, width, live, retired, accumulate: true });
        emit!(code, "mov {retired}, rdx");
    }
    code.settle();
    emit!(code, "mov rcx, rdi", "add rsi, {step}", "add rdi, {step}", "jmp 3f", ".p2align 4", "2:");
    code.row(m, &Row { factor: multiple, width, live: width, retired: t, accumulate: true });
    code.settle();
    emit!(code, "add rsi, 8", "add rdi, 8", "3:", "cmp rsi, {end}", "jne 2b");
    code.flush(width, multiple);
    code
}

/// `(t, m, r, inverse)`: r = t/B^n modulo m and below B^n, for a t of 2n limbs. The low half is clobbered.
///
/// The window starts as that half, and each row clears a limb. The high half is added last, and m comes
/// off just if that carries.
pub fn reduction_in_registers(style: Style, n: usize) -> Assembler {
    let (mut code, t, m) = (Assembler::new(style), Limb("rdi", 0), Limb("rsi", 0));
    emit!(code, "movq xmm0, rdx");
    for j in 0..n {
        let (register, limb) = (code.window(j), t.plus(j));
        emit!(code, "mov {register}, {limb}");
    }
    for _ in 0..n {
        let lowest = code.window(0);
        emit!(code, "mov rdx, {lowest}", "imul rdx, rcx");
        code.row_by_rdx(&Row { factor: m, width: n, live: n, retired: t, accumulate: false });
    }
    emit!(code, "xor edx, edx");
    for j in 0..n {
        let (register, limb) = (code.window(j), t.plus(n + j));
        emit!(code, "adc {register}, {limb}");
    }
    // A product by the carry selects m, and leaves the flags alone.
    emit!(code, "adc edx, edx", "movq rdi, xmm0");
    for j in 0..n {
        let (register, limb, to) = (code.window(j), m.plus(j), t.plus(j));
        emit!(code, "mulx rcx, rax, {limb}", "sbb {register}, rax", "mov {to}, {register}");
    }
    code
}
