//! The loop that convolves 48-bit digits, at four operations for four products.
//!
//! A fused multiply-add puts a product into a sum so large that it is rounded to a multiple of
//! 2^48. The sum's step is the product's high half, and a second one gives the low half exactly.
//! Both sums stay in a range of doubles whose bits count their steps. See docs/exactness.md.
//!
//! Each turn does three things, to three different vectors of the product:
//!
//! 1. It sums the terms, on five diagonals that are each a lane past the one before.
//! 2. It loads older diagonals out of line, which adds them up to columns. Shuffling them into
//!    line would stall the products for 14 cycles on Zen 3.
//! 3. It carries still older columns into limbs, on the integer units.
//!
//! Compiled, the bookkeeping between these costs as much as three more terms.

use super::digits::{HIGH, LOW};
use std::arch::x86_64::*;
use std::mem::{MaybeUninit, offset_of};

/// The sums take this many terms before they must become integers: those of a product, and those
/// of a square, which are doubled and may have one more before them.
const RUN: [usize; 2] = [16, 14];
/// The turns for which diagonals wait, so that their stores have left the processor's queue.
const LAG: usize = 3;
/// The vectors whose diagonals are kept: a power of two, and more than `LAG` + 1.
const RING: usize = 8;

/// Where the low and the high sums start; what that adds to a diagonal with both; and its opposite
/// for a column.
static ORIGINS: [u64; 4] = [LOW, HIGH, LOW + HIGH, (LOW + HIGH).wrapping_mul(4).wrapping_neg()];

/// The first vector's terms are `up[i]`·`down[−i]`, from `up` to `end`. The word after each vector
/// of `down` is loaded too, and not used.
#[repr(C)]
pub struct Job {
    pub up: *const __m256d,
    pub end: *const __m256d,
    pub down: *const __m256d,
    /// `end` and `down` each move up a vector at each turn, as far as these. In a square, `end`
    /// moves at every other turn, and the vector that it passes is squared.
    pub limits: [*const __m256d; 2],
    /// The vectors to sum, at least one.
    pub turns: usize,
    /// How many of the first only spill into the next, and so give no columns.
    pub skipped: usize,
    /// Takes the columns of each vector, or else the limbs of all but the last and two bytes more.
    pub output: *mut u64,
    /// Into those limbs, and afterwards out of them.
    pub carry: i64,
    /// For each diagonal, a copy of the ring's last place and then the ring.
    pub ring: MaybeUninit<[[__m256i; 1 + RING]; 5]>,
    /// With limbs, this gets the last vector's columns.
    pub last: MaybeUninit<[i64; 4]>,
}

// A store that straddled two pages of the stack would double a short product's time.
const _: () = assert!(offset_of!(Job, last) % 32 == 0);

/// Joins lines of assembly.
macro_rules! lines {
    ($($line:expr),+ $(,)?) => { concat!($($line, "\n"),+) };
}

/// Digits 0101 and 2323 of one vector meet digits 0022 and 1133 of the other, which are in ymm10
/// and ymm11. Each is a plain load. ymm0 to ymm3 are the high sums, and ymm4 to ymm7 the low.
macro_rules! add_term {
    ($up:literal) => {
        lines!(
            concat!("vbroadcastf128 ymm8, [", $up, "]"),
            add_term!("ymm0", "ymm4", "ymm10"),
            add_term!("ymm1", "ymm5", "ymm11"),
            concat!("vbroadcastf128 ymm8, [", $up, " + 16]"),
            add_term!("ymm2", "ymm6", "ymm10"),
            add_term!("ymm3", "ymm7", "ymm11"),
        )
    };
    ($high:literal, $low:literal, $factor:literal) => {
        lines!(
            concat!("vmovapd ymm9, ", $high, "; vfmadd231pd ", $high, ", ymm8, ", $factor),
            concat!("vsubpd ymm9, ymm9, ", $high, "; vfmadd231pd ymm9, ymm8, ", $factor),
            concat!("vaddpd ", $low, ", ", $low, ", ymm9"),
        )
    };
}

macro_rules! start_run {
    () => {
        ".irp i, 0, 1, 2, 3; vmovapd ymm\\i, ymm13; .endr; .irp i, 4, 5, 6, 7; vmovapd ymm\\i, ymm12; .endr"
    };
}

/// Adds the terms from rax bytes before `$end`, with r11 for `down`.
macro_rules! run {
    ($end:literal) => {
        lines!(
            ".p2align 5; 2: vmovddup ymm10, [r11]; vmovddup ymm11, [r11 + 8]",
            add_term!($end),
            "sub r11, 32; add rax, 32; jnz 2b",
        )
    };
}

/// Leaves the diagonals in ymm4 to ymm7 and ymm3, and their place in rax.
macro_rules! end_run {
    () => {
        lines!(
            "vpaddq ymm5, ymm5, ymm0; vpaddq ymm6, ymm6, ymm1; vpaddq ymm7, ymm7, ymm2",
            "mov eax, r8d; and eax, {last_place}",
        )
    };
}

/// Repeats a line for each diagonal: `\r` is its register, and `\d` its number.
macro_rules! for_diagonals {
    ($($line:literal),+) => {
        lines!(
            ".macro diagonal r, d", $($line),+, ".endm",
            "diagonal ymm4, 0; diagonal ymm5, 1; diagonal ymm6, 2; diagonal ymm7, 3; diagonal ymm3, 4",
            ".purgem diagonal",
        )
    };
}

macro_rules! store_diagonals {
    () => {
        for_diagonals!("vmovdqa [rdi + rax + {ring} + 32 + {row} * \\d], \\r")
    };
}

/// Step 1, after `start_run`. The terms start rdx bytes from rsi, which is `end`; rcx is `down`.
macro_rules! sum {
    () => {
        lines!(
            "mov r11, rcx; mov rax, rdx; cmp rdx, -{run}; jge 5f",
            // Too many terms for one run. Those from `end` + rbx on are left.
            "lea rbx, [rdx + {run}]; lea rbp, [rsi + rbx]; mov rax, -{run}",
            run!("rbp + rax"),
            end_run!(),
            store_diagonals!(),
            "3: mov rax, -{run}; cmp rbx, rax; cmovg rax, rbx; sub rbx, rax; sub rbp, rax",
            start_run!(),
            run!("rbp + rax"),
            end_run!(),
            "vpsubq ymm4, ymm4, ymm12; vpsubq ymm3, ymm3, ymm13",
            "vpsubq ymm5, ymm5, ymm14; vpsubq ymm6, ymm6, ymm14; vpsubq ymm7, ymm7, ymm14",
            for_diagonals!("vpaddq \\r, \\r, [rdi + rax + {ring} + 32 + {row} * \\d]"),
            "test rbx, rbx; jz 7f",
            store_diagonals!(),
            "jmp 3b",
            "5: test rax, rax; jz 6f",
            run!("rsi + rax"),
            "6:",
            end_run!(),
            "7:",
            store_diagonals!(),
            "cmp eax, {last_place}; jne 8f",
            for_diagonals!("vmovdqa [rdi + {ring} + {row} * \\d], \\r"),
            "8: cmp rcx, [rdi + {limits} + 8]; je 9f; add rcx, 32; sub rdx, 32",
            "9:",
        )
    };
}

/// Steps 3 and 2, with r9 for `output` and r10 for `carry`. r8 counts the turns, in bytes.
macro_rules! hand_over {
    () => {
        lines!(
            "cmp r8, r12; jb 3f",
            ".if {packs}; je 2f",
            ".irp i, 0, 1, 2, 3",
            "add r10, [rdi + {last} + 8 * \\i]; mov [r9 + 6 * \\i], r10; sar r10, 48",
            ".endr; add r9, 24",
            ".endif",
            "2: lea eax, [r8 - 32 * {lag}]; and eax, {last_place}; vmovdqa ymm8, ymm15",
            for_diagonals!("vpaddq ymm8, ymm8, [rdi + rax + {ring} + 32 + ({row} - 8) * \\d]"),
            ".if {packs}; vmovdqa [rdi + {last}], ymm8; .else; vmovdqu [r9], ymm8; add r9, 32; .endif",
            "3: add r8, 32",
        )
    };
}

/// Does the job, and writes limbs if it `PACKS`.
///
/// # Safety
/// The CPU must have AVX2 and FMA, every term be readable, and the output writable.
#[unsafe(naked)]
pub unsafe extern "C" fn convolve<const SQUARE: bool, const PACKS: bool>(job: &mut Job) {
    std::arch::naked_asm!(
        "push rbx; push rbp; push r12; push r13",
        "mov rsi, [rdi + {end}]; mov rdx, [rdi + {up}]; sub rdx, rsi; mov rcx, [rdi + {down}]",
        "mov r9, [rdi + {output}]; mov r10, [rdi + {carry}]; xor r8d, r8d",
        "mov r12, [rdi + {skipped}]; add r12, {lag}; shl r12, 5; mov r13, [rdi + {turns}]; shl r13, 5",
        "vbroadcastsd ymm12, [rip + {origins}]; vbroadcastsd ymm13, [rip + {origins} + 8]",
        "vbroadcastsd ymm14, [rip + {origins} + 16]; vbroadcastsd ymm15, [rip + {origins} + 24]",
        // Nothing spills into the first vector.
        start_run!(),
        end_run!(),
        for_diagonals!("vmovdqa [rdi + {ring} + {row} * \\d], \\r"),
        "20:",
        ".if {square}",
        start_run!(),
        "vmovddup ymm10, [rsi]; vpermilpd ymm11, [rsi], 15",
        add_term!("rsi"),
        sum!(),
        "add rsi, 32",
        hand_over!(),
        "cmp r8, r13; je 21f",
        ".endif",
        start_run!(),
        sum!(),
        ".if {square} == 0; cmp rsi, [rdi + {limits}]; je 2f; add rsi, 32; sub rdx, 32; .endif",
        "2: add rdx, 32",
        hand_over!(),
        "cmp r8, r13; jne 20b",
        "21: add r13, 32 * {lag}",
        "22:",
        hand_over!(),
        "cmp r8, r13; jne 22b",
        "mov [rdi + {carry}], r10; vzeroupper",
        "pop r13; pop r12; pop rbp; pop rbx; ret",
        square = const SQUARE as u8,
        packs = const PACKS as u8,
        run = const 32 * RUN[SQUARE as usize],
        lag = const LAG,
        last_place = const 32 * (RING - 1),
        row = const 32 * (1 + RING),
        origins = sym ORIGINS,
        up = const offset_of!(Job, up),
        end = const offset_of!(Job, end),
        down = const offset_of!(Job, down),
        limits = const offset_of!(Job, limits),
        turns = const offset_of!(Job, turns),
        skipped = const offset_of!(Job, skipped),
        output = const offset_of!(Job, output),
        carry = const offset_of!(Job, carry),
        last = const offset_of!(Job, last),
        ring = const offset_of!(Job, ring),
    );
}
