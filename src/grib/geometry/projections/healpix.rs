//! HEALPix: GRIB2 template 3.150.

use crate::grib::geometry::definition::{Definition, Layout, Spacing, Unit};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::healpix::Healpix;
use crate::grib::geometry::id::Recipe;
use crate::grib::geometry::rotation::Frame;
use crate::grib::geometry::section::Section;

/// Code table 3.8's numbers for a pixel's corners and the middles of its sides.
const OFF_CENTRE: [u8; 4] = [0, 2, 3, 5];

pub fn read(section: &Section<'_>) -> Option<Definition> {
    let side = section
        .count([0, 32])
        .filter(|_| section.octet(40).is_some_and(|at| !OFF_CENTRE.contains(&at)))?;
    let order = match section.octet(41)? {
        0 => "ring",
        1 if side.is_power_of_two() => "nested",
        _ => return None,
    };
    let (first_longitude, scanning) = (section.angle([0, 36])?, section.scanning([0, 42])?);
    let healpix = Healpix { side, is_nested: order == "nested", first_longitude, scanning };
    Some(Definition {
        id: Recipe::new("healpix")
            .add(side)
            .add(order)
            .longitude(first_longitude)
            .add(scanning.0)
            .id(),
        name: Some(format!("H{side} {order}")),
        spacing: Spacing::of([healpix.spacing(); 2], Unit::Degrees),
        proj: Frame::default().proj(Earth::of(section)),
        layout: Layout::Healpix(healpix),
    })
}
