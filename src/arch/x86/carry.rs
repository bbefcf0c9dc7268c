//! Addition and subtraction at a limb a cycle: compilers drop the carry flag between iterations.

use std::arch::asm;

macro_rules! carry_kernel {
    ($name:ident, $instruction:literal) => {
        /// A `CarryKernel`.
        pub unsafe extern "C" fn $name(r: *mut u64, a: *const u64, b: *const u64, n: usize) -> bool {
            let carry: u8;
            // SAFETY: it touches n % 4 single limbs, then n / 4 blocks, of each area. `lea`,
            // `dec` and `jrcxz` leave the carry flag alone.
            unsafe {
                asm!(
                    "test {singles}, {singles}",
                    "jz 3f",
                    "2:",
                    "mov {x}, [{a}]",
                    concat!($instruction, " {x}, [{b}]"),
                    "mov [{r}], {x}",
                    "lea {a}, [{a} + 8]",
                    "lea {b}, [{b} + 8]",
                    "lea {r}, [{r} + 8]",
                    "dec {singles}",
                    "jnz 2b",
                    "3:",
                    "jrcxz 5f",
                    ".p2align 4",
                    "4:",
                    ".irp offset, 0, 8, 16, 24",
                    "mov {x}, [{a} + \\offset]",
                    concat!($instruction, " {x}, [{b} + \\offset]"),
                    "mov [{r} + \\offset], {x}",
                    ".endr",
                    "lea {a}, [{a} + 32]",
                    "lea {b}, [{b} + 32]",
                    "lea {r}, [{r} + 32]",
                    "dec rcx",
                    "jnz 4b",
                    "5:",
                    "setc {carry}",
                    r = inout(reg) r => _,
                    a = inout(reg) a => _,
                    b = inout(reg) b => _,
                    singles = inout(reg) n % 4 => _,
                    inout("rcx") n / 4 => _,
                    x = out(reg) _,
                    carry = out(reg_byte) carry,
                    options(nostack),
                );
            }
            carry != 0
        }
    };
}

carry_kernel!(add, "adc");
carry_kernel!(sub, "sbb");
