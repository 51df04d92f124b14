//! The last few ranges that were read, for inputs where each read has a price.

use std::io;

/// A hop visits a message's end and then its start, and a bitmap adds a third place.
const KEPT: usize = 4;

#[derive(Default)]
pub struct Blocks {
    blocks: [Block; KEPT],
    clock: u64,
}

#[derive(Default)]
struct Block {
    start: u64,
    bytes: Vec<u8>,
    used: u64,
}

impl Block {
    fn holds(&self, offset: u64, want: usize) -> bool {
        offset >= self.start && offset + want as u64 <= self.start + self.bytes.len() as u64
    }
}

impl Blocks {
    /// The bytes from `offset` on. If no block has `want` of them, `fetch` must fill one.
    pub fn at(
        &mut self,
        offset: u64,
        want: usize,
        fetch: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> io::Result<&[u8]> {
        let found = self.blocks.iter().position(|block| block.holds(offset, want));
        let oldest = || (0..KEPT).min_by_key(|&index| self.blocks[index].used).unwrap_or(0);
        let index = found.unwrap_or_else(oldest);
        let block = &mut self.blocks[index];
        if found.is_none() {
            block.start = offset;
            fetch(&mut block.bytes).inspect_err(|_| block.bytes.clear())?;
        }
        self.clock += 1;
        block.used = self.clock;
        Ok(&block.bytes[(offset - block.start) as usize..])
    }
}

/// Follows the size of recent messages, so that one odd message does not switch the policy.
#[derive(Clone, Copy)]
pub struct Stride {
    typical: u64,
    /// How many more messages must be seen before `typical` is believed.
    doubt: u8,
    /// Where a stretch of byte-after-byte reading began.
    run_start: Option<u64>,
    run_length: u64,
}

impl Stride {
    pub fn new(typical: u64) -> Self {
        Self { typical, doubt: if typical == 0 { 9 } else { 0 }, run_start: None, run_length: 0 }
    }

    pub fn note(&mut self, offset: u64, stride: u64) {
        if stride == 0 {
            self.run_length = offset.abs_diff(*self.run_start.get_or_insert(offset));
        } else {
            (self.run_start, self.run_length) = (None, 0);
            self.doubt = self.doubt.saturating_sub(1);
            let recent = if self.typical == 0 { stride } else { self.typical };
            self.typical = recent - recent / 8 + stride.min(1 << 30) / 8;
        }
    }

    /// Whether messages are known to be smaller than `size`.
    pub fn is_below(self, size: u64) -> bool {
        self.doubt == 0 && self.typical < size
    }

    /// How many bytes have been read one after another, up to now.
    pub fn run_length(self) -> u64 {
        self.run_length
    }
}
