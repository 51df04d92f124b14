//! A window on an object: large messages are hopped, and small ones come in growing ranges.
//!
//! The range that checks a message's end mark also holds the next message's headers, so a hop
//! takes one request, and one more if a bitmap lies between the headers and the data.

use std::io;

use bytes::Bytes;

use super::address::Address;
use super::body;
use super::reply::Stamp;
use crate::source::Window;
use crate::source::blocks::{Blocks, Stride};

pub const HOP: u64 = 4 << 10;
/// The longest range that is asked for on a guess. An object of this size is fetched whole.
pub const LONGEST: u64 = 2 << 20;
/// Below this size of message, a request for each costs more than the bytes that it saves.
const STREAMED_BELOW: u64 = 128 << 10;

pub struct Ranges<'a> {
    address: &'a Address,
    stamp: Stamp,
    size: u64,
    /// The object's first bytes, which came with its size.
    head: Bytes,
    blocks: Blocks,
    stride: Stride,
    /// The start and length of the furthest range.
    furthest: (u64, u64),
}

impl<'a> Ranges<'a> {
    pub fn new(address: &'a Address, stamp: Stamp, head: Bytes, stride: u64) -> Self {
        let (size, furthest) = (stamp.size.unwrap_or(0), (0, HOP.max(head.len() as u64 / 4)));
        let (blocks, stride) = (Blocks::default(), Stride::new(stride));
        Self { address, stamp, size, head, blocks, stride, furthest }
    }
}

impl Window for Ranges<'_> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let left = self.size.saturating_sub(offset);
        let want = (want.max(1) as u64).min(left);
        if want == 0 {
            return Ok(&[]);
        }
        let known = self.head.len() as u64;
        if offset + want <= known {
            return Ok(&self.head[offset as usize..]);
        }
        if self.size <= LONGEST {
            let rest = body::read_range(self.address, &self.stamp, known..self.size)?;
            self.head = [&self.head[..], &rest].concat().into();
            return Ok(&self.head[offset as usize..]);
        }
        self.blocks.at(offset, want as usize, |block| {
            let mut length = HOP;
            if offset >= self.furthest.0 {
                let streamed =
                    if self.stride.is_below(STREAMED_BELOW) { self.furthest.1 * 4 } else { 0 };
                length = streamed
                    .max(self.stride.run_length().min(self.furthest.1 * 2))
                    .clamp(HOP, LONGEST);
                self.furthest = (offset, length);
            }
            let range = offset..offset + length.max(want).min(left);
            *block = body::read_range(self.address, &self.stamp, range)?;
            Ok(())
        })
    }

    fn size(&self) -> Option<u64> {
        Some(self.size)
    }

    fn advance(&mut self, offset: u64, stride: u64) {
        self.stride.note(offset, stride);
    }
}
