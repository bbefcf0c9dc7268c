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

/// Keeps the loop that it is in off vectors, and from becoming a call of `memcpy`.
#[inline(always)]
pub fn scalar_word(mut value: u64) -> u64 {
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) value, options(nomem, nostack, preserves_flags))
    };
    value
}

/// The compiler takes each use for a new one, and so does not share what is read through them.
#[inline(always)]
pub fn opaque_reference<T>(value: &T) -> &T {
    let mut address = std::ptr::from_ref(value);
    // SAFETY: there is no instruction, so the address is the reference's.
    #[allow(clippy::pointers_in_nomem_asm_block)]
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) address, options(nomem, nostack, preserves_flags));
        &*address
    }
}

/// Makes the function that it is in align its stack to a cache line, which the compiler does not do
/// for the sake of spilt vectors alone.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn align_stack() {
    let line = std::mem::MaybeUninit::<super::Block>::uninit();
    opaque_reference(&line);
}

/// Keeps a rare case behind a branch, and so off the path that the next step waits for.
#[cold]
#[inline(always)]
pub fn seldom() {
    // SAFETY: there is no instruction.
    unsafe { std::arch::asm!("", options(nomem, nostack, preserves_flags)) };
}
