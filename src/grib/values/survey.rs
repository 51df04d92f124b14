//! What one pass over a field's octets learns without unpacking them: a digest, and runs of zeros.

use std::hash::Hasher;

use twox_hash::XxHash3_64;

use super::vector::Vector;

/// Shorter runs of zero octets are not noted.
pub const SHORTEST_RUN: u64 = 32;
/// Every run that is noted covers a whole word of this size, wherever the words start.
const WORD: usize = 16;

/// Octets that are all zero. `start` counts from the start of the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub start: u64,
    pub length: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zeros {
    pub longest: Run,
    pub runs: u64,
    /// The length of all runs together.
    pub octets: u64,
}

#[derive(Default)]
pub struct Survey {
    hash: XxHash3_64,
    zeros: Zeros,
    /// How many octets of data were seen, and how many at their end were zero.
    seen: u64,
    open: u64,
}

/// Where the first word of zeros starts, or else the length.
#[inline(always)]
fn first_zero_word(octets: &[u8]) -> usize {
    let mut at = 0;
    for stretch in octets.as_chunks::<{ 16 * WORD }>().0 {
        // A test without branches is one that the compiler puts on vectors.
        let mut has_zeros = false;
        for half in stretch.as_chunks().0 {
            has_zeros |= u64::from_ne_bytes(*half) == 0;
        }
        if has_zeros && stretch.as_chunks().0.contains(&[0; WORD]) {
            break;
        }
        at += stretch.len();
    }
    let found = octets[at..].as_chunks().0.iter().position(|word| *word == [0; WORD]);
    found.map_or(octets.len(), |word| at + word * WORD)
}

impl Survey {
    /// Takes octets that describe the data, which count only for the digest.
    pub fn add_description(&mut self, octets: &[u8]) {
        self.hash.write(octets);
    }

    pub fn add_data(&mut self, mut octets: &[u8], vector: Vector) {
        self.hash.write(octets);
        loop {
            let words = octets.as_chunks::<WORD>().0;
            let whole = WORD * words.iter().take_while(|word| **word == [0; WORD]).count();
            let zeros = whole + octets[whole..].iter().take_while(|&&octet| octet == 0).count();
            (self.open, self.seen) = (self.open + zeros as u64, self.seen + zeros as u64);
            octets = &octets[zeros..];
            if octets.is_empty() {
                return;
            }
            self.close_run();
            let before = &octets[..vector.run(
                #[inline(always)]
                |_| first_zero_word(octets),
            )];
            let passed = before.iter().rposition(|&octet| octet != 0).map_or(0, |last| last + 1);
            self.seen += passed as u64;
            octets = &octets[passed..];
        }
    }

    fn close_run(&mut self) {
        let length = std::mem::take(&mut self.open);
        if length >= SHORTEST_RUN {
            self.zeros.runs += 1;
            self.zeros.octets += length;
            if length > self.zeros.longest.length {
                self.zeros.longest = Run { start: self.seen - length, length };
            }
        }
    }

    pub fn seen(&self) -> u64 {
        self.seen
    }

    /// Call it once all data was added.
    pub fn zeros(&mut self) -> Zeros {
        self.close_run();
        self.zeros
    }

    pub fn digest(&self) -> u64 {
        self.hash.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_found_wherever_the_pieces_end() {
        let mut data = vec![7; 400];
        data[3..34].fill(0);
        data[50..82].fill(0);
        data[101..301].fill(0);
        data[360..].fill(0);
        for piece in 1..=data.len() {
            let mut survey = Survey::default();
            data.chunks(piece).for_each(|octets| survey.add_data(octets, Vector::best()));
            let longest = Run { start: 101, length: 200 };
            assert_eq!(survey.zeros(), Zeros { longest, runs: 3, octets: 272 }, "{piece}");
            assert_eq!(survey.digest(), xxhash_rust::xxh3::xxh3_64(&data));
        }
    }
}
