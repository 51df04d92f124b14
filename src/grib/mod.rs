//! What both GRIB editions say about a field, and the number encodings that they share.

pub mod edition1;
pub mod edition2;
pub mod geometry;
pub mod local;
pub mod values;

use nom::bytes::complete::take;
use nom::{IResult, Parser};

use crate::base::time::Time;

pub type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// An integer in sign and magnitude (regulation 92.1.5), of at most 7 octets.
pub fn signed<'a>(width: usize) -> impl Parser<&'a [u8], Output = i64, Error = ()> {
    take(width).map(move |octets: &[u8]| {
        let sign = 1 << (width * 8 - 1);
        let value = unsigned(octets) as i64;
        if value & sign == 0 { value } else { sign - value }
    })
}

pub fn unsigned(octets: &[u8]) -> u64 {
    octets.iter().fold(0, |total, &octet| total << 8 | u64::from(octet))
}

/// All ones mark a missing value (regulation 92.1.4).
pub fn is_missing(octets: &[u8]) -> bool {
    octets.iter().all(|&octet| octet == 0xff)
}

/// An amount of time. Months have no fixed length, so they are counted apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    Seconds(i64),
    Months(i64),
}

impl Span {
    /// `count` units of the codes that GRIB1 table 4 and GRIB2 table 4.4 have in common.
    pub fn of(count: i64, unit: u8) -> Option<Self> {
        Some(match unit {
            0 => Self::Seconds(count * 60),
            1 => Self::Seconds(count * 3600),
            2 => Self::Seconds(count * 86_400),
            3..=7 => Self::Months(count * [1, 12, 120, 360, 1200][usize::from(unit) - 3]),
            10..=12 => Self::Seconds(count * (10_800 << (unit - 10))),
            _ => return None,
        })
    }

    /// Its length in seconds when it starts at `start`.
    pub fn seconds_from(self, start: Option<Time>) -> Option<i64> {
        match self {
            Self::Seconds(seconds) => Some(seconds),
            Self::Months(months) => Some(start?.plus_months(months)?.seconds_since(start?)),
        }
    }
}

/// Seconds from the reference time to the start and the end of what a field describes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Steps {
    pub start: Option<i64>,
    pub end: Option<i64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Grid {
    /// ecCodes' word.
    pub name: Option<&'static str>,
    pub points: Option<u64>,
    pub ni: Option<u32>,
    pub nj: Option<u32>,
}

impl Grid {
    /// ecCodes' word for a Gaussian grid, by whether it is rotated (1), stretched (2) or both.
    pub fn gaussian_name(variant: u16, is_reduced: bool) -> Option<&'static str> {
        let names = [
            ["regular_gg", "reduced_gg"],
            ["rotated_gg", "reduced_rotated_gg"],
            ["stretched_gg", "reduced_stretched_gg"],
            ["stretched_rotated_gg", "reduced_stretched_rotated_gg"],
        ];
        Some(names.get(usize::from(variant))?[usize::from(is_reduced)])
    }
}

/// Where a field's bitmap is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bitmap {
    #[default]
    Absent,
    /// Its first octet's offset in the input, and how many bits follow.
    At { offset: u64, bits: u64 },
    /// It is the centre's own, and not in the message.
    Predefined,
    /// It is said to be an earlier field's, but no earlier field has one.
    Dangling,
}

/// What the headers say of a field's values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Packing {
    /// ecCodes' word.
    pub name: Option<&'static str>,
    pub bits: Option<u8>,
    pub bitmap: Bitmap,
    /// How many values are packed. GRIB1 does not say.
    pub values: Option<u64>,
    /// The bits that the data section has for them.
    pub room: u64,
    /// Whether each value takes exactly `bits` bits.
    pub is_fixed_width: bool,
    /// The fewest bits that the section's own lists need, whatever the values are.
    pub overhead: u64,
    /// The least value, where the reference value is that.
    pub least: Option<Scaled>,
    pub is_constant: bool,
}

/// A reference value and the power of ten that divides it.
#[derive(Clone, Copy, Debug)]
pub struct Scaled(pub f64, pub i32);

impl Scaled {
    pub fn value(self) -> f64 {
        self.0 / 10_f64.powi(self.1)
    }
}

/// The labels of ECMWF's archive. A class, type or stream that is not known is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mars<'a> {
    pub class: u16,
    pub kind: u16,
    pub stream: u16,
    pub experiment: &'a [u8],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negative_numbers_are_sign_and_magnitude() {
        let read = |octets: &[u8]| signed(octets.len()).parse(octets).unwrap().1;
        assert_eq!([read(&[0x82]), read(&[0x80, 0, 0, 6]), read(&[0x7f, 0xff])], [-2, -6, 32767]);
    }
}
