//! Mercator: GRIB1 type 1, and GRIB2 templates 3.10 and 3.13.

use crate::grib::geometry::definition::{Definition, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    // Rows may be turned by up to a right angle, about a point that the manual does not name.
    // NCEP puts the central longitude here, which changes nothing.
    let is_turned = |degrees: f64| degrees > 0.0 && degrees <= 90.0;
    if section.edition == 2 && section.angle([0, 61]).is_some_and(is_turned) {
        return None;
    }
    let true_at = section.angle([24, 48])?.abs();
    let map = Map {
        projection: Projection::new(
            "merc",
            &[("lat_ts", true_at), ("lon_0", 0.0)],
            Earth::of(section),
        ),
        counts: section.counts()?,
        lengths: section.lengths([29, 65])?,
        scanning: section.scanning([28, 60])?,
    };
    let recipe = map.recipe().latitude(true_at);
    map.starting_at(section.place([11, 39])?, recipe)
}
