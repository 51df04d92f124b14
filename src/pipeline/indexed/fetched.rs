//! A window on the parts of an object that were fetched ahead, in as few ranges as pays.

use std::io;
use std::ops::Range;

use bytes::Bytes;

use super::lines::LONGEST_PADDING;
use crate::source::Window;
use crate::source::remote::Object;

/// Fetching this much between two ranges costs less than a request for the second.
pub const WIDEST_BRIDGE: u64 = 128 << 10;
const END_MARK: &[u8] = b"7777";

pub struct Fetched<W> {
    /// In order, each with its offset.
    pieces: Vec<(u64, Bytes)>,
    /// The end of a message whose headers alone are of interest. Its end mark is taken on trust.
    pub assumed_end: Option<u64>,
    /// For whatever else is asked for, such as the headers after a long bitmap.
    rest: W,
}

fn merged(mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let is_near = next.start <= kept.end + WIDEST_BRIDGE;
        if is_near {
            kept.end = kept.end.max(next.end);
        }
        is_near
    });
    ranges
}

pub fn fetch(object: &Object, ranges: Vec<Range<u64>>) -> io::Result<Fetched<impl Window>> {
    let ranges = merged(ranges);
    let pieces = ranges.iter().map(|range| range.start).zip(object.read_ranges(&ranges)?).collect();
    Ok(Fetched { pieces, assumed_end: None, rest: object.ranges(0) })
}

impl<W: Window> Window for Fetched<W> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let left = self.rest.size().unwrap_or(u64::MAX).saturating_sub(offset);
        let end = offset + left.min(want.max(1) as u64);
        let before =
            self.pieces[..self.pieces.partition_point(|(start, _)| *start <= offset)].last();
        match before.filter(|(start, bytes)| end <= start + bytes.len() as u64) {
            Some((start, bytes)) => Ok(&bytes[(offset - start) as usize..]),
            None if want == END_MARK.len()
                && self
                    .assumed_end
                    .is_some_and(|assumed| (end..end + LONGEST_PADDING).contains(&assumed)) =>
            {
                Ok(END_MARK)
            }
            None => self.rest.at(offset, want),
        }
    }

    fn size(&self) -> Option<u64> {
        self.rest.size()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn neighbours_are_merged() {
        let far = 1 << 20;
        assert_eq!(
            super::merged(vec![far..far + 9, 50..60, 0..10, 10..20, 52..55]),
            [0..60, far..far + 9]
        );
    }
}
