//! A box of latitudes and longitudes.

use std::fmt;

use super::section::Place;

/// What arithmetic may be off by, in degrees: half of GRIB2's unit.
const SLACK: f64 = 5e-7;

/// `west` is from -180 up to 180, and `east` is never less: it passes 180 across the date line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub south: f64,
    pub north: f64,
    pub west: f64,
    pub east: f64,
}

impl Bounds {
    pub const GLOBE: Self = Self { south: -90.0, north: 90.0, west: -180.0, east: 180.0 };

    /// The box that goes east from `west` to `east`, which may follow either convention.
    pub fn new(south: f64, north: f64, west: f64, east: f64) -> Self {
        let width =
            if east < west { (east - west).rem_euclid(360.0) } else { (east - west).min(360.0) };
        let west = signed_longitude(west + SLACK) - SLACK;
        Self {
            south: south.clamp(-90.0, 90.0),
            north: north.clamp(-90.0, 90.0),
            west,
            east: west + width,
        }
    }

    /// The box of places whose longitudes do not jump by 360.
    pub(super) fn around(places: impl IntoIterator<Item = Place>) -> Option<Self> {
        let boxes = places
            .into_iter()
            .map(|Place { latitude, longitude }| [latitude, latitude, longitude, longitude]);
        let [south, north, west, east] = boxes
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].max(b[3])])?;
        Some(Self::new(south, north, west, east))
    }

    pub fn width(&self) -> f64 {
        self.east - self.west
    }

    pub(super) fn with_all_longitudes(self) -> Self {
        Self { south: self.south, north: self.north, ..Self::GLOBE }
    }

    /// Whether they have a point in common, if only on an edge.
    pub(super) fn meets(&self, other: &Self) -> bool {
        let reaches = |a: &Self, b: &Self| {
            (b.west - a.west + SLACK).rem_euclid(360.0) <= a.width() + 2.0 * SLACK
        };
        let share_a_pole =
            self.north.min(other.north) >= 90.0 || self.south.max(other.south) <= -90.0;
        self.south <= other.north + SLACK
            && other.south <= self.north + SLACK
            && (share_a_pole || reaches(self, other) || reaches(other, self))
    }
}

/// The same meridian, from -180 up to 180.
pub fn signed_longitude(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// A number rounded to so many decimals, and never -0.
pub fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (number * scale).round() / scale + 0.0
}

/// `52.62N to 21.14N, 134.1W to 60.92W`.
impl fmt::Display for Bounds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.width().max(self.north - self.south) < 1.0 { 4 } else { 2 };
        let named = |degrees: f64, [positive, negative]: [char; 2]| {
            let degrees = rounded(degrees, decimals);
            format!("{}{}", degrees.abs(), if degrees < 0.0 { negative } else { positive })
        };
        write!(out, "{} to {}, ", named(self.north, ['N', 'S']), named(self.south, ['N', 'S']))?;
        if self.width() >= 360.0 - SLACK {
            return out.write_str("all longitudes");
        }
        let east = if self.east > 180.0 + SLACK { self.east - 360.0 } else { self.east };
        write!(out, "{} to {}", named(self.west, ['E', 'W']), named(east, ['E', 'W']))
    }
}
