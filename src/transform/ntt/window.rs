//! The bytes that vectors of digits are cut from.

/// `LEN` bytes from `start` on, with zeros after the last.
#[inline(always)]
pub fn window<'a, const LEN: usize>(
    bytes: &'a [u8],
    start: usize,
    room: &'a mut Option<[u8; LEN]>,
) -> &'a [u8; LEN] {
    match bytes.get(start..) {
        Some(rest @ [_, ..]) => rest.first_chunk().unwrap_or_else(|| padded(rest, room)),
        _ => const { &[0; LEN] },
    }
}

#[cold]
fn padded<'a, const LEN: usize>(bytes: &[u8], room: &'a mut Option<[u8; LEN]>) -> &'a [u8; LEN] {
    let window = room.insert([0; _]);
    window[..bytes.len()].copy_from_slice(bytes);
    window
}
