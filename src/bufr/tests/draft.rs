//! Builds messages bit by bit, for what ecCodes cannot encode.

use crate::bufr::Descriptor;

/// An edition 4 message of 2026-01-15T06:00:00Z.
#[derive(Clone)]
pub struct Draft {
    pub centre: u16,
    pub category: u8,
    pub subcategory: u8,
    pub version: u8,
    pub local_version: u8,
    pub subsets: u16,
    pub compressed: bool,
    descriptors: Vec<u32>,
    bits: Vec<bool>,
}

impl Draft {
    pub fn new(descriptors: &[u32]) -> Self {
        Self {
            centre: 7,
            category: 0,
            subcategory: 255,
            version: 36,
            local_version: 0,
            subsets: 1,
            compressed: false,
            descriptors: descriptors.to_vec(),
            bits: Vec::new(),
        }
    }

    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    pub fn compressed(self, subsets: u16) -> Self {
        Self { subsets, compressed: true, ..self }
    }

    /// Appends values, each with its width.
    pub fn bits(mut self, values: &[(u64, u32)]) -> Self {
        for &(value, width) in values {
            self.bits.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
        }
        self
    }

    /// Appends text, padded to `length` characters.
    pub fn text(self, text: &str, length: usize) -> Self {
        let padded = format!("{text:length$}");
        self.bits(&padded.bytes().map(|octet| (octet.into(), 8)).collect::<Vec<_>>())
    }

    /// Appends a 005002 of 44.5 degrees.
    pub fn latitude(self) -> Self {
        self.bits(&[(13_450, 15)])
    }

    pub fn build(&self) -> Vec<u8> {
        let length = |octets: usize| (octets as u32).to_be_bytes()[1..].to_vec();
        let section = |body: Vec<u8>| [length(body.len() + 3), body].concat();
        let [high, low] = self.centre.to_be_bytes();
        let mut identification = vec![0, high, low, 0, 0, 0, 0, self.category, self.subcategory, 0];
        identification.extend([self.version, self.local_version, 7, 234, 1, 15, 6, 0, 0]);
        let [high, low] = self.subsets.to_be_bytes();
        let mut description = vec![0, high, low, if self.compressed { 0xc0 } else { 0x80 }];
        let word = |&number: &u32| Descriptor::from_number(number).unwrap().0.to_be_bytes();
        description.extend(self.descriptors.iter().flat_map(word));
        let octet =
            |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum();
        let data = [0].into_iter().chain(self.bits.chunks(8).map(octet)).collect();
        let sections = [identification, description, data].map(section).concat();
        [b"BUFR", &length(sections.len() + 12)[..], &[4], &sections, b"7777"].concat()
    }
}
