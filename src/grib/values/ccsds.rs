//! CCSDS packing (template 5.42): the adaptive Rice coding of CCSDS 121.0-B, as libaec writes it.
//!
//! Each block of samples names the option that coded it. A sample is its distance from the one
//! before, and each interval of blocks starts with one sample in full.

use super::data::Data;
use super::failure::{Unpacked, damaged, miscounted, unknown};
use super::packed::Packed;
use super::rice::{self, MOST_CODE_BITS, MOST_SAMPLES, Samples};
use super::sink::{BLOCK, Sink};
use super::vector::{LANES, Row, SLACK, Vector, integer};
use crate::base::text::thousands;

/// The options mask in octet 22 holds libaec's flags.
const SIGNED: u32 = 1;
const PREPROCESSED: u32 = 8;
const RESTRICTED: u32 = 16;
const PADDED: u32 = 32;

/// A run of zero blocks ends with its segment of this many at the latest.
const SEGMENT: u32 = 64;
/// The count of zero blocks that stands for the rest of the segment.
const REST_OF_SEGMENT: u32 = 5;
/// How many octets are decoded from one view, and how far a block that starts in them can reach.
const STRETCH: usize = 8192;
const REACH: usize = MOST_CODE_BITS / 8 + MOST_SAMPLES * 4 + 4 * SLACK;
/// Room for a full block of the sink's, and for the longest run of zero blocks after it.
const ROOM: usize = BLOCK + (SEGMENT as usize + 1) * MOST_SAMPLES;

type Decoded<T> = Result<T, &'static str>;

#[derive(Clone, Copy)]
struct Decoder {
    bits: u32,
    option_bits: u32,
    block_size: usize,
    interval: u32,
    flags: u32,
    /// How many blocks of the interval are done, and the last sample.
    blocks: u32,
    last: u32,
}

impl Decoder {
    fn new(packed: &Packed<'_>) -> Unpacked<Self> {
        let (head, bits) = (packed.head(), packed.bits()?);
        let (flags, block_size) = (head.octet(22)?, head.octet(23)? as usize);
        let interval = head.unsigned(24, 2)? as u32;
        if block_size % 2 == 1 || !(2..=MOST_SAMPLES).contains(&block_size) || interval == 0 {
            return damaged(format!("CCSDS has no intervals of {interval} blocks of {block_size}"));
        }
        if flags & SIGNED != 0 {
            return unknown("CCSDS data of signed integers");
        }
        let option_bits = match bits {
            ..=2 if flags & RESTRICTED != 0 => 1,
            ..=4 if flags & RESTRICTED != 0 => 2,
            ..=8 => 3,
            9..=16 => 4,
            _ => 5,
        };
        Ok(Self { bits, option_bits, block_size, interval, flags, blocks: 0, last: 0 })
    }

    /// How many blocks a run of zero blocks has.
    #[inline(always)]
    fn zero_blocks(&self, octets: &[u8], bit: &mut usize) -> Decoded<u32> {
        let left = (self.interval - self.blocks).min(SEGMENT - self.blocks % SEGMENT);
        match rice::code(octets, bit)? + 1 {
            REST_OF_SEGMENT => Ok(left),
            count => Some(count - u32::from(count > REST_OF_SEGMENT))
                .filter(|&count| count <= left)
                .ok_or("a run of empty blocks passes the end of its segment"),
        }
    }

    /// Decodes the block at `bit`, or a run of zero blocks. Returns how many samples that gave.
    #[inline(always)]
    fn block(
        &mut self,
        vector: Vector,
        octets: &[u8],
        bit: &mut usize,
        out: &mut [u32],
    ) -> Decoded<usize> {
        let mut take = |width: u32| {
            *bit += width as usize;
            integer(octets, *bit - width as usize, width)
        };
        let (size, is_predicted) = (self.block_size, self.flags & PREPROCESSED != 0);
        let option = take(self.option_bits);
        let is_paired = option == 0 && take(1) == 1;
        // The reference sample takes the place of the block's first distance.
        let first = usize::from(is_predicted && self.blocks == 0);
        if first == 1 {
            self.last = take(self.bits);
        }
        let mut blocks = 1;
        if option == 0 && !is_paired {
            blocks = self.zero_blocks(octets, bit)?;
            out[..blocks as usize * size].fill(self.last);
        } else {
            let (coded, rounds) = (size - first, size.div_ceil(LANES));
            out[0] = 0;
            let distances = out[first..][..rounds * LANES].as_chunks_mut().0;
            if is_paired {
                rice::pairs(octets, bit, &mut out[..size])?;
                out[..first].fill(0);
            } else if option == (1 << self.option_bits) - 1 {
                let row = Row { bit: *bit, width: self.bits, added: 0, missing_from: None };
                vector.unpack(octets, row, distances);
                *bit += coded * self.bits as usize;
            } else {
                rice::split(vector, octets, bit, option - 1, coded, distances)?;
            }
            if size % LANES != 0 {
                out[size..rounds * LANES].fill(0);
            }
            let greatest = u32::MAX >> (32 - self.bits);
            let samples: &mut Samples = out[..rounds * LANES].as_chunks_mut().0;
            if is_predicted {
                self.last = rice::predict(vector, self.last, greatest, samples)?;
            } else if samples.as_flattened().iter().any(|&sample| sample > greatest) {
                return Err(rice::OVERFLOW);
            }
        }
        self.blocks += blocks;
        if self.blocks == self.interval {
            self.blocks = 0;
            *bit = if self.flags & PADDED != 0 { bit.next_multiple_of(8) } else { *bit };
        }
        Ok(blocks as usize * size)
    }

    /// Decodes blocks that start before bit `end`, until there are `wanted` samples.
    #[inline(always)]
    fn fill(
        &mut self,
        vector: Vector,
        octets: &[u8],
        (mut bit, end): (usize, usize),
        wanted: usize,
        out: &mut [u32],
    ) -> Decoded<(usize, usize)> {
        // A copy can live in registers.
        let (mut decoder, mut filled) = (*self, 0);
        while filled < wanted && bit < end {
            filled += decoder.block(vector, octets, &mut bit, &mut out[filled..])?;
        }
        *self = decoder;
        Ok((filled, bit))
    }

    fn decode(&mut self, data: &mut Data<'_>, count: u64, sink: &mut dyn Sink) -> Unpacked {
        let (vector, mut samples) = (data.vector, vec![0; ROOM]);
        let (mut bit, mut done) = (0, 0);
        while done < count {
            if bit >= data.length * 8 {
                return miscounted(done, count);
            }
            let stretch = (data.length - bit / 8).min(STRETCH as u64) as usize;
            let (octets, range) =
                (data.view(bit / 8, stretch + REACH)?, (bit as usize % 8, stretch * 8));
            let wanted = (count - done).min(BLOCK as u64) as usize;
            let decoded = vector.run(
                #[inline(always)]
                |vector| self.fill(vector, octets, range, wanted, &mut samples),
            );
            let (filled, reached) = match decoded {
                Ok(decoded) => decoded,
                // Beyond its end the data reads as zeros, in which no code ends.
                Err(rice::ENDLESS) if stretch < STRETCH => {
                    return damaged(format!(
                        "the data gives fewer than its {} values",
                        thousands(count)
                    ));
                }
                Err(cause) => return damaged(format!("the CCSDS stream does not decode: {cause}")),
            };
            // The last block is filled up, and a last run of zero blocks may reach further.
            let filled = (filled as u64).min(count - done);
            sink.integers(&samples[..filled as usize]);
            (bit, done) = (bit / 8 * 8 + reached as u64, done + filled);
        }
        data.expect_end(bit)
    }
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    let mut decoder = Decoder::new(packed)?;
    let outcome = decoder.decode(data, count, sink);
    // Every block has a bit that is set, and none is longer than its samples are in full.
    let longest_block = (decoder.block_size as u64 * u64::from(decoder.bits)).div_ceil(8);
    data.allow_zeros(longest_block + 32).and(outcome)
}
