//! Pulls a stretch's headers into the processor's cache before framing needs them.
//!
//! Framing cannot know where a message ends until it has read its length, so each hop waits for
//! main memory. The scout hops along several parts of the stretch in turn, and their waits
//! overlap. It decides nothing: a wrong turn costs only time.

use std::hint::black_box;

use super::search;

const PARTS: usize = 8;
const CACHE_LINE: usize = 64;
const HEADER_LINES: usize = 5;
/// How far into a part it looks for the first message, and past a message for the next.
const FIRST_SEARCH: usize = 64 << 10;
const PADDING: usize = 128;

fn start_after(bytes: &[u8], from: usize, within: usize) -> Option<usize> {
    let rest = bytes.get(from..)?;
    Some(from + search::first_start(&rest[..rest.len().min(within)])?)
}

/// Where the message at `at` says that it ends.
fn end_of(bytes: &[u8], at: usize) -> Option<usize> {
    let header = bytes.get(at..)?.first_chunk::<16>()?;
    let length = match *header {
        [b'G', _, _, _, _, _, _, 2, length @ ..] => u64::from_be_bytes(length),
        [_, _, _, _, a, b, c, ..] => u32::from_be_bytes([0, a, b, c]).into(),
    };
    at.checked_add(usize::try_from(length).ok().filter(|&length| length >= header.len())?)
}

pub fn warm(bytes: &[u8]) {
    let part = bytes.len() / PARTS;
    let mut places: [_; PARTS] =
        std::array::from_fn(|index| start_after(bytes, index * part, FIRST_SEARCH));
    while places.iter().any(Option::is_some) {
        for (index, place) in places.iter_mut().enumerate() {
            let end = place.and_then(|at| end_of(bytes, start_after(bytes, at, PADDING)?));
            *place = end.filter(|&end| end < (index + 1) * part);
        }
        // These loads depend on nothing but the places, so the processor runs them all at once.
        let lines = places
            .iter()
            .flatten()
            .flat_map(|at| (0..HEADER_LINES).map(move |line| at + line * CACHE_LINE));
        black_box(lines.fold(0, |sum, at| sum ^ bytes.get(at).copied().unwrap_or(0)));
    }
}
