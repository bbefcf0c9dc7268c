//! Schoolbook division: a row for any divisor, and the whole of it for a short one.
//!
//! The method and its bounds are those of `ops::div::basecase`.

use crate::assembler::{Assembler, Limb, emit};

/// The longest divisor with a kernel of its own.
pub const SHORT_DIVISOR: usize = 32;

const REMAINDER: Limb = Limb("rdi", 0);
const DIVISOR: Limb = Limb("rsi", 0);
/// The halves of limb j's product take turns in these. The low one ends as the remainder's limb.
const LOWS: [&str; 3] = ["rax", "r9", "r11"];
const HIGHS: [&str; 3] = ["rcx", "r8", "r10"];

/// Adds `rdx` times the complement of n limbs of the divisor, and `rcx`, to the remainder. Returns
/// the register that holds what is carried, but for the overflow and the carry flag.
///
/// With q in both registers, that subtracts q·d and carries q less the borrow. The divisor's
/// complement, unlike a product's, need not wait for q. Each multiplication is issued two limbs
/// early, which keeps Zen 1's multiplier busy.
fn row(code: &mut Assembler, n: usize) -> &'static str {
    let multiply = |code: &mut Assembler, j: usize| {
        let (high, low, limb) = (HIGHS[(j + 1) % 3], LOWS[j % 3], DIVISOR.plus(j));
        if j < n {
            emit!(code, "mov {low}, {limb}", "not {low}", "mulx {high}, {low}, {low}");
        }
    };
    emit!(code, "xor eax, eax");
    (0..2).for_each(|j| multiply(code, j));
    for j in 0..n {
        let (limb, low, below) = (REMAINDER.plus(j), LOWS[j % 3], HIGHS[j % 3]);
        emit!(code, "adox {low}, {below}");
        multiply(code, j + 2);
        emit!(code, "adcx {low}, {limb}", "mov {limb}, {low}");
    }
    HIGHS[n % 3]
}

/// A `SubMultipleKernel` for n limbs. The first three arguments stay in their registers.
pub fn sub_multiple(n: usize) -> Assembler {
    let mut code = Assembler::default();
    emit!(code, "neg rcx", "add rcx, rdx");
    let top = row(&mut code, n);
    emit!(code, "mov eax, 0", "adox {top}, rax", "mov rax, rdx", "sbb rax, {top}");
    code
}

/// A `DivideKernel` for a divisor of n limbs.
///
/// It saves no register: what a row has no room for is in the red zone. Each row leaves the
/// remainder's top two limbs where the next estimate takes them.
pub fn divide(n: usize) -> Assembler {
    let mut code = Assembler::default();
    let [first, to_quotient, top_bit, low, high] =
        [1, 2, 3, 4, 5].map(|i| format!("qword ptr [rsp - {}]", 8 * i));
    let [spare, second, upper] = [0, 1, 2].map(|i| LOWS[(n + i) % 3]);
    let (r_top, r_second) = (REMAINDER.plus(n - 1), REMAINDER.plus(n - 2));
    let (d_top, d_second, above) = (DIVISOR.plus(n - 1), DIVISOR.plus(n - 2), REMAINDER.plus(n));
    let bytes = 8 * n;
    emit!(code, "sub rdi, rsi", "mov {to_quotient}, rdi", "mov {first}, rsi", "mov {top_bit}, 0");
    emit!(code, "lea rdi, [rsi + 8 * rdx - {bytes}]", "mov rsi, rcx", "mov r10, r9");
    emit!(code, "mov {upper}, {r_top}", "cmp {upper}, {d_top}", "jae 20f");
    emit!(code, "2:", "mov {second}, {r_second}", "cmp rdi, {first}", "je 6f");

    // The reciprocal's error, the first estimate's products, and then the reciprocal's second limb.
    emit!(code, "mov rdx, r10", "mulx {spare}, rcx, {d_second}", "imul r10, {d_top}");
    emit!(code, "add r10, {d_second}", "add r10, {spare}", "neg rcx", "mov ecx, 0", "sbb rcx, r10");
    emit!(code, "mulx r10, r8, {upper}", "mov {high}, rdx", "mulx {spare}, {spare}, rcx");
    emit!(code, "add {spare}, rcx", "mov {low}, {spare}", "mulx {spare}, {spare}, {second}");
    emit!(code, "lea rdx, [r10 + {upper}]", "mulx rcx, rcx, rcx", "jmp 30f");

    emit!(code, "3:", "mov rdx, {upper}", "mulx rcx, rcx, {low}");
    emit!(code, "mulx r10, r8, {high}", "mov rdx, {second}", "mulx {spare}, {spare}, {high}");
    emit!(code, "30:", "sub rdi, 8", "add r8, {second}", "adc r10, {upper}");
    emit!(code, "xor edx, edx", "add rcx, 9", "adc edx, edx", "add rcx, {spare}", "adc edx, 0");
    emit!(code, "add r8, rcx", "adc rdx, r10", "jc 7f", "4:", "mov rcx, rdx");
    let top = row(&mut code, n);
    emit!(code, "mov {spare}, 0", "adox {top}, {spare}", "adc {top}, {above}", "cmp {top}, rdx");
    emit!(code, "jne 8f", "5:", "mov rcx, {to_quotient}", "mov [rdi + rcx], rdx");
    emit!(code, "cmp rdi, {first}", "jne 3b", "6:", "mov rax, {top_bit}", "ret");

    // The estimate passed a limb.
    emit!(code, "7:", "mov rdx, -1", "jmp 4b");
    // It was 1 too high, so the divisor goes back.
    emit!(code, "8:", "dec rdx", "mov r8d, {n}", "xor ecx, ecx", "9:", "mov rax, [rsi + 8 * rcx]");
    emit!(code, "adc [rdi + 8 * rcx], rax", "inc ecx", "dec r8d", "jnz 9b");
    emit!(code, "mov {upper}, {r_top}", "mov {second}, {r_second}", "jmp 5b");
    // The top limbs may be no less than the divisor. If so, it comes off.
    emit!(code, "20:", "mov ecx, {n}", "21:", "mov r8, [rdi + 8 * rcx - 8]");
    emit!(code, "cmp r8, [rsi + 8 * rcx - 8]", "jb 2b", "ja 22f", "dec ecx", "jnz 21b", "22:");
    for j in 0..n {
        let (limb, taken) = (REMAINDER.plus(j), DIVISOR.plus(j));
        emit!(code, "mov {upper}, {limb}", "sbb {upper}, {taken}", "mov {limb}, {upper}");
    }
    emit!(code, "mov {top_bit}, 1", "jmp 2b");
    code
}
