//! Transverse Mercator: GRIB2 template 3.12, whose lengths are in centimetres.

use crate::grib::geometry::definition::{Definition, Layout, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::scanning::Scanning;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    let pair = |at| Some([section.signed(at, 4)? / 100.0, section.signed(at + 4, 4)? / 100.0]);
    let (origin, scale) = (section.place([0, 39])?, section.float([0, 48])?);
    let (offset, first) = (pair(52)?, pair(69)?);
    let mut scanning = section.scanning([0, 60])?;
    // Where the corners contradict the flags for direction, the corners are right.
    for (side, flag) in [(0, 0x80), (1, 0x40)] {
        if pair(77).is_some_and(|last| (last[side] - first[side]) * scanning.signs()[side] < 0.0) {
            scanning = Scanning(scanning.0 ^ flag);
        }
    }
    let parameters = [
        ("lat_0", origin.latitude),
        ("lon_0", origin.longitude),
        ("k_0", scale),
        ("x_0", offset[0]),
        ("y_0", offset[1]),
    ];
    let map = Map {
        projection: Projection::new("tmerc", &parameters, Earth::of(section)),
        counts: section.counts()?,
        lengths: pair(61).filter(|lengths| !lengths.contains(&0.0))?.map(f64::abs),
        scanning,
    };
    let from_origin = [first[0] - offset[0], first[1] - offset[1]];
    let recipe = map.recipe().place(origin).factor(scale).metres(from_origin).metres(map.lengths);
    map.define(&recipe, |_| Some(first), Layout::Lattice)
}
