//! From bytes in whatever encoding an editor left them to ASCII.

/// Every other character becomes `?`: it can matter only in a comment, so UTF-8 and Latin-1 need
/// not be told apart. A no-break space becomes a space, and every line ends in a line feed.
pub fn to_ascii(bytes: &[u8]) -> String {
    let wide =
        |unit: fn([u8; 2]) -> u16| bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    let units: Vec<u16> = match bytes {
        // Without a byte-order mark, UTF-16 shows in the zero byte of a first ASCII character.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => wide(u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.encode_utf16().collect(),
            Err(_) => bytes
                .strip_prefix(b"\xef\xbb\xbf")
                .unwrap_or(bytes)
                .iter()
                .map(|&byte| byte.into())
                .collect(),
        },
    };
    let ascii = |unit: u16| match unit {
        // A byte-order mark, a no-break space, and the mark that DOS put at a file's end.
        0xfeff | 0xa0 | 0x1a => ' ',
        ..0x80 => char::from(unit as u8),
        _ => '?',
    };
    units.into_iter().map(ascii).collect::<String>().replace("\r\n", "\n").replace('\r', "\n")
}
