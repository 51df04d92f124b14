//! Writes section 4's bits.

use std::ops::Range;

use crate::bufr::bits::{WIDEST_NUMBER, peek};

#[derive(Default)]
pub(super) struct Writer {
    octets: Vec<u8>,
    /// The last `waiting_bits` bits of this are not yet a whole octet.
    waiting: u64,
    waiting_bits: usize,
}

impl Writer {
    /// Appends a number that fits `width` bits, at most `WIDEST_NUMBER`.
    pub fn put(&mut self, value: u64, width: usize) {
        self.waiting = self.waiting << width | value;
        self.waiting_bits += width;
        while self.waiting_bits >= 8 {
            self.waiting_bits -= 8;
            self.octets.push((self.waiting >> self.waiting_bits) as u8);
        }
    }

    pub fn copy(&mut self, data: &[u8], bits: Range<usize>) {
        for start in bits.clone().step_by(WIDEST_NUMBER) {
            let width = WIDEST_NUMBER.min(bits.end - start);
            self.put(peek(data, start, width), width);
        }
    }

    /// The octets, of which the last is filled with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        self.put(0, (8 - self.waiting_bits) % 8);
        self.octets
    }
}
