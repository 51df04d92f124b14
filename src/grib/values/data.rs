//! A field's packed data, read through a window in pieces and surveyed as each piece first passes.

use std::io;
use std::ops::Range;

use super::failure::{Unpacked, damaged, refuse_too_many};
use super::survey::{Run, Survey, Zeros};
use super::vector::{SLACK, Vector};
use crate::base::text::{count, thousands};
use crate::source::Window;

/// Large enough to be worth a request to a server, and small enough to stay in the cache.
const PIECE: u64 = 1 << 20;
/// Sections are padded to a word, and ECMWF's large GRIB1 messages to 120 octets.
const PADDING: Range<u64> = 32..128;

fn exactly(window: &mut dyn Window, offset: u64, length: u64) -> io::Result<&[u8]> {
    let octets = window.at(offset, length as usize)?.get(..length as usize);
    octets.ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
}

/// Calls `each` with the octets of a range of the input, in order.
pub fn each_piece(
    window: &mut dyn Window,
    range: Range<u64>,
    mut each: impl FnMut(&[u8]),
) -> io::Result<()> {
    for start in range.clone().step_by(PIECE as usize) {
        each(exactly(window, start, PIECE.min(range.end - start))?);
    }
    Ok(())
}

/// Positions count from the first octet after the section's fixed head.
pub struct Data<'a> {
    window: &'a mut dyn Window,
    start: u64,
    pub length: u64,
    pub vector: Vector,
    survey: Survey,
    /// For a view that crosses into another piece, or past the end.
    joined: Vec<u8>,
    joined_from: Option<u64>,
}

impl<'a> Data<'a> {
    pub fn new(window: &'a mut dyn Window, at: Range<u64>, survey: Survey, vector: Vector) -> Self {
        let (start, length) = (at.start, at.end - at.start);
        Self { window, start, length, vector, survey, joined: Vec::new(), joined_from: None }
    }

    fn survey_to(&mut self, end: u64) -> io::Result<()> {
        let unseen = self.start + self.survey.seen()..self.start + end;
        each_piece(self.window, unseen, |octets| self.survey.add_data(octets, self.vector))
    }

    fn piece(&mut self, start: u64) -> io::Result<&[u8]> {
        let end = self.length.min(start + PIECE);
        self.survey_to(end)?;
        exactly(self.window, self.start + start, end - start)
    }

    /// Exactly `want` octets from `at` on. Past the end of the data they are zeros.
    pub fn view(&mut self, at: u64, want: usize) -> io::Result<&[u8]> {
        let (first, end) = (at / PIECE * PIECE, at + want as u64);
        if want > 0 && end <= self.length.min(first + PIECE) {
            return Ok(&self.piece(first)?[(at - first) as usize..][..want]);
        }
        if self.joined_from != Some(at) || self.joined.len() != want {
            let mut joined = std::mem::take(&mut self.joined);
            joined.clear();
            for start in (first..end.min(self.length)).step_by(PIECE as usize) {
                let piece = self.piece(start)?;
                let within = |place: u64| piece.len().min(place.saturating_sub(start) as usize);
                joined.extend_from_slice(&piece[within(at)..within(end)]);
            }
            joined.resize(want, 0);
            (self.joined, self.joined_from) = (joined, Some(at));
        }
        Ok(&self.joined)
    }

    /// All of the data at once, for a codec that makes an image of `pixels` from it.
    pub fn image(&mut self, pixels: u64) -> Unpacked<&[u8]> {
        refuse_too_many(pixels)?;
        // No codec needs twice the room of plain 32-bit integers.
        if self.length > pixels * 8 + PIECE {
            let (length, pixels) = (thousands(self.length), count(pixels, "value"));
            return damaged(format!("the data has {length} bytes, far too many for {pixels}"));
        }
        Ok(self.view(0, self.length as usize)?)
    }

    /// The whole input, for the other sections of the message.
    pub fn window(&mut self) -> &mut dyn Window {
        self.window
    }

    /// Fills `out` with integers of `width` bits, of which the first starts at bit `bit`.
    pub fn integers(&mut self, bit: u64, width: u32, out: &mut [u32]) -> io::Result<()> {
        let (vector, skipped) = (self.vector, (bit % 8) as usize);
        let octets = self.view(bit / 8, out.len() * width as usize / 8 + 2 * SLACK)?;
        vector.integers(octets, skipped, width, out);
        Ok(())
    }

    /// Fails unless the data has this many bits.
    pub fn require(&self, bits: u64) -> Unpacked {
        if bits.div_ceil(8) <= self.length {
            return Ok(());
        }
        let (has, needs) = (count(self.length, "byte"), thousands(bits.div_ceil(8)));
        damaged(format!("the data has {has}, but its packing needs {needs}"))
    }

    /// Fails if more than padding lies beyond this many bits.
    pub fn expect_end(&self, bits: u64) -> Unpacked {
        self.require(bits)?;
        let unread = self.length - bits.div_ceil(8);
        if unread <= (self.length / 16).clamp(PADDING.start, PADDING.end) {
            return Ok(());
        }
        let (unread, length) = (thousands(unread), thousands(self.length));
        damaged(format!("the values end with {unread} of the data's {length} bytes unread"))
    }

    /// The runs of zero octets. It reads whatever was not read yet.
    pub fn zeros(&mut self) -> io::Result<Zeros> {
        self.survey_to(self.length)?;
        Ok(self.survey.zeros())
    }

    /// Fails if a run of zeros is longer than the packing can produce.
    pub fn allow_zeros(&mut self, most: u64) -> Unpacked {
        let longest = self.zeros()?.longest;
        if longest.length > most { self.blame(longest) } else { Ok(()) }
    }

    pub fn blame<T>(&self, run: Run) -> Unpacked<T> {
        let (length, place) = (thousands(run.length), self.offset_of(run.start));
        damaged(format!("the compressed data has a block of {length} zero bytes at byte {place}"))
    }

    /// Where an octet of the data lies in the input.
    pub fn offset_of(&self, at: u64) -> u64 {
        self.start + at
    }

    pub fn digest(&mut self) -> io::Result<u64> {
        self.survey_to(self.length)?;
        Ok(self.survey.digest())
    }
}
