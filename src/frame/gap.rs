//! Judges the bytes between messages, and reads the GTS heading among them.

use nom::branch::alt;
use nom::bytes::complete::{is_a, tag, take_while, take_while_m_n};
use nom::combinator::{opt, recognize};
use nom::{IResult, Parser};

use crate::base::text;
use crate::finding::Fault;
use crate::finding::rule::Rule;

/// Fewer bytes than this are padding to a machine word, whatever they hold.
const WORD: u64 = 8;
/// Of a run of blanks this many are kept, which leaves record marks whole.
const BLANKS_KEPT: usize = 16;
/// A gap with more than this that is not blank is no heading.
const MOST_KEPT: usize = 64 << 10;
const LONGEST_HEADING: usize = "TTAAii CCCC YYGGgg BBB".len();

/// An abbreviated heading of the GTS: `HTPA50 KWBC 150600`.
#[derive(Clone, Copy, Debug)]
pub struct Heading([u8; LONGEST_HEADING], u8);

impl Heading {
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0[..self.1.into()]).unwrap_or_default()
    }
}

/// A gap of any length, in bounded memory.
pub struct Gap {
    start: u64,
    length: u64,
    /// Stays empty while all is zeros, the usual padding.
    kept: Vec<u8>,
    blanks: usize,
}

fn is_blank(byte: u8) -> bool {
    byte == 0 || byte.is_ascii_whitespace()
}

impl Gap {
    pub fn starting_at(start: u64) -> Self {
        Self { start, length: 0, kept: Vec::new(), blanks: 0 }
    }

    pub fn end(&self) -> u64 {
        self.start + self.length
    }

    /// Grows the gap without a look at these bytes.
    pub fn pass(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        let passed = self.length;
        self.length += bytes.len() as u64;
        if self.kept.len() > MOST_KEPT {
            return;
        }
        let may_skip = self.kept.is_empty() || self.blanks >= BLANKS_KEPT;
        if may_skip && bytes.iter().fold(0, |any, byte| any | byte) == 0 {
            return;
        }
        if self.kept.is_empty() {
            self.blanks = passed.min(BLANKS_KEPT as u64) as usize;
            self.kept.resize(self.blanks, 0);
        }
        for &byte in bytes {
            self.blanks = if is_blank(byte) { self.blanks + 1 } else { 0 };
            if self.blanks <= BLANKS_KEPT {
                self.kept.push(byte);
            }
        }
    }

    /// The last heading in the gap, which is that of the message after it.
    pub fn heading(&self) -> Option<Heading> {
        if self.kept.is_empty() {
            return None;
        }
        let tail = &self.kept[self.kept.len().saturating_sub(128)..];
        let starts = (0..tail.len()).filter(|&at| at == 0 || !tail[at - 1].is_ascii_uppercase());
        let (_, found) = starts.rev().find_map(|at| heading(&tail[at..]).ok())?;
        let mut text = [0; LONGEST_HEADING];
        text[..found.len()].copy_from_slice(found);
        Some(Heading(text, found.len() as u8))
    }

    /// What is wrong with the gap between messages of these lengths; 0 stands for no message.
    pub fn fault(&self, before: u64, after: u64) -> Option<Fault> {
        if self.length < WORD || self.kept.is_empty() {
            return None;
        }
        let is_harmless = self.kept.len() <= MOST_KEPT
            && (is_wrapping(&self.kept, before) || are_record_marks(&self.kept, before, after));
        (!is_harmless).then(|| {
            let count = text::count(self.length, "byte");
            let first = self.kept.iter().position(|&byte| !is_blank(byte)).unwrap_or(0);
            let detail = format!("{count} belong to no message: {}", quoted(&self.kept[first..]));
            Fault::new(self.start, Rule::StrayBytes, detail)
        })
    }
}

/// The first few bytes, for a person to recognise.
pub fn quoted(bytes: &[u8]) -> String {
    let is_text =
        bytes.iter().take(40).all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let shown = &bytes[..bytes.len().min(if is_text { 40 } else { 12 })];
    format!("\"{}\"{}", shown.escape_ascii(), if shown.len() < bytes.len() { "..." } else { "" })
}

fn digits<'a>(least: usize, most: usize) -> impl Fn(&'a [u8]) -> IResult<&'a [u8], &'a [u8]> {
    move |input| take_while_m_n(least, most, |byte: u8| byte.is_ascii_digit())(input)
}

/// `TTAAii CCCC YYGGgg BBB`, from the Manual on the GTS, part II, 2.3.2.
fn heading(input: &[u8]) -> IResult<&[u8], &[u8]> {
    let capitals = |count| take_while_m_n(count, count, |byte: u8| byte.is_ascii_uppercase());
    let centre = take_while_m_n(4, 4, |byte: u8| byte.is_ascii_alphanumeric());
    let amendment = opt((tag(" "), capitals(3)));
    recognize((capitals(4), digits(0, 2), tag(" "), centre, tag(" "), digits(6, 6), amendment))
        .parse(input)
}

/// The line with which the US weather service follows a heading: a product and its station.
fn awips_line(input: &[u8]) -> IResult<&[u8], &[u8]> {
    let line_end = || (take_while(|byte| byte == b' '), is_a("\r\n"));
    let word = take_while_m_n(4, 6, |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    recognize((line_end(), word, line_end())).parse(input)
}

/// One piece of what wraps a bulletin. Digits are its length or its sequence number.
fn wrapping(input: &[u8]) -> IResult<&[u8], &[u8]> {
    let ndfd_flag = recognize((tag("****"), digits(10, 10), tag("****")));
    let nws_flag = recognize((tag("####"), digits(9, 12), tag("####")));
    let signals = take_while_m_n(1, 64, |byte| is_blank(byte) || byte == 1 || byte == 3);
    let words = alt((tag("ZCZC"), tag("NNNN"), tag("NIL"), tag("=")));
    let headings = recognize((heading, opt(awips_line)));
    alt((signals, headings, ndfd_flag, nws_flag, digits(3, 10), words)).parse(input)
}

/// Whether all is blanks and bulletin wrapping, apart from the padding of the message before.
fn is_wrapping(gap: &[u8], before: u64) -> bool {
    let padding = (before.next_multiple_of(WORD) - before) as usize;
    (0..=padding.min(gap.len())).any(|skipped| {
        let mut rest = &gap[skipped..];
        while let Ok((after, _)) = wrapping(rest) {
            rest = after;
        }
        rest.is_empty()
    })
}

/// Whether the gap closes the Fortran record before it and opens the one after it.
fn are_record_marks(gap: &[u8], before: u64, after: u64) -> bool {
    // A record may pad its message to a word, or to ECMWF's 120 octets.
    let states = |mark: &[u8], length: u64| {
        let value = |total: u64, byte: &u8| total << 8 | u64::from(*byte);
        let orders = [mark.iter().fold(0, value), mark.iter().rev().fold(0, value)];
        orders.iter().any(|stated| (length..length.saturating_add(128)).contains(stated))
    };
    [4, 8].into_iter().any(|width| {
        let [closing, opening] = [before, after].map(|length| if length > 0 { width } else { 0 });
        gap.len().checked_sub(closing + opening).is_some_and(|padding| {
            let (padding, marks) = gap.split_at(padding);
            (padding.len() < WORD as usize || padding.iter().all(|&byte| is_blank(byte)))
                && states(&marks[..closing], before)
                && states(&marks[closing..], after)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gap(bytes: &[u8]) -> Gap {
        let mut gap = Gap::starting_at(0);
        bytes.chunks(3).for_each(|chunk| gap.extend(chunk));
        gap
    }

    #[test]
    fn wrapping_and_padding_are_harmless() {
        let harmless: [&[u8]; 10] = [
            &[0; 5000],
            b"\xff\x13junk",
            b"\x01\r\r\n123 \r\r\nIUSX99 KWBC 061200\r\r\nAB1XYZ\r\r\n",
            b"IUSX99 KWBC 061200 RRA\r\nRR3A  \r\n",
            b"\r\r\n\x030001234500\x01\r\r\n00123\r\r\nISMD01 OKPR 211200 CCA\r\r\n",
            b"****0000060089****\nYGAZ98 KWBN 292156\r\r\n",
            b"\r\r\nNNNN\r\nZCZC 052\r\r\nISND01 LIIB 010000\r\r\nNIL=\r\r\n",
            b"\xc8\0\0\0\x2c\x01\0\0",
            b"\0\0\0\xc8\0\0\x01\x2c",
            b"\xc8\0\0\0\0\0\0\0\x2c\x01\0\0\0\0\0\0",
        ];
        for bytes in harmless {
            assert_eq!(gap(bytes).fault(200, 300), None, "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn anything_else_is_stray() {
        let buried = [&[0; 5000][..], b"x", &[0; 5000]].concat();
        let headless = b"\r\r\nAB1XYZ\r\r\n";
        for bytes in [b"12 bytes off".as_slice(), headless, b"\x05\x09\0\0\x2c\x01\0\0", &buried] {
            assert_eq!(gap(bytes).fault(200, 300).unwrap().rule, Rule::StrayBytes);
        }
    }

    #[test]
    fn the_nearest_heading_belongs_to_the_message() {
        let two = gap(b"YGAZ98 KWBN 292156\r\r\n****0000014934****\nYGAB00 KWBN 292156 RRA\r\r\n");
        assert_eq!(two.heading().unwrap().as_str(), "YGAB00 KWBN 292156 RRA");
    }
}
