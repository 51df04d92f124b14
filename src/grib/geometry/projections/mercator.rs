//! Mercator: GRIB1 type 1, and GRIB2 templates 3.10 and 3.13.

use crate::grib::geometry::bounds::signed_longitude;
use crate::grib::geometry::definition::{Definition, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    let (true_at, first) = (section.angle([24, 48])?.abs(), section.place([11, 39])?);
    let (counts, lengths) = (section.counts()?, section.lengths([29, 65])?);
    let (earth, scanning) = (Earth::of(section), section.scanning([28, 60])?);
    // PROJ's x jumps opposite the central meridian, which must not be within the grid.
    let radians =
        f64::from(counts[0] - 1) * lengths[0] / (earth.major * true_at.to_radians().cos());
    let (start, span) =
        (signed_longitude(first.longitude), scanning.signs()[0] * radians.to_degrees().min(360.0));
    if section.edition == 2 && is_turned(section, start, span) {
        return None;
    }
    let meridian = if (start + span).abs() > 180.0 { (start + span / 2.0).trunc() } else { 0.0 };
    let projection = Projection::new("merc", &[("lat_ts", true_at), ("lon_0", meridian)], earth);
    let map = Map { projection, counts, lengths, scanning };
    let recipe = map.recipe().latitude(true_at);
    map.starting_at(first, recipe)
}

/// Rows may be turned by up to a right angle, about a point that the manual does not name. But
/// writers also put their central longitude there, and then the last point is where it belongs.
fn is_turned(section: &Section<'_>, start: f64, span: f64) -> bool {
    let ends_right = |last: f64| signed_longitude(last - start - span).abs() <= span.abs() / 100.0;
    section.angle([0, 61]).is_some_and(|degrees| degrees > 0.0 && degrees <= 90.0)
        && !section.angle([0, 56]).is_some_and(ends_right)
}
