//! `grid_id`: a hash of a short text that says what a grid is, whichever edition describes it.
//!
//! Users store these, so the text of a grid must never change. docs/grids.md defines it.

use std::fmt;
use std::str::FromStr;

use xxhash_rust::xxh3::xxh3_64;

use super::section::Place;
use crate::base::text::{Printable, put};

/// 48 bits. Its text starts with a letter, so that no spreadsheet takes it for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GridId(pub u64);

impl fmt::Display for GridId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "g{:012x}", self.0)
    }
}

impl FromStr for GridId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.strip_prefix('g')
            .filter(|digits| {
                digits.len() == 12 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
            })
            .and_then(|digits| u64::from_str_radix(digits, 16).ok().map(Self))
            .ok_or_else(|| {
                format!(
                    "`{}` is no grid_id, which is a g and 12 hexadecimal digits",
                    Printable(text)
                )
            })
    }
}

/// The text that is hashed: words and integers with spaces between them.
pub struct Recipe {
    text: String,
    /// Whether the grid is too fine for GRIB1's units, which could hide a shift of a whole cell.
    is_fine: bool,
}

impl Recipe {
    pub fn new(kind: &str) -> Self {
        Self { text: kind.into(), is_fine: false }
    }

    /// For a grid whose points are this many degrees apart.
    pub fn angular(kind: &str, step: f64) -> Self {
        Self { is_fine: step > 0.0 && step < 0.0019, ..Self::new(kind) }
    }

    /// For a grid whose points are this many metres apart.
    pub fn planar(kind: &str, lengths: [f64; 2]) -> Self {
        Self { is_fine: lengths[0].min(lengths[1]) < 190.0, ..Self::new(kind) }
    }

    pub fn add(mut self, word: impl fmt::Display) -> Self {
        put!(&mut self.text, " {word}");
        self
    }

    pub fn all(self, words: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        words.into_iter().fold(self, Self::add)
    }

    pub fn octets(mut self, octets: &[u8]) -> Self {
        self.text.push(' ');
        octets.iter().for_each(|octet| put!(&mut self.text, "{octet:02x}"));
        self
    }

    pub fn latitude(self, degrees: f64) -> Self {
        let millionths = self.rounded(millionths(degrees));
        self.add(millionths)
    }

    pub fn longitude(self, degrees: f64) -> Self {
        const CIRCLE: i64 = 360_000_000;
        let millionths = self.rounded(millionths(degrees).rem_euclid(CIRCLE)) % CIRCLE;
        self.add(millionths)
    }

    pub fn place(self, place: Place) -> Self {
        self.latitude(place.latitude).longitude(place.longitude)
    }

    /// Adds lengths in millimetres, rounded to GRIB1's whole metres.
    pub fn metres(self, lengths: [f64; 2]) -> Self {
        let unit = if self.is_fine { 1.0 } else { 1e3 };
        self.all(lengths.map(|metres| ((metres * 1e3 / unit).round() * unit) as i64))
    }

    /// Adds a number that has no unit, in millionths.
    pub fn factor(self, factor: f64) -> Self {
        self.add(millionths(factor))
    }

    /// Rounds an angle to GRIB1's thousandths of a degree.
    fn rounded(&self, millionths: i64) -> i64 {
        if self.is_fine {
            return millionths;
        }
        let mut thousandths = (millionths.abs() + 500) / 1000;
        // GRIB1 has 1/16 and 1/6 of a degree as 0.062 or 0.063 and 0.166 or 0.167, by its writer.
        let ninety_sixths = (thousandths * 96 + 500) / 1000;
        if (thousandths * 96 - ninety_sixths * 1000).abs() < 96 {
            thousandths = (ninety_sixths * 1000 + 48) / 96;
        }
        millionths.signum() * thousandths * 1000
    }

    pub fn id(&self) -> GridId {
        GridId(xxh3_64(self.text.as_bytes()) >> 16)
    }
}

fn millionths(number: f64) -> i64 {
    (number.clamp(-1e9, 1e9) * 1e6).round() as i64
}
