//! JPEG 2000 packing (template 5.40), decoded by OpenJPEG.
//!
//! That library is C, and trusts an image's size. So the code stream's size and outline are
//! checked here before it sees a byte.

use jpeg2k::{DecodeParameters, Image};

use super::data::Data;
use super::failure::{Unpacked, damaged, miscounted, unknown};
use super::packed::Head;
use super::sink::{BLOCK, Sink};

/// The markers SOC and SIZ, with which a code stream starts (ISO 15444-1, annex A).
const START: [u8; 4] = [0xff, 0x4f, 0xff, 0x51];
const CODING_STYLE: u64 = 0xff52;
const COMPONENT_STYLE: u64 = 0xff53;
const TILE_PART: u64 = 0xff90;
const TILE_DATA: u64 = 0xff93;
const END: u64 = 0xffd9;
/// An arithmetic coder's output is like noise, so it has no run of zeros as long as this.
const NOISE_ZEROS: u64 = 48;
/// A style of code block that leaves low bits uncoded (selective bypass, or high throughput), and
/// the most octets that such a block has.
const UNCODED_STYLES: u64 = 0x41;
const LARGEST_BLOCK: u64 = 4096 * 4;
/// The decoder sets memory aside for each tile, precinct and code block. Their number is held
/// to one in so many points, beyond a few that any image may have.
const POINTS_IN_PART: u64 = 16;
const FREE_PARTS: u64 = 1024;

/// The code stream, which some encoders wrap in the boxes of a JP2 file.
fn code_stream(data: &[u8]) -> Unpacked<usize> {
    let opening = &data[..data.len().min(4096)];
    let is_boxed = opening.get(4..8) == Some(b"jP  ");
    match opening.windows(4).position(|four| four == START) {
        Some(start) if start == 0 || is_boxed => Ok(start),
        _ => damaged("the data is no JPEG 2000 code stream"),
    }
}

struct Outline<'a> {
    stream: &'a [u8],
    width: u64,
    height: u64,
    layers: u64,
    /// The longest run of zeros that the stream can have, by what was seen of it.
    most_zeros: u64,
}

impl Outline<'_> {
    fn number(&self, at: usize, width: usize) -> Unpacked<u64> {
        Head(self.stream)
            .unsigned(at + 1, width)
            .or_else(|_| damaged("the JPEG 2000 stream is cut short"))
    }

    /// How many parts of 2^x by 2^y points the image has. Fails if they are too many.
    fn parts(&self, x: u64, y: u64) -> Unpacked<u64> {
        let parts = self.width.div_ceil(1 << x) * self.height.div_ceil(1 << y);
        match parts <= FREE_PARTS + self.width * self.height / POINTS_IN_PART {
            true => Ok(parts),
            false => unknown("a JPEG 2000 image in very many small parts"),
        }
    }

    fn read_size(&mut self, count: u64) -> Unpacked {
        let number = |at| self.number(at, 4);
        let (width, height) = (number(8)?, number(12)?);
        let (width, height) =
            (width.saturating_sub(number(16)?), height.saturating_sub(number(20)?));
        if width * height != count {
            return miscounted(width * height, count);
        }
        if self.number(40, 2)? != 1 || self.number(43, 2)? != 0x0101 {
            return damaged("the JPEG 2000 image is not one plane of grey");
        }
        let tiles = width.div_ceil(number(24)?.max(1)) * height.div_ceil(number(28)?.max(1));
        // Each tile has a header of 14 octets or more.
        if tiles * 14 > self.stream.len() as u64 {
            return damaged("the JPEG 2000 stream is too short for its tiles");
        }
        (self.width, self.height) = (width, height);
        Ok(())
    }

    /// `at` is where a COD or COC segment states its levels, and `end` where it ends.
    fn read_style(&mut self, at: usize, end: usize) -> Unpacked {
        let octet = |at| self.number(at, 1);
        self.parts((octet(at + 1)? & 0x0f) + 2, (octet(at + 2)? & 0x0f) + 2)?;
        let (levels, mut packets) = (octet(at)?, 0);
        for level in 0..=levels {
            let place = at + 5 + level as usize;
            let (precinct, halved) =
                (if place < end { octet(place)? } else { 0xff }, (levels - level).min(32));
            packets +=
                self.layers * self.parts((precinct & 0x0f) + halved, (precinct >> 4) + halved)?;
        }
        if packets > self.stream.len() as u64 {
            return damaged("the JPEG 2000 stream is too short for its packets");
        }
        // An empty packet may be one zero octet.
        let uncoded = if octet(at + 3)? & UNCODED_STYLES == 0 { 0 } else { LARGEST_BLOCK };
        self.most_zeros = self.most_zeros.max(NOISE_ZEROS + packets + uncoded);
        Ok(())
    }

    /// Walks from marker to marker, and returns where the stream ends.
    fn walk(&mut self) -> Unpacked<usize> {
        let (mut at, mut part_end) = (2, None);
        loop {
            let marker = self.number(at, 2)?;
            at = match (marker, part_end) {
                (END, _) => return Ok(at + 2),
                // A last part may leave its length open.
                (TILE_DATA, None) => return Ok(self.stream.len()),
                (TILE_DATA, Some(end)) if end > at => end,
                (..0xff50 | TILE_DATA, _) => {
                    return damaged("the JPEG 2000 stream has no marker where one must stand");
                }
                _ => {
                    let end = at + 2 + self.number(at + 2, 2)? as usize;
                    match marker {
                        CODING_STYLE => {
                            self.layers = self.number(at + 6, 2)?;
                            self.read_style(at + 9, end)?;
                        }
                        COMPONENT_STYLE => self.read_style(at + 6, end)?,
                        TILE_PART => {
                            let length = self.number(at + 6, 4)? as usize;
                            part_end = (length > 0).then_some(at + length);
                        }
                        _ => {}
                    }
                    end
                }
            };
        }
    }
}

pub fn unpack(data: &mut Data<'_>, count: u64, sink: &mut dyn Sink) -> Unpacked {
    let whole = data.image(count)?;
    let start = code_stream(whole)?;
    let mut outline = Outline {
        stream: &whole[start..],
        width: 0,
        height: 0,
        layers: 1,
        most_zeros: NOISE_ZEROS,
    };
    let end = outline.read_size(count).and_then(|()| outline.walk());
    let most_zeros = outline.most_zeros;
    data.allow_zeros(most_zeros)?;
    let end = start + end?;
    data.expect_end(end as u64 * 8)?;
    let stream = &data.image(count)?[start..end];
    let image = Image::from_bytes_with(stream, DecodeParameters::new().strict(true));
    let samples = match image.as_ref().map(Image::components) {
        Ok([plane]) if !plane.is_signed() => plane.data(),
        Ok(_) => return unknown("a JPEG 2000 image of signed integers"),
        Err(_) => return damaged("the JPEG 2000 stream does not decode"),
    };
    if samples.len() as u64 != count {
        return miscounted(samples.len() as u64, count);
    }
    let mut block = [0; BLOCK];
    for samples in samples.chunks(BLOCK) {
        block.iter_mut().zip(samples).for_each(|(slot, &sample)| *slot = sample as u32);
        sink.integers(&block[..samples.len()]);
    }
    Ok(())
}
