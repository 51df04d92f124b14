//! NCEP's rotated grids: GRIB2 templates 3.32768 and 3.32769, and GRIB1 types 203 and 205.
//!
//! They state their centre and corners in geographic degrees. Their increments are in no fixed
//! unit, so the corners give the spacing, as in NCEP's own interpolation library.

use crate::grib::geometry::axis::Axis;
use crate::grib::geometry::bounds::signed_longitude;
use crate::grib::geometry::definition::{Definition, Layout, Spacing, Unit};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::id::Recipe;
use crate::grib::geometry::lattice::{Lattice, Mapping};
use crate::grib::geometry::rotation::{Frame, Rotation};
use crate::grib::geometry::scanning::Scanning;
use crate::grib::geometry::section::{Place, Section};

/// Every second row lies half a step on. Unless the flags say otherwise, it is the mass points.
pub fn e_grid(section: &Section<'_>) -> Option<Definition> {
    let stated = section.scanning([28, 72])?;
    let scanning =
        if stated.zigzags() { stated } else { Scanning(stated.0 | Scanning::EVEN_ROWS_OFFSET) };
    read(section, scanning, None)
}

pub fn other_grid(section: &Section<'_>) -> Option<Definition> {
    read(section, section.scanning([28, 72])?, section.place([29, 73]))
}

/// Without a last point, the grid is symmetric about its centre.
fn read(section: &Section<'_>, scanning: Scanning, last: Option<Place>) -> Option<Definition> {
    let (counts, first, centre) =
        (section.counts()?, section.place([11, 47])?, section.place([18, 56])?);
    let recipe = Recipe::new("arakawa").all(counts).add(scanning.0).place(centre).place(first);
    let recipe = last.into_iter().fold(recipe, Recipe::place);
    let rotation = Rotation::centred_on(centre);
    let in_frame = |place| {
        let Place { latitude, longitude } = rotation.to_frame(place);
        [signed_longitude(longitude), latitude]
    };
    let first = in_frame(first);
    let last = last.map_or(first.map(|degrees| -degrees), in_frame);
    let [x, y] = [0, 1].map(|side| Axis::between(first[side], last[side], counts[side]));
    let frame = Frame { rotation: Some(rotation), stretching: None };
    Some(Definition {
        id: recipe.id(),
        name: None,
        spacing: Spacing::of([x.step(), y.step()], Unit::Degrees),
        proj: frame.proj(Earth::of(section)),
        layout: Layout::Lattice(Lattice {
            x,
            y,
            reduced: None,
            scanning,
            mapping: Mapping::Angular(frame),
        }),
    })
}
