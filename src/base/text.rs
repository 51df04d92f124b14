//! Text for people: names made safe to print, counts, sizes and spelling hints.

use std::fmt::{self, Write};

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

/// Text with its control characters escaped.
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.contains(is_control) {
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
    fn numbers_read_easily() {
        assert_eq!([999, 1000, 1_234_567].map(thousands), ["999", "1,000", "1,234,567"]);
        assert_eq!([999, 1500, 2_000_000_000].map(size), ["999 B", "1.5 kB", "2.0 GB"]);
    }
}
