//! The one way that parsers see bytes, whether they are mapped, buffered or fetched.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// A movable view of an input.
pub trait Window {
    /// The bytes from `offset` on: at least `want` of them unless the input ends, and maybe more.
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]>;

    /// The input's size, where it is known before reading to the end.
    fn size(&self) -> Option<u64>;

    /// Says that reading has reached `offset`, and will go on in hops of about `stride` bytes,
    /// or byte after byte if that is 0. A stream may forget what lies before.
    fn advance(&mut self, _offset: u64, _stride: u64) {}

    /// For a stream, how far past the last advance it can hold bytes. `None` means that it is
    /// no stream: any offset can be read at any time.
    fn reach(&self) -> Option<u64> {
        None
    }

    /// Where its first byte lies in the input. `None` if it is a stream, unpacked or not.
    fn start_in_input(&self) -> Option<u64> {
        self.reach().is_none().then_some(0)
    }

    /// Fails if the bytes seen so far cannot be trusted, because the input changed underneath.
    /// It may spend a system call only when the caller has cause for `doubt`.
    fn verify(&mut self, _doubt: bool) -> io::Result<()> {
        Ok(())
    }

    /// Why a stream ended before its time, if it did.
    fn failure(&self) -> Option<&str> {
        None
    }
}

impl Window for &[u8] {
    fn at(&mut self, offset: u64, _want: usize) -> io::Result<&[u8]> {
        Ok(usize::try_from(offset).ok().and_then(|at| self.get(at..)).unwrap_or_default())
    }

    fn size(&self) -> Option<u64> {
        Some(self.len() as u64)
    }
}

/// A part of another window: an entry of an archive, read in place.
pub struct Part<'a> {
    pub whole: &'a mut dyn Window,
    pub start: u64,
    pub length: u64,
}

impl Window for Part<'_> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let left = usize::try_from(self.length.saturating_sub(offset)).unwrap_or(usize::MAX);
        if left == 0 {
            return Ok(&[]);
        }
        let bytes = self.whole.at(self.start.saturating_add(offset), want.min(left))?;
        Ok(&bytes[..bytes.len().min(left)])
    }

    fn size(&self) -> Option<u64> {
        let present = self.whole.size().map(|size| size.saturating_sub(self.start));
        Some(present.unwrap_or(u64::MAX).min(self.length))
    }

    fn advance(&mut self, offset: u64, stride: u64) {
        self.whole.advance(self.start.saturating_add(offset.min(self.length)), stride);
    }

    fn reach(&self) -> Option<u64> {
        self.whole.reach()
    }

    fn start_in_input(&self) -> Option<u64> {
        Some(self.whole.start_in_input()? + self.start)
    }

    fn verify(&mut self, doubt: bool) -> io::Result<()> {
        self.whole.verify(doubt)
    }
}

/// A window as an ordinary reader, for decompressors and archive readers.
pub struct Reader<'a> {
    window: &'a mut dyn Window,
    position: u64,
    advances: bool,
}

impl<'a> Reader<'a> {
    /// A reader that moves the window along with it.
    pub fn new(window: &'a mut dyn Window, position: u64) -> Self {
        Self { window, position, advances: true }
    }

    /// A reader for a short look ahead, after which earlier bytes are still there.
    pub fn peeking(window: &'a mut dyn Window, position: u64) -> Self {
        Self { window, position, advances: false }
    }

    pub fn position(&self) -> u64 {
        self.position
    }
}

impl BufRead for Reader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.advances {
            self.window.advance(self.position, 0);
        }
        self.window.at(self.position, 1)
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount as u64;
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.window.size().and_then(|end| end.checked_add_signed(step)),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
