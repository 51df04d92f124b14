//! An area that a user asks for, as `N/W/S/E`.

use std::fmt;
use std::str::FromStr;

use super::bounds::{Bounds, rounded};
use super::section::Place;
use crate::base::text::Printable;

const FORM: &str = "an area is NORTH/WEST/SOUTH/EAST in degrees, such as 60/-10/50/2";
/// An area that wraps around and is wider than this far more likely has its sides swapped.
const WIDEST_WRAPPED: f64 = 270.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area(Bounds);

impl Area {
    pub fn new(north: f64, west: f64, south: f64, east: f64) -> Result<Self, String> {
        if let Some(latitude) =
            [north, south].iter().find(|latitude| !(-90.0..=90.0).contains(*latitude))
        {
            return Err(format!("{latitude} is no latitude; {FORM}"));
        }
        if !(-360.0..=360.0).contains(&west) || !(-360.0..=west.max(0.0) + 360.0).contains(&east) {
            return Err(format!("{west} to {east} is no range of longitudes; {FORM}"));
        }
        if north < south {
            return Err(format!("its north, {north}, lies south of its south, {south}; {FORM}"));
        }
        let bounds = Bounds::new(south, north, west, east);
        // From 180 to -180, or from 360 to 0, is no meridian but the whole circle swapped.
        let width = if west - east == 360.0 { 360.0 } else { bounds.width() };
        if east < west && width > WIDEST_WRAPPED {
            let around = rounded(west + width, 6);
            return Err(format!(
                "its west, {west}, lies east of its east, {east}: write {north}/{east}/{south}/{west}, \
                 or {north}/{west}/{south}/{around} for the long way around"
            ));
        }
        Ok(Self(bounds))
    }

    /// Whether a point lies in it or on its edge.
    pub fn contains(&self, latitude: f64, longitude: f64) -> bool {
        self.meets(&Bounds::new(latitude, latitude, longitude, longitude))
    }

    pub fn meets(&self, bounds: &Bounds) -> bool {
        self.0.meets(bounds)
    }

    pub(super) fn centre(&self) -> Place {
        let Bounds { south, north, west, east } = self.0;
        Place { latitude: south.midpoint(north), longitude: west.midpoint(east) }
    }
}

impl FromStr for Area {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Commas are refused, since a box with commas is in another order: W,S,E,N.
        let [north, west, south, east] = text.split('/').collect::<Vec<_>>()[..] else {
            return Err(FORM.into());
        };
        let (latitude, longitude) = (['N', 'S'], ['E', 'W']);
        Self::new(
            degrees(north, latitude)?,
            degrees(west, longitude)?,
            degrees(south, latitude)?,
            degrees(east, longitude)?,
        )
    }
}

/// Reads `-10.5` or `10.5W`.
fn degrees(text: &str, letters: [char; 2]) -> Result<f64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let number = match upper.strip_suffix(letters) {
        Some(size) if size.starts_with('-') => None,
        Some(size) if upper.ends_with(letters[1]) => size.parse().ok().map(|size: f64| -size),
        Some(size) => size.parse().ok(),
        None => upper.parse().ok(),
    };
    number.filter(|number| number.is_finite()).ok_or_else(|| {
        let what = if letters[0] == 'N' { "latitude" } else { "longitude" };
        format!("`{}` is no {what}; {FORM}", Printable(text))
    })
}

impl fmt::Display for Area {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bounds { south, north, west, east } = self.0;
        write!(out, "{north}/{}/{south}/{}", rounded(west, 6), rounded(east, 6))
    }
}
