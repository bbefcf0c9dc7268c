//! Hides a value's origin from the compiler, at no cost, where its rearranging would do harm.

macro_rules! opaque {
    ($name:ident, $type:ty) => {
        #[inline(always)]
        pub fn $name(mut value: $type) -> $type {
            // SAFETY: there is no instruction.
            #[allow(clippy::pointers_in_nomem_asm_block)]
            unsafe { std::arch::asm!("/* {} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags)) };
            value
        }
    };
}

opaque!(opaque_word, u64);
opaque!(opaque_address, *const u64);
