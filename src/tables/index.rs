//! A hash index over a table's rows. The build script fills it, and look-ups probe it.

/// Marks a place of the index that holds no row.
pub const EMPTY: u16 = u16::MAX;

/// The places to try for a key, in an index whose length is a power of two.
#[inline]
pub fn places(key: u64, length: usize) -> impl Iterator<Item = usize> {
    let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
    (first..).map(move |place| place & (length - 1))
}

/// The key of the concepts that share a code, in which -1 stands for any, and a set of names.
#[inline]
pub fn concept_key(code: [i16; 3], set: u8) -> u64 {
    code.iter().fold(set.into(), |key: u64, &part| key << 16 | u64::from(part as u16))
}

/// Which parts of a code are stated, as one of eight numbers.
#[inline]
pub fn shape(code: [i16; 3]) -> u8 {
    code.iter().fold(0, |shape, &part| shape << 1 | u8::from(part >= 0))
}
