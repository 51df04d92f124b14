//! A window on an object: large messages are hopped, and small ones come in growing ranges.
//!
//! The range that checks a message's end mark also holds the next message's headers, so a hop
//! takes one request, and one more if a bitmap lies between the headers and the data.

use std::io;

use super::Object;
use crate::source::Window;
use crate::source::blocks::{Blocks, Stride};

const HOP: u64 = 4 << 10;
const LONGEST_RANGE: u64 = 2 << 20;
/// Below this size of message, a request for each costs more than the bytes that it saves.
const STREAMED_BELOW: u64 = 128 << 10;

pub struct Ranges<'a> {
    object: &'a Object,
    blocks: Blocks,
    stride: Stride,
    /// The start and length of the furthest range.
    furthest: (u64, u64),
}

impl Object {
    pub fn ranges(&self, stride: u64) -> Ranges<'_> {
        Ranges {
            object: self,
            blocks: Blocks::default(),
            stride: Stride::new(stride),
            furthest: (0, HOP),
        }
    }
}

impl Window for Ranges<'_> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let left = self.object.stamp.size.saturating_sub(offset);
        let want = (want.max(1) as u64).min(left);
        if want == 0 {
            return Ok(&[]);
        }
        self.blocks.at(offset, want as usize, |block| {
            let mut length = HOP;
            if offset >= self.furthest.0 {
                let streamed =
                    if self.stride.is_below(STREAMED_BELOW) { self.furthest.1 * 4 } else { 0 };
                length = streamed
                    .max(self.stride.run_length().min(self.furthest.1 * 2))
                    .clamp(HOP, LONGEST_RANGE);
                self.furthest = (offset, length);
            }
            block.clear();
            block.extend_from_slice(
                &self.object.read_range(offset..offset + length.max(want).min(left))?,
            );
            Ok(())
        })
    }

    fn size(&self) -> Option<u64> {
        Some(self.object.stamp.size)
    }

    fn advance(&mut self, offset: u64, stride: u64) {
        self.stride.note(offset, stride);
    }
}
