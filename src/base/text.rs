//! Text for people: names made safe to print, counts, sizes and spelling hints.

use std::fmt::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A longer word is a path or a URL, and may be broken after a slash.
const LONGEST_WORD: usize = 24;

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut *$out, format_args!($($format)*));
    }};
}
pub(crate) use put;

/// Appends an integer without the formatting machinery.
pub fn put_integer(out: &mut String, integer: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(integer));
}

/// Bytes as text; a byte that is not UTF-8 becomes `\xNN`, so that distinct names stay distinct.
pub fn from_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        chunk.invalid().iter().for_each(|byte| put!(&mut text, "\\x{byte:02x}"));
    }
    text
}

pub fn from_path(path: &std::path::Path) -> String {
    from_bytes(path.as_os_str().as_encoded_bytes())
}

/// Whether a terminal would obey this character instead of showing it.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[inline]
pub fn has_control(text: &str) -> bool {
    let is_plain = text.bytes().fold(true, |all, byte| all & (b' '..=b'~').contains(&byte));
    !is_plain && text.contains(is_control)
}

/// Text with its control characters escaped.
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !has_control(self.0) {
            return out.write_str(self.0);
        }
        self.0.chars().try_for_each(|character| match is_control(character) {
            true => write!(out, "{}", character.escape_default()),
            false => out.write_char(character),
        })
    }
}

/// `1 file`, `20,000 files`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub fn thousands(number: u64) -> String {
    let mut text = number.to_string();
    for at in (1..text.len().saturating_sub(2)).rev().step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// A size in powers of 1000: `12.3 MB`.
pub fn size(bytes: u64) -> String {
    let power = (bytes.checked_ilog10().unwrap_or(0) / 3).min(5);
    match power {
        0 => format!("{bytes} B"),
        _ => {
            let unit = ["kB", "MB", "GB", "TB", "PB"][power as usize - 1];
            format!("{:.1} {unit}", bytes as f64 / 1000_f64.powi(power as i32))
        }
    }
}

/// Cuts text to a width, marking the cut.
pub fn shortened(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        None => text.to_owned(),
        Some(_) => text.chars().take(width.saturating_sub(1)).chain(['…']).collect(),
    }
}

/// The columns of a terminal that text takes.
#[inline]
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The pieces between which a line may end, each with the space after it.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(' ').flat_map(|word| {
        let is_long = word.len() > LONGEST_WORD;
        word.split_inclusive(move |letter| is_long && letter == '/')
    })
}

/// How many bytes of whole words fit a width.
fn fitting_words(text: &str, room: usize) -> usize {
    let (mut end, mut used) = (0, 0);
    for word in words(text) {
        if used + width(word.trim_end()) > room {
            break;
        }
        (end, used) = (end + word.len(), used + width(word));
    }
    end
}

/// How many bytes of whole letters fit a width.
fn fitting_letters(text: &str, room: usize) -> usize {
    let mut used = 0;
    let mut beyond = text.char_indices().skip_while(|(_, letter)| {
        used += letter.width().unwrap_or(0);
        used <= room
    });
    beyond.next().map_or(text.len(), |(at, _)| at)
}

/// Lines that fit a width. A word is broken only if no line can hold it.
pub fn wrapped(mut text: &str, room: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let end = match fitting_words(text, room) {
            0 => fitting_letters(text, room.max(2)),
            end => end,
        };
        lines.push(text[..end].trim_end());
        text = text[end..].trim_start();
    }
    lines
}

/// Appends as many words as fit a width, and marks the cut.
pub fn put_first_words(out: &mut String, text: &str, room: usize) {
    if width(text) <= room {
        return out.push_str(text);
    }
    let room = room.saturating_sub(1);
    let end = match fitting_words(text, room) {
        0 => fitting_letters(text, room),
        end => end,
    };
    out.push_str(text[..end].trim_end_matches([' ', ',']));
    out.push('…');
}

/// Appends a list's items with spaces between them. An item that holds a space or a quote is quoted.
pub fn put_items<'a>(out: &mut String, items: impl Iterator<Item = &'a str>) {
    for (index, item) in items.enumerate() {
        out.push_str(if index > 0 { " " } else { "" });
        match item.bytes().any(|byte| matches!(byte, b' ' | b'"')) {
            true => put!(out, "\"{}\"", item.replace('"', "\"\"")),
            false => out.push_str(item),
        }
    }
}

/// The known word that a mistyped one most resembles.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    // The first measure alone favours long words, and the second alone ignores a shared start.
    let likeness = |word: &str| {
        strsim::jaro_winkler(&typed, word) + strsim::normalized_damerau_levenshtein(&typed, word)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_shown_not_obeyed() {
        let shown = Printable("a\x1b[2J\n\u{9b}é\u{202e}").to_string();
        assert_eq!(shown, r"a\u{1b}[2J\n\u{9b}é\u{202e}");
    }

    #[test]
    fn a_mistyped_word_finds_the_one_meant() {
        let known = ["level", "level_type", "name", "short_name", "step_end", "stat"];
        let found = ["lvl", "levle", "shortName", "step"].map(|typed| nearest(typed, known));
        assert_eq!(found, ["level", "level", "short_name", "step_end"]);
    }

    #[test]
    fn lines_end_between_words() {
        assert_eq!(wrapped("0-0.1 m below ground", 12), ["0-0.1 m", "below ground"]);
        assert_eq!(
            wrapped("/archive/2026/01/gfs.t06z.grib2 m/s", 18),
            ["/archive/2026/01/", "gfs.t06z.grib2 m/s"]
        );
        assert_eq!(wrapped("気象庁 abcdefg", 4), ["気象", "庁", "abcd", "efg"]);
        let mut cut = String::new();
        put_first_words(&mut cut, "member 12, Temperature [K]", 15);
        assert_eq!(cut, "member 12…");
    }

    #[test]
    fn numbers_read_easily() {
        assert_eq!([999, 1000, 1_234_567].map(thousands), ["999", "1,000", "1,234,567"]);
        assert_eq!([999, 1500, 2_000_000_000].map(size), ["999 B", "1.5 kB", "2.0 GB"]);
    }
}
