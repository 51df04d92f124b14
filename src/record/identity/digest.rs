//! Gathers the pieces of an identity, and hashes them at once.

use std::hash::Hasher;

use xxhash_rust::xxh3::xxh3_128;

/// xxh3 is at its fastest up to this length, which holds all of a common field.
const ROOM: usize = 240;

pub struct Digest {
    octets: [u8; ROOM],
    length: usize,
}

impl Default for Digest {
    fn default() -> Self {
        Self { octets: [0; ROOM], length: 0 }
    }
}

impl Digest {
    /// Adds octets of any length, under a letter that says what they are.
    pub fn add(&mut self, letter: u8, octets: &[u8]) {
        self.write(&[letter, octets.len() as u8]);
        self.write(octets);
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn wide(&self) -> u128 {
        xxh3_128(&self.octets[..self.length])
    }

    /// Makes room by putting two hashes in the place of what is there and what comes.
    #[cold]
    fn fold(&mut self, octets: &[u8]) {
        let hashes = [self.wide(), xxh3_128(octets)];
        self.length = 0;
        hashes.iter().for_each(|hash| self.write(&hash.to_le_bytes()));
    }
}

impl Hasher for Digest {
    #[inline]
    fn write(&mut self, octets: &[u8]) {
        match self.octets.get_mut(self.length..self.length + octets.len()) {
            Some(room) => {
                room.copy_from_slice(octets);
                self.length += octets.len();
            }
            None => self.fold(octets),
        }
    }

    /// The variant of an enum, which one octet tells.
    #[inline]
    fn write_isize(&mut self, variant: isize) {
        self.write(&[variant as u8]);
    }

    fn finish(&self) -> u64 {
        self.wide() as u64
    }
}
