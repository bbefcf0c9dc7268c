//! The `mulx`/`adcx`/`adox` kernels: one for each tiny shape, and loops for longer operands.
//!
//! Most cut one operand into strips that the window's registers hold, and run a row for each limb of
//! the other. None branches on a limb's value.

use crate::assembler::{Assembler, Limb, Row, Style, WINDOW, emit};

pub const TINY: usize = 16;
/// The window, less a register for the end of a loop.
pub const STRIP: usize = WINDOW.len() - 1;
const END: &str = WINDOW[STRIP];

// The System V arguments of `mpn_mul(r, a, an, b, bn)`; `an` arrives in `rdx`.
pub const R: Limb = Limb("rdi", 0);
pub const A: Limb = Limb("rsi", 0);
pub const B: Limb = Limb("rcx", 0);

/// The start and width of each strip of `len` limbs, as even as can be.
fn strips(len: usize) -> impl Iterator<Item = (usize, usize)> {
    let widest = len.div_ceil(len.div_ceil(WINDOW.len()));
    (0..len).step_by(widest).map(move |start| (start, widest.min(len - start)))
}

/// Multiplies a strip by `rows` limbs, into as many of `to`, which may be added in, and the window.
fn rectangle(
    code: &mut Assembler,
    (factor, width): (Limb, usize),
    (multipliers, rows): (Limb, usize),
    to: Limb,
    accumulate: bool,
) {
    for i in 0..rows {
        let live = if i == 0 { 0 } else { width };
        code.row(
            multipliers.plus(i),
            &Row { factor, width, live, retired: to.plus(i), accumulate },
        );
    }
}

pub fn product(style: Style, an: usize, bn: usize) -> Assembler {
    // Each row has a fixed cost, and so has each strip and each register that must be saved.
    let a_in_window = match bn {
        1 => return by_one_limb(style, an),
        2..=4 if style == Style::Overlapped && an > 2 => true,
        2 => return by_two_limbs(an),
        3..=4 => an > 12,
        _ => an <= STRIP || bn > WINDOW.len(),
    };
    let mut code = Assembler::new(style);
    let (factor, len, multipliers, rows) =
        if a_in_window { (A, an, B, bn) } else { (B, bn, A, an) };
    for (start, width) in strips(len) {
        rectangle(
            &mut code,
            (factor.plus(start), width),
            (multipliers, rows),
            R.plus(start),
            start > 0,
        );
        code.flush_in_row(width, R.plus(start + rows));
    }
    code
}

/// One carry chain, and no window.
fn by_one_limb(style: Style, an: usize) -> Assembler {
    let mut code = Assembler::new(style);
    let add = if an > 1 { code.start_chain() } else { "" };
    emit!(code, "mov rdx, {B}");
    // The high halves take turns in two registers, so that the last is the return value.
    let high = |j: usize| ["r9", "rax"][(an - j) % 2];
    for j in 0..an {
        let (limb, to, below, high) = (A.plus(j), R.plus(j), high(j + 1), high(j));
        emit!(code, "mulx {high}, r8, {limb}");
        match j {
            0 => {}
            1 => emit!(code, "{add} r8, {below}"),
            _ => emit!(code, "adcx r8, {below}"),
        }
        emit!(code, "mov {to}, r8");
    }
    if an > 1 {
        code.end_chain("rax");
    }
    let top = R.plus(an);
    emit!(code, "mov {top}, rax");
    code
}

/// A limb of `a` at a time, in registers that need no saving. The carry chain sums its product and
/// the lower limb left by the one before, which fit three limbs. The overflow chain adds the upper
/// limb left, one place further on each time, and so need not end until the last.
fn by_two_limbs(an: usize) -> Assembler {
    let mut code = Assembler::default();
    let (second, mut registers) = (B.plus(1), ["r9", "r10", "r11", "rax"]);
    // The top limb is the return value.
    registers.rotate_left(2 * ((an + 1) % 2));
    emit!(code, "xor r8d, r8d");
    for j in 0..an {
        let ([lower, upper, middle, top], limb, to) = (registers, A.plus(j), R.plus(j));
        emit!(code, "mov rdx, {limb}", "mulx {middle}, {top}, {B}");
        if j > 0 {
            emit!(code, "adcx {top}, {lower}");
        }
        emit!(code, "mov {to}, {top}", "mulx {top}, {lower}, {second}");
        emit!(code, "adcx {middle}, {lower}", "adcx {top}, r8");
        if j > 0 {
            emit!(code, "adox {middle}, {upper}");
        }
        registers.rotate_left(2);
    }
    let (lower, [to, top]) = (registers[0], [R.plus(an), R.plus(an + 1)]);
    emit!(code, "adox rax, r8", "mov {to}, {lower}", "mov {top}, rax");
    code
}

/// `r[..an + width] = a[..an] * b[..width]`, plus `r[..an]` if `accumulate`.
pub fn strip_loop(style: Style, width: usize, accumulate: bool) -> Assembler {
    let mut code = Assembler::new(style);
    let end = WINDOW[width];
    let row = |live| Row { factor: B, width, live, retired: R, accumulate };
    emit!(code, "lea {end}, [rsi + 8 * rdx]");
    code.row(A, &row(0));
    emit!(code, "jmp 3f", ".p2align 4", "2:");
    code.row(A, &row(width));
    code.settle();
    emit!(code, "3:", "add rsi, 8", "add rdi, 8", "cmp rsi, {end}", "jne 2b");
    code.flush(width, R);
    code
}

/// `r[..an + bn] = a[..an] * b[..bn] + r[..bn]`, for `an` a positive multiple of `STRIP`. The window
/// runs along `a`, so every row has the full width, whatever `bn` is.
pub fn narrow_loop(style: Style, bn: usize) -> Assembler {
    let mut code = Assembler::new(style);
    emit!(code, "lea {END}, [rsi + 8 * rdx]", ".p2align 4", "2:");
    rectangle(&mut code, (A, STRIP), (B, bn), R, true);
    code.flush(STRIP, R.plus(bn));
    emit!(code, "add rsi, 8 * {STRIP}", "add rdi, 8 * {STRIP}", "cmp rsi, {END}", "jne 2b");
    code
}

/// `(r, a, b, n)`: `r[..n]` = a + b or a − b, by the instruction that takes a carry. Returns the carry.
pub fn carry_chain(n: usize, instruction: &str) -> Assembler {
    let mut code = Assembler::default();
    emit!(code, "xor eax, eax");
    for j in 0..n {
        let (r, a, b) = (R.plus(j), A.plus(j), Limb("rdx", j));
        emit!(code, "mov rcx, {a}", "{instruction} rcx, {b}", "mov {r}, rcx");
    }
    emit!(code, "adc eax, eax");
    code
}
