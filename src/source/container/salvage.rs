//! Keeps what a decompressor unpacked in the read that met damage.
//!
//! The decompressors then return the error alone, although they have filled part of the buffer
//! with sound bytes. The buffer is zeroed first, so the last `7777` in it ends the last whole
//! message. What follows may be scratch: they copy in wide steps, past what they have unpacked.

use std::io::{self, Read};

const END_MARK: &[u8] = b"7777";

pub struct Salvage<R> {
    reader: R,
    /// The error that follows the salvaged bytes.
    held: Option<io::Error>,
    /// The size of the last read, so that short reads do not each pay for a long buffer.
    usual: usize,
}

impl<R> Salvage<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, held: None, usual: 0 }
    }
}

impl<R: Read> Read for Salvage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.held.take().map_or(Ok(()), Err)?;
        let room = buffer.len().min(2 * self.usual + 4096);
        let buffer = &mut buffer[..room];
        buffer.fill(0);
        self.usual = self.reader.read(buffer).or_else(|error| {
            let Some(mark) = memchr::memmem::rfind(buffer, END_MARK) else { return Err(error) };
            self.held = Some(error);
            Ok(mark + END_MARK.len())
        })?;
        Ok(self.usual)
    }
}
