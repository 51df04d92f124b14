//! Unix `compress`, the `.Z` of old archives: LZW with codes that grow from 9 to 16 bits.
//!
//! The format has no checksum and no end mark, so a cut shows only in the messages.

use std::io::{self, BufRead, Read};

const CLEAR: usize = 256;
const NARROWEST: u32 = 9;
const WIDEST: u32 = 16;

pub struct Decoder<R> {
    packed: R,
    widest: u32,
    /// Whether code 256 empties the table. Only the oldest files do without.
    can_clear: bool,
    width: u32,
    /// Codes come in groups of eight, and a change of width drops the rest of a group.
    group: u128,
    left_in_group: u32,
    /// Each code's string, as an earlier code and one more byte.
    table: Vec<(u16, u8)>,
    /// The last code and the first byte of its string.
    previous: Option<(u16, u8)>,
    /// What is left of the last string, backwards.
    unread: Vec<u8>,
    failure: Option<io::Error>,
}

fn invalid(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

impl<R: BufRead> Decoder<R> {
    /// `flags` is the third byte of the file, and `packed` starts after it.
    pub fn new(flags: u8, packed: R) -> Self {
        let (widest, can_clear) =
            (u32::from(flags & 0x1f).clamp(NARROWEST, WIDEST), flags & 0x80 != 0);
        let mut table: Vec<_> = (0..=u8::MAX).map(|byte| (0, byte)).collect();
        table.extend(can_clear.then_some((0, 0)));
        let (group, left_in_group, previous, unread, failure) = Default::default();
        Self {
            packed,
            widest,
            can_clear,
            width: NARROWEST,
            group,
            left_in_group,
            table,
            previous,
            unread,
            failure,
        }
    }

    fn next_code(&mut self) -> io::Result<Option<usize>> {
        if self.table.len() >= 1 << self.width && self.width < self.widest {
            (self.width, self.left_in_group) = (self.width + 1, 0);
        }
        if self.left_in_group == 0 {
            let (mut bytes, mut count) = ([0; 16], 0);
            while count < self.width as usize
                && let more @ 1.. = self.packed.read(&mut bytes[count..self.width as usize])?
            {
                count += more;
            }
            (self.group, self.left_in_group) =
                (u128::from_le_bytes(bytes), count as u32 * 8 / self.width);
        }
        let Some(left) = self.left_in_group.checked_sub(1) else { return Ok(None) };
        let code = self.group as usize & ((1 << self.width) - 1);
        (self.group, self.left_in_group) = (self.group >> self.width, left);
        Ok(Some(code))
    }

    /// Puts the next string in `unread`, or returns false at the end.
    fn next_string(&mut self) -> io::Result<bool> {
        let Some(code) = self.next_code()? else { return Ok(false) };
        if code == CLEAR && self.can_clear {
            self.table.truncate(CLEAR + 1);
            (self.width, self.left_in_group, self.previous) = (NARROWEST, 0, None);
            return Ok(true);
        }
        let mut link = match self.previous {
            _ if code < self.table.len() => code,
            // The code that is about to be defined: the last string and its own first byte.
            Some((previous, first)) if code == self.table.len() => {
                self.unread.push(first);
                previous.into()
            }
            _ => return Err(invalid("a code stands for nothing")),
        };
        while link > usize::from(u8::MAX) {
            let (earlier, byte) = self.table[link];
            self.unread.push(byte);
            link = earlier.into();
        }
        self.unread.push(link as u8);
        if let Some((previous, _)) = self.previous.filter(|_| self.table.len() < 1 << self.widest) {
            self.table.push((previous, link as u8));
        }
        self.previous = Some((code as u16, link as u8));
        Ok(true)
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count < buffer.len() && self.failure.is_none() {
            if let Some(byte) = self.unread.pop() {
                buffer[count] = byte;
                count += 1;
                continue;
            }
            match self.next_string() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.failure = Some(error),
            }
        }
        // What came before the damage is sound, and goes first.
        self.failure.take_if(|_| count == 0).map_or(Ok(count), Err)
    }
}
