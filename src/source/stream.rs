//! A window on bytes that arrive once, from a pipe or a decompressor.

use std::io::{self, Read};

use super::Window;

/// A message must fit in memory until its end is checked, so that damage costs only itself.
pub const LONGEST_BUFFERED: u64 = 256 << 20;
/// Small enough that what a decompressor writes is still in the cache when it is read.
const READ_SIZE: usize = 256 << 10;

pub struct Stream<R> {
    reader: R,
    buffer: Vec<u8>,
    /// The offset of the buffer's first byte, and how much of the buffer holds data.
    start: u64,
    filled: usize,
    floor: u64,
    ended: bool,
    failure: Option<String>,
}

impl<R: Read> Stream<R> {
    pub fn new(reader: R) -> Self {
        let (buffer, failure) = (Vec::new(), None);
        Self { reader, buffer, start: 0, filled: 0, floor: 0, ended: false, failure }
    }

    fn read_more(&mut self) {
        let spent = self.floor.saturating_sub(self.start).min(self.filled as u64) as usize;
        // Moving no more than is dropped keeps the copying linear in the input.
        if spent > 0 && spent >= self.filled - spent {
            self.buffer.copy_within(spent..self.filled, 0);
            self.start += spent as u64;
            self.filled -= spent;
        }
        // Reads start small, since an archive may hold a million tiny entries.
        let room = (self.start as usize).saturating_add(self.filled).clamp(4096, READ_SIZE);
        if self.buffer.len() < self.filled + room {
            self.buffer.resize(self.filled + room, 0);
        }
        match self.reader.read(&mut self.buffer[self.filled..][..room]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // The bytes before a failure are good, so to the reader it is only an end.
            Err(error) => (self.ended, self.failure) = (true, Some(super::describe(&error))),
        }
    }
}

impl<R: Read> Window for Stream<R> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let end = offset.saturating_add(want as u64);
        if offset < self.start || end.saturating_sub(self.floor) > LONGEST_BUFFERED + (1 << 20) {
            return Err(io::Error::other("a stream cannot be read out of order"));
        }
        while !self.ended && self.start + (self.filled as u64) < end {
            self.read_more();
        }
        Ok(self.buffer[..self.filled].get((offset - self.start) as usize..).unwrap_or_default())
    }

    fn size(&self) -> Option<u64> {
        self.ended.then_some(self.start + self.filled as u64)
    }

    fn advance(&mut self, offset: u64, _stride: u64) {
        self.floor = offset;
    }

    fn reach(&self) -> Option<u64> {
        Some(LONGEST_BUFFERED)
    }

    fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_stays_small_while_the_floor_moves() {
        let mut stream = Stream::new(io::repeat(1).take(50 << 20));
        for offset in (0..50 << 20).step_by(70_001) {
            stream.advance(offset, 0);
            assert_eq!(stream.at(offset, 1).unwrap()[0], 1);
        }
        assert!(stream.buffer.len() <= 2 * READ_SIZE);
    }
}
