//! Writes the methods of a vector trait from intrinsics.

/// Implements methods whose bodies are intrinsics. A safe one has a token in `self`, which exists
/// only if the CPU has the instructions; an unsafe one has its caller's promise.
macro_rules! intrinsic_methods {
    ($($(#[$note:meta])* $visibility:vis fn $name:ident($($argument:tt)*) $(-> $output:ty)? { $($body:tt)* })*) => {$(
        $(#[$note])*
        #[inline(always)]
        $visibility fn $name($($argument)*) $(-> $output)? {
            // SAFETY: the token. A body that takes a pointer says why it is in bounds.
            #[allow(unused_unsafe)]
            unsafe { $($body)* }
        }
    )*};
    ($($(#[$note:meta])* unsafe fn $name:ident($($argument:tt)*) $(-> $output:ty)? { $($body:tt)* })*) => {$(
        $(#[$note])*
        #[inline(always)]
        unsafe fn $name($($argument)*) $(-> $output)? {
            // SAFETY: the caller's promise.
            #[allow(unused_unsafe)]
            unsafe { $($body)* }
        }
    )*};
}
pub(super) use intrinsic_methods;
