//! Searches for the next start of a message.

use std::io;
use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::Format;
use crate::source::Window;

/// The magic word, three octets, and the edition.
const START_LENGTH: usize = 8;
/// The search looks at little at first, since the next start is nearly always close.
const FIRST_SPAN: usize = 128;
const LONGEST_SPAN: usize = 64 << 10;

static MAGIC: LazyLock<[Finder<'static>; 2]> =
    LazyLock::new(|| [Finder::new(b"GRIB"), Finder::new(b"BUFR")]);

/// The format of the message that starts here. The edition keeps the bare word from counting.
fn format_at(bytes: &[u8]) -> Option<Format> {
    match bytes {
        [b'G', b'R', b'I', b'B', _, _, _, 1, ..] => Some(Format::Grib1),
        [b'G', b'R', b'I', b'B', _, _, _, 2, ..] => Some(Format::Grib2),
        [b'B', b'U', b'F', b'R', _, _, _, 2..=4, ..] => Some(Format::Bufr),
        _ => None,
    }
}

/// A start that the end of the input cut before its edition. Text that ends in the word is none.
fn cut_format_at(bytes: &[u8]) -> Option<Format> {
    let (word, rest) = bytes.split_at_checked(4)?;
    let format = match word {
        b"GRIB" => Format::Grib2,
        b"BUFR" => Format::Bufr,
        _ => return None,
    };
    (bytes.len() < START_LENGTH && !matches!(rest, [b'\n' | b'\r' | b' ', ..])).then_some(format)
}

fn leading_zeros(bytes: &[u8]) -> usize {
    let words = 8 * bytes.as_chunks().0.iter().take_while(|&&word| word == [0; 8]).count();
    words + bytes[words..].iter().take_while(|&&byte| byte == 0).count()
}

/// The first start in `bytes`. `is_last` says that the input ends with them.
fn find(bytes: &[u8], is_last: bool) -> Option<(usize, Format)> {
    // Most gaps are a little padding, which is over before a search has been set up.
    let padding = leading_zeros(&bytes[..bytes.len().min(FIRST_SPAN)]);
    if let Some(format) = format_at(&bytes[padding..]) {
        return Some((padding, format));
    }
    let format = |at: usize| {
        let start = &bytes[at..];
        format_at(start).or_else(|| is_last.then(|| cut_format_at(start)).flatten())
    };
    let first = |finder: &Finder, end: usize| {
        finder.find_iter(&bytes[..end]).find_map(|at| Some((at, format(at)?)))
    };
    let grib = first(&MAGIC[0], bytes.len());
    first(&MAGIC[1], grib.map_or(bytes.len(), |(at, _)| at)).or(grib)
}

pub fn first_start(bytes: &[u8]) -> Option<usize> {
    if format_at(bytes).is_some() { Some(0) } else { find(bytes, false).map(|(at, _)| at) }
}

/// The first start in `offset..limit`. The bytes passed on the way go to `skipped`.
pub fn next_start(
    window: &mut dyn Window,
    mut offset: u64,
    limit: u64,
    mut skipped: impl FnMut(&[u8]),
) -> io::Result<Option<(u64, Format)>> {
    let mut span = FIRST_SPAN;
    while offset < limit {
        window.advance(offset, 0);
        let bytes = window.at(offset, START_LENGTH)?;
        if let Some(format) = format_at(bytes) {
            return Ok(Some((offset, format)));
        }
        let is_last = bytes.len() < START_LENGTH;
        let bytes = &bytes[..bytes.len().min(span)];
        if let Some((at, format)) = find(bytes, is_last) {
            skipped(&bytes[..at]);
            return Ok(Some((offset + at as u64, format)).filter(|(start, _)| *start < limit));
        }
        if is_last {
            skipped(bytes);
            break;
        }
        // A start may straddle the span's end, so the last few bytes are looked at again.
        let passed = bytes.len() - (START_LENGTH - 1);
        skipped(&bytes[..passed]);
        offset += passed as u64;
        span = (span * 2).min(LONGEST_SPAN);
    }
    Ok(None)
}
