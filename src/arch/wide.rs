//! Arithmetic on two limbs at once. On x86-64 a sum of products is in assembly, since the compiler
//! would form all the products first, and spill them.

/// Whether that takes under 20 cycles, as from Ice Lake and Zen 3 on. Those are the cores with VAES.
#[inline(always)]
pub fn divides_quickly() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("vaes");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// The quotient and the remainder of high·B + low by `d`, for high < d.
#[inline(always)]
pub fn divide_wide(high: u64, low: u64, d: u64) -> (u64, u64) {
    assert!(high < d);
    #[cfg(target_arch = "x86_64")]
    {
        let (q, r);
        // SAFETY: the quotient fits a limb, so the instruction does not trap.
        unsafe {
            std::arch::asm!(
                "div {}", in(reg) d, inout("rax") low => q, inout("rdx") high => r,
                options(pure, nomem, nostack),
            );
        }
        (q, r)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let q = ((u128::from(high) << 64 | u128::from(low)) / u128::from(d)) as u64;
        (q, low.wrapping_sub(q.wrapping_mul(d)))
    }
}

/// sum + x·y, modulo B².
#[inline(always)]
pub fn add_product(sum: u128, x: u64, y: u64) -> u128 {
    #[cfg(target_arch = "x86_64")]
    {
        let (mut low, mut high) = (sum as u64, (sum >> 64) as u64);
        // SAFETY: it touches only the registers that it names.
        unsafe {
            std::arch::asm!(
                "mul {y}; add {low}, rax; adc {high}, rdx",
                y = in(reg) y, low = inout(reg) low, high = inout(reg) high, inout("rax") x => _, out("rdx") _,
                options(pure, nomem, nostack),
            );
        }
        u128::from(high) << 64 | u128::from(low)
    }
    #[cfg(not(target_arch = "x86_64"))]
    sum.wrapping_add(u128::from(x) * u128::from(y))
}

/// sum + top·B² + x·y, in the same form.
#[inline(always)]
pub fn add_product_with_carry(sum: u128, mut top: u64, x: u64, y: u64) -> (u128, u64) {
    #[cfg(target_arch = "x86_64")]
    {
        let (mut low, mut high) = (sum as u64, (sum >> 64) as u64);
        // SAFETY: it touches only the registers that it names.
        unsafe {
            std::arch::asm!(
                "mul {y}; add {low}, rax; adc {high}, rdx; adc {top}, 0",
                y = in(reg) y, low = inout(reg) low, high = inout(reg) high, top = inout(reg) top,
                inout("rax") x => _, out("rdx") _,
                options(pure, nomem, nostack),
            );
        }
        (u128::from(high) << 64 | u128::from(low), top)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let (sum, carry) = sum.overflowing_add(u128::from(x) * u128::from(y));
        top += u64::from(carry);
        (sum, top)
    }
}
