//! The `mulx` kernels for a long operand by one limb, or by two.
//!
//! Each limb of the short one has a row along the whole of the long one, and the row's carry has a
//! register. So a block of a row waits only for that row's last, and not for a trip through memory.

use crate::assembler::{Assembler, Limb, Style, WINDOW, ZERO, emit};
use crate::kernels::{A, B, R, TINY};

/// Beyond so few limbs, a kernel of their own gains nothing on Zen 3.
pub const THIN: usize = 2;

/// The limbs in a turn of the loop. Blocks of 1, 2, 4 and 8 come before it, since a call to a
/// straight-line head would cost as much as ten limbs more.
const TURN: usize = TINY;
/// So many bytes ahead are fetched, which takes up to a fifth off an operand that is past the caches.
const AHEAD: usize = 1024;

const CARRIES: [&str; THIN] = ["r9", "r10"];
const SPARE: &str = "r8";

/// A whole product by `bn` limbs, for `an` > `TURN`.
pub fn product(style: Style, bn: usize) -> Assembler {
    if bn == 1 { by_one_limb() } else { by_two_limbs(style) }
}

/// The carry can stay in its flag throughout the loop. Beside `mulx`, `adc` takes a fifth longer
/// than `adcx` on Zen 4.
fn by_one_limb() -> Assembler {
    let (mut code, carry, count) = (Assembler::default(), CARRIES[0], "r10");
    emit!(code, "mov {count}, rdx", "mov rdx, {B}", "xor {carry}d, {carry}d");
    heads_and_turns(&mut code, count, |code, width| {
        for (j, [below, high]) in high_halves(code, carry, width).enumerate() {
            let (limb, to) = (A.plus(j), R.plus(j));
            emit!(code, "mulx {high}, rax, {limb}", "adcx rax, {below}", "mov {to}, rax");
        }
        move_past(code, width);
        if width < TURN {
            emit!(code, "adc {carry}, 0");
        }
    });
    emit!(code, "adc {carry}, 0", "mov {R}, {carry}", "mov rax, {carry}");
    code
}

/// The second row lags by a limb of `a`, so that both land on the same limbs of the product.
fn by_two_limbs(style: Style) -> Assembler {
    let ([first, second], top) = (CARRIES, B.plus(1));
    let (count, window) = WINDOW[THIN..].split_last().expect("registers to spare");
    let mut code = Assembler::new(style);
    emit!(code, "lea {count}, [rdx - 1]", "xor {second}d, {second}d");
    emit!(code, "mov rdx, {B}", "mulx {first}, rax, {A}", "mov {R}, rax");
    heads_and_turns(&mut code, count, |code, width| {
        for start in (0..width).step_by(window.len()) {
            two_rows(code, start, &window[..window.len().min(width - start)]);
        }
        move_past(code, width);
    });
    let [lower, upper] = [R.plus(1), R.plus(2)];
    emit!(code, "mov rdx, {top}", "mulx rax, rdx, {A}");
    emit!(code, "add rdx, {first}", "adc rax, 0", "add rdx, {second}", "adc rax, 0");
    emit!(code, "mov {lower}, rdx", "mov {upper}, rax");
    code
}

/// A limb of the product for each register of the window, from the one after `start`.
fn two_rows(code: &mut Assembler, start: usize, window: &[&str]) {
    let ([first, second], top) = (CARRIES, B.plus(1));
    emit!(code, "mov rdx, {B}");
    for (j, [below, high]) in high_halves(code, first, window.len()).enumerate() {
        let (limb, sum, add) = (A.plus(start + j + 1), window[j], ["add", "adcx"][j.min(1)]);
        emit!(code, "mulx {high}, {sum}, {limb}", "{add} {sum}, {below}");
    }
    emit!(code, "adc {first}, 0", "mov rdx, {top}", "xor eax, eax");
    for (j, [below, high]) in high_halves(code, second, window.len()).enumerate() {
        let (sum, to) = (window[j], R.plus(start + j + 1));
        code.multiply(high, A.plus(start + j));
        emit!(code, "adcx rax, {below}", "adox rax, {sum}", "mov {to}, rax");
    }
    emit!(code, "adox {second}, {ZERO}", "adc {second}, 0");
}

/// For each limb of a block, the registers of the high half below it and of its own. They take
/// turns, and the row's `carry` is both the first and the last.
fn high_halves(
    code: &mut Assembler,
    carry: &'static str,
    width: usize,
) -> impl Iterator<Item = [&'static str; 2]> + use<> {
    if width % 2 == 1 {
        emit!(code, "mov {SPARE}, {carry}");
    }
    (0..width).map(move |j| [[carry, SPARE], [SPARE, carry]][(width - j) % 2])
}

/// Blocks of `count` limbs in all. Each starts with a clear carry flag, but a later turn finds it as
/// the turn before left it.
fn heads_and_turns(code: &mut Assembler, count: &str, block: impl Fn(&mut Assembler, usize)) {
    let bits = TURN.ilog2();
    for width in (0..bits).map(|bit| 1 << bit) {
        emit!(code, "test {count}b, {width}", "jz 3f");
        block(code, width);
        emit!(code, "3:");
    }
    emit!(code, "shr {count}, {bits}", "clc", ".p2align 4", "2:");
    for (Limb(base, _), offset) in [A, R].into_iter().flat_map(|x| [(x, AHEAD), (x, AHEAD + 64)]) {
        emit!(code, "prefetcht0 [{base} + {offset}]");
    }
    block(code, TURN);
    emit!(code, "dec {count}", "jnz 2b");
}

/// It leaves the flags alone.
fn move_past(code: &mut Assembler, limbs: usize) {
    let step = 8 * limbs;
    emit!(code, "lea rsi, [rsi + {step}]", "lea rdi, [rdi + {step}]");
}
