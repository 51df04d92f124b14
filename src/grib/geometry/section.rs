//! A grid section of either edition, read by the octet numbers of the WMO manual.

use nom::Parser;

use super::scanning::Scanning;
use crate::grib::edition1::ibm_float;
use crate::grib::{is_missing, signed, unsigned};

/// The octet where a number starts in GRIB1, and in GRIB2. Both count from 1.
pub type At = [usize; 2];

/// All that a geometry depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section<'a> {
    pub edition: u8,
    /// Whose local templates and numbered grids apply.
    pub centre: u16,
    /// GRIB1's number for a grid that the message does not describe; otherwise 0.
    pub predefined: u8,
    /// GRIB1's section 2, which may be absent, or GRIB2's section 3.
    pub octets: &'a [u8],
}

impl<'a> Section<'a> {
    pub(super) fn pick<T>(&self, [first, second]: [T; 2]) -> T {
        if self.edition == 1 { first } else { second }
    }

    pub(super) fn slice(&self, at: usize, width: usize) -> Option<&'a [u8]> {
        self.octets.get(at.checked_sub(1)?..)?.get(..width)
    }

    pub(super) fn octet(&self, at: usize) -> Option<u8> {
        Some(self.slice(at, 1)?[0])
    }

    /// Like the readers below, it gives `None` for a number that is missing or cut off.
    fn stated(&self, at: usize, width: usize) -> Option<&'a [u8]> {
        self.slice(at, width).filter(|octets| !is_missing(octets))
    }

    pub(super) fn unsigned(&self, at: usize, width: usize) -> Option<u32> {
        Some(unsigned(self.stated(at, width)?) as u32)
    }

    pub(super) fn signed(&self, at: usize, width: usize) -> Option<f64> {
        Some(signed(width).parse(self.stated(at, width)?).ok()?.1 as f64)
    }

    /// GRIB1's data representation type, or GRIB2's template.
    pub(super) fn template(&self) -> Option<u32> {
        self.unsigned(self.pick([6, 13]), self.pick([1, 2]))
    }

    /// A count of points, which is never 0.
    pub(super) fn count(&self, at: At) -> Option<u32> {
        self.unsigned(self.pick(at), self.pick([2, 4])).filter(|&count| count > 0)
    }

    /// The columns and rows of any rectangular grid.
    pub(super) fn counts(&self) -> Option<[u32; 2]> {
        Some([self.count([7, 31])?, self.count([9, 35])?])
    }

    /// An angle in degrees, from thousandths in GRIB1 and millionths in GRIB2.
    pub(super) fn angle(&self, at: At) -> Option<f64> {
        self.scaled_angle(at, 1.0)
    }

    /// An angle whose unit is `scale` times the usual one.
    pub(super) fn scaled_angle(&self, at: At, scale: f64) -> Option<f64> {
        let (at, width, per_degree) = self.pick([(at[0], 3, 1e3), (at[1], 4, 1e6 / scale)]);
        let angle = self.signed(at, width)? / per_degree;
        if angle >= -720.0 {
            return Some(angle);
        }
        // No angle is this far west: its writer used two's complement.
        Some((f64::from(self.unsigned(at, width)?) - 256_f64.powi(width as i32)) / per_degree)
    }

    /// A latitude and the longitude that follows it.
    pub(super) fn place(&self, at: At) -> Option<Place> {
        let latitude = self.angle(at).filter(|latitude| latitude.abs() <= 90.0)?;
        Some(Place { latitude, longitude: self.angle([at[0] + 3, at[1] + 4])? })
    }

    /// Two grid lengths in metres, from metres in GRIB1 and millimetres in GRIB2.
    pub(super) fn lengths(&self, at: At) -> Option<[f64; 2]> {
        let (at, width, per_metre) = self.pick([(at[0], 3, 1.0), (at[1], 4, 1e3)]);
        // Some writers sign a length, though the scanning mode already gives its direction.
        let length = |at| Some(self.signed(at, width)?.abs() / per_metre).filter(|&m| m > 0.0);
        Some([length(at)?, length(at + width)?])
    }

    pub(super) fn float(&self, at: At) -> Option<f64> {
        let octets: [u8; 4] = self.stated(self.pick(at), 4)?.try_into().ok()?;
        let float = self.pick([ibm_float(&octets) as f32, f32::from_be_bytes(octets)]);
        // By way of its shortest text, 0.9996 stays that and does not become 0.99959999.
        float.to_string().parse().ok().filter(|float: &f64| float.is_finite())
    }

    pub(super) fn scanning(&self, at: At) -> Option<Scanning> {
        // GRIB1 defines only the first three flags.
        Some(Scanning(self.octet(self.pick(at))? & self.pick([0xe0, 0xff])))
    }
}

/// A point on the earth, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub latitude: f64,
    pub longitude: f64,
}
