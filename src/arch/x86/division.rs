//! Schoolbook division by a divisor too long for a kernel of its own, or for a rough quotient.
//!
//! The method and its bounds are those of `ops::div::basecase`. Compiled, that spills what this keeps
//! in registers across each row, and loses to GMP.

use super::adx::SUB_ROWS;
use crate::arch::kernels::ROW_KERNELS;

/// A `DivideKernel`, or a `RoughKernel`.
///
/// rbx is the quotient's limb, rbp the window of the dividend, r12:r13 the remainder's top two
/// limbs, and r14:r15 the divisor's.
#[unsafe(naked)]
pub unsafe extern "C" fn divide<const ROUGH: bool>(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    reciprocal: u64,
) -> u64 {
    std::arch::naked_asm!(
        "push rbx; push rbp; push r12; push r13; push r14; push r15; sub rsp, {frame}",
        "sub rdx, r8; lea rbx, [rdi + 8 * rdx]; lea rbp, [rsi + 8 * rdx]",
        "mov [rsp + {q}], rdi; mov [rsp + {d}], rcx; mov qword ptr [rsp + {result}], 0",
        "mov r14, [rcx + 8 * r8 - 8]; mov r15, [rcx + 8 * r8 - 16]",
        ".if {rough}; mov [rsp + {result}], rdx; cmp [rbp + 8 * r8 - 8], r14; jae 60f",
        ".else; cmp [rbp + 8 * r8 - 8], r14; jae 20f; .endif",
        "2: mov r12, [rbp + 8 * r8 - 8]; mov r13, [rbp + 8 * r8 - 16]",
        // The kernel for the divisor's other limbs.
        "sub r8, 2; mov [rsp + {rest}], r8",
        "mov eax, {last_kernel}; cmp r8, rax; cmovb rax, r8",
        "lea rcx, [rip + {kernels}]; mov rax, [rcx + 8 * rax]; mov [rsp + {kernel}], rax",
        "cmp rbx, rdi; je 6f",
        // The reciprocal's error, the first estimate's products, and the reciprocal's second limb.
        "mov rdx, r9; mulx rax, rcx, r15; imul r9, r14; add r9, r15; add rax, r9",
        "neg rcx; mov r10d, 0; sbb r10, rax; mulx rsi, rcx, r12; mulx r8, r8, r13",
        "mov [rsp + {high}], rdx; mulx r9, r9, r10; add r9, r10; mov [rsp + {low}], r9",
        "lea rdx, [rsi + r12]; mulx rax, rax, r10; mov rdx, r8; jmp 30f",
        // rsi = the estimate.
        ".p2align 4",
        "3: mov rdx, r12; mulx rax, rax, [rsp + {low}]; mulx rsi, rcx, [rsp + {high}]",
        "mov rdx, r13; mulx rdx, rdx, [rsp + {high}]",
        "30: sub rbx, 8; sub rbp, 8; add rcx, r13; adc rsi, r12",
        "xor r8d, r8d; add rdx, 9; adc r8, r8; add rax, rdx; adc r8, 0",
        "add rcx, rax; adc rsi, r8; jc 7f",
        // Its multiple of the top two limbs, and then of the rest.
        "4: mov [rbx], rsi; mov rdx, rsi; mov r8, [rsp + {rest}]",
        "mulx rcx, rax, r15; mulx rsi, rdi, r14; add rdi, rcx; adc rsi, 0",
        "mov r9, [rbp + 8 * r8]; sub r9, rax; sbb r13, rdi; sbb r12, rsi",
        "mov [rsp + {third}], r12; mov r12, r13; mov r13, r9",
        "mov rdi, rbp; mov rsi, [rsp + {d}]; xor ecx, ecx; call [rsp + {kernel}]",
        "mov rcx, [rsp + {third}]; sub r13, rax; sbb r12, 0; sbb rcx, 0; jnz 8f",
        "5: .if {rough}",
        // The divisor loses a limb, once it is more than one longer than the rest of the quotient.
        "mov rax, rbx; sub rax, [rsp + {q}]; shr rax, 3; mov [rsp + {result}], rax; jz 60f",
        "cmp rax, [rsp + {rest}]; ja 50f; add rbp, 8; add qword ptr [rsp + {d}], 8",
        "dec rax; mov [rsp + {rest}], rax; mov ecx, {last_kernel}; cmp rax, rcx; cmova rax, rcx",
        "lea rcx, [rip + {kernels}]; mov rax, [rcx + 8 * rax]; mov [rsp + {kernel}], rax",
        "50: cmp r12, r14; jb 3b",
        ".else; cmp rbx, [rsp + {q}]; jne 3b; .endif",
        "6: mov r8, [rsp + {rest}]; mov [rbp + 8 * r8], r13; mov [rbp + 8 * r8 + 8], r12",
        "60: mov rax, [rsp + {result}]",
        "add rsp, {frame}; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret",
        // The estimate passed a limb.
        "7: mov rsi, -1; jmp 4b",
        // It was 1 too high, so the divisor goes back.
        "8: dec qword ptr [rbx]; mov rcx, [rsp + {rest}]; mov rsi, [rsp + {d}]",
        "xor eax, eax; jrcxz 29f",
        "9: mov rdx, [rsi + 8 * rax]; adc [rbp + 8 * rax], rdx; inc rax; dec rcx; jnz 9b",
        "29: adc r13, r15; adc r12, r14; jmp 5b",
        // The top limbs may be no less than the divisor. If so it comes off, two limbs at a time.
        "20: mov rax, r8",
        "22: mov r10, [rbp + 8 * rax - 8]; cmp r10, [rcx + 8 * rax - 8]; jb 2b; ja 23f",
        "dec rax; jnz 22b",
        "23: mov qword ptr [rsp + {result}], 1; mov r11, r8; xor eax, eax; shr r11, 1; jnc 24f",
        "mov r10, [rcx]; sub [rbp], r10; mov eax, 1",
        "24: mov r10, [rbp + 8 * rax]; sbb r10, [rcx + 8 * rax]; mov [rbp + 8 * rax], r10",
        "mov r10, [rbp + 8 * rax + 8]; sbb r10, [rcx + 8 * rax + 8]; mov [rbp + 8 * rax + 8], r10",
        "lea rax, [rax + 2]; dec r11; jnz 24b",
        "jmp 2b",
        rough = const ROUGH as u8,
        kernels = sym SUB_ROWS,
        last_kernel = const ROW_KERNELS - 1,
        q = const 0,
        d = const 8,
        rest = const 16,
        kernel = const 24,
        low = const 32,
        high = const 40,
        third = const 48,
        // The value to return.
        result = const 56,
        // With the six registers and the return address, this aligns the stack for the call.
        frame = const 72,
    );
}
