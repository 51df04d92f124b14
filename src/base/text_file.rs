//! Turns the bytes of a user's text file into text, however an editor saved it.

/// Decodes UTF-8, UTF-16 or UTF-32, drops a byte-order mark, and ends every line with `\n`.
///
/// A legacy code page cannot be told from its bytes, so the error names the line and the fix.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    // Without a mark, the zeros of a first ASCII character show the encoding.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }?;
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf8(bytes: &[u8]) -> Result<String, String> {
    str::from_utf8(bytes).map(String::from).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        let line = good.iter().filter(|&&byte| byte == b'\n').count() + 1;
        format!("line {line}: byte 0x{:02X} is not UTF-8; save the file as UTF-8", bad[0])
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect(characters, rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
    encoding: &str,
) -> Result<String, String> {
    let mut text = String::new();
    for character in characters.chain(left_over.iter().map(|_| None)) {
        text.push(character.ok_or_else(|| {
            let line = text.matches('\n').count() + 1;
            format!("line {line}: this is not valid {encoding}; save the file as UTF-8")
        })?);
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for text in ["a=°C\r\nb\r", "\u{feff}a=°C\nb\n"] {
            let forms: [Vec<u8>; 5] = [
                text.into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in forms {
                assert_eq!(decode(&bytes).as_deref(), Ok("a=°C\nb\n"), "{bytes:?}");
            }
        }
    }

    #[test]
    fn undecodable_bytes_name_their_line() {
        assert!(decode(b"a\n20 \xb0C").unwrap_err().starts_with("line 2: byte 0xB0"));
        assert!(decode(b"\xff\xfea\0\n\0b").unwrap_err().starts_with("line 2: "));
    }
}
