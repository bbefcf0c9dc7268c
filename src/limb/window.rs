//! The bytes that a vector of digits is cut from.

use crate::arch::Simd;

pub type Window = [u8; 128];

/// From byte `start` on, with zeros after the last; or `None` if there are only those. What lies so
/// far `ahead` is fetched meanwhile.
#[inline(always)]
pub fn window<'a, S: Simd>(
    simd: S,
    bytes: &'a [u8],
    (start, ahead): (usize, Option<usize>),
    room: &'a mut Option<Window>,
) -> Option<&'a Window> {
    if start < bytes.len().saturating_sub(size_of::<Window>() - 1) {
        // SAFETY: it ends within the bytes.
        let window: &Window = unsafe { &*bytes.as_ptr().add(start).cast() };
        if let Some(ahead) = ahead {
            simd.prefetch_words(window.as_ptr().wrapping_add(ahead).cast(), 2 * S::LANES);
        }
        return Some(window);
    }
    (start < bytes.len()).then(|| padded(&bytes[start..], room))
}

#[cold]
fn padded<'a>(bytes: &[u8], room: &'a mut Option<Window>) -> &'a Window {
    let window = room.insert([0; _]);
    window[..bytes.len()].copy_from_slice(bytes);
    window
}
