//! Lambert conformal and Albers: GRIB1 types 3 and 8, and GRIB2 templates 3.30, 3.31 and 3.33.

use crate::grib::geometry::axis::ordered;
use crate::grib::geometry::definition::{Definition, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

/// `name` is PROJ's.
pub fn read(section: &Section<'_>, name: &'static str) -> Option<Definition> {
    let latitude = |at| section.angle(at).filter(|degrees| degrees.abs() <= 90.0);
    let (first, meridian) = (section.place([11, 39])?, section.angle([18, 52])?);
    let one = latitude([29, 66])?;
    let mut parallels = [one, latitude([32, 70]).unwrap_or(one)];
    // Some writers leave it to the flag to say that the parallels are southern.
    let is_south = section.octet(section.pick([27, 64]))? & 0x80 != 0 && first.latitude < 0.0;
    if is_south && parallels.iter().all(|&parallel| parallel > 0.0) {
        parallels = parallels.map(|parallel| -parallel);
    }
    // As in ecCodes and wgrib2, LaD only says where y is 0: grid lengths are those on the map.
    let origin = section
        .pick([None, latitude([0, 48])])
        .filter(|degrees| degrees * parallels[0].signum() > -90.0);
    let parameters = [
        ("lat_1", parallels[0]),
        ("lat_2", parallels[1]),
        ("lat_0", origin.unwrap_or(parallels[0])),
        ("lon_0", meridian),
    ];
    let map = Map {
        projection: Projection::new(name, &parameters, Earth::of(section)),
        counts: section.counts()?,
        lengths: section.lengths([21, 56])?,
        scanning: section.scanning([28, 65])?,
    };
    let [lower, higher] = ordered(parallels);
    let recipe = map.recipe().latitude(lower).latitude(higher).longitude(meridian);
    map.starting_at(first, recipe)
}
