//! Polar stereographic: GRIB1 type 5, and GRIB2 templates 3.20 and 3.23.

use crate::grib::geometry::definition::{Definition, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    // GRIB1's grid lengths always hold at 60 degrees.
    let true_at = section
        .pick([Some(60.0), section.angle([0, 48])])
        .filter(|degrees| degrees.abs() <= 90.0)?;
    // Writers give the south by the flag, by the latitude's sign, or by both.
    let is_south = section.octet(section.pick([27, 64]))? & 0x80 != 0 || true_at < 0.0;
    let pole = if is_south { -90.0 } else { 90.0 };
    let (true_at, meridian) = (true_at.copysign(pole), section.angle([18, 52])?);
    let parameters = [("lat_0", pole), ("lat_ts", true_at), ("lon_0", meridian)];
    let map = Map {
        projection: Projection::new("stere", &parameters, Earth::of(section)),
        counts: section.counts()?,
        lengths: section.lengths([21, 56])?,
        scanning: section.scanning([28, 65])?,
    };
    let recipe = map.recipe().latitude(pole).latitude(true_at).longitude(meridian);
    map.starting_at(section.place([11, 39])?, recipe)
}
