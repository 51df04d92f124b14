//! The inner loops, and the choice at run time of the instructions that they use.
//!
//! Most loops are plain code that `Vector::run` compiles a second time for AVX2. Those that a
//! compiler cannot vectorise have a twin in `avx2`, and the tests hold the two against each other.

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Avx2, Level, Simd};

#[cfg(target_arch = "x86_64")]
use super::avx2;

/// How many octets past the start of an integer may be loaded with it.
pub const SLACK: usize = 32;
/// Integers are unpacked this many at a time.
pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Vector {
    /// What every processor of the target has, which includes NEON on 64-bit ARM.
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

/// Integers of one width that lie end to end, and what becomes of each.
#[derive(Clone, Copy)]
pub struct Row {
    pub bit: usize,
    /// At most 32.
    pub width: u32,
    pub added: u32,
    /// An integer from this one up becomes all ones.
    pub missing_from: Option<u32>,
}

/// The 57 bits or more from `bit` on, at the top of a word.
#[inline(always)]
pub fn peek(octets: &[u8], bit: usize) -> u64 {
    let word = octets[bit / 8..bit / 8 + 8].try_into().unwrap_or_default();
    u64::from_be_bytes(word) << (bit % 8)
}

/// The integer of up to 32 bits at `bit`.
#[inline(always)]
pub fn integer(octets: &[u8], bit: usize, width: u32) -> u32 {
    (peek(octets, bit) >> 32 >> (32 - width)) as u32
}

impl Vector {
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            static FOUND: std::sync::LazyLock<Option<Avx2>> =
                std::sync::LazyLock::new(|| Level::new().as_avx2());
            FOUND.map_or(Self::Plain, Self::Avx2)
        }
        #[cfg(not(target_arch = "x86_64"))]
        Self::Plain
    }

    /// Runs `work` with these instructions. They reach only code that is inlined into it.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        match self {
            Self::Plain => work(Self::Plain),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => token.vectorize(
                #[inline(always)]
                || work(Self::Avx2(token)),
            ),
        }
    }

    /// Fills `out` from a row. `octets` must go on for `SLACK` after the last integer.
    #[inline(always)]
    pub fn unpack(self, octets: &[u8], row: Row, out: &mut [[u32; LANES]]) {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx2(token) = self
            && row.width <= avx2::WIDEST
        {
            return avx2::unpack(
                token,
                octets,
                row.bit,
                row.width,
                row.added,
                row.missing_from,
                out,
            );
        }
        for (index, slot) in out.as_flattened_mut().iter_mut().enumerate() {
            let packed = integer(octets, row.bit + index * row.width as usize, row.width);
            let is_missing = row.missing_from.is_some_and(|from| packed >= from);
            *slot = if is_missing { u32::MAX } else { packed.wrapping_add(row.added) };
        }
    }

    /// Like `unpack`, for any number of integers. `octets` must go on for twice `SLACK`.
    pub fn integers(self, octets: &[u8], bit: usize, width: u32, out: &mut [u32]) {
        let row = Row { bit, width, added: 0, missing_from: None };
        let (whole, rest) = out.as_chunks_mut();
        self.run(
            #[inline(always)]
            |vector| vector.unpack(octets, row, whole),
        );
        let mut last = [[0; LANES]];
        let bit = bit + whole.len() * LANES * width as usize;
        self.unpack(octets, Row { bit, ..row }, &mut last);
        rest.copy_from_slice(&last[0][..rest.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_and_offset_unpacks_as_it_does_bit_by_bit() {
        let mut random = fastrand::Rng::with_seed(1);
        let octets: Vec<u8> = (0..200).map(|_| random.u8(..)).collect();
        let bit_at = |bit: usize| u32::from(octets[bit / 8] >> (7 - bit % 8) & 1);
        for (width, start) in (0..=32).flat_map(|width| (0..9).map(move |start| (width, start))) {
            let read = |at: usize| (0..width).fold(0, |all, bit| all << 1 | bit_at(at + bit));
            let expected: Vec<u32> = (0..27).map(|index| read(start + index * width)).collect();
            for vector in [Vector::Plain, Vector::best()] {
                let mut out = [0; 27];
                vector.integers(&octets, start, width as u32, &mut out);
                assert_eq!(out[..], expected, "{vector:?}, {width} bits from bit {start}");
            }
        }
    }
}
