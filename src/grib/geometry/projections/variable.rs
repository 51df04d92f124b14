//! Latitude-longitude grids that list their coordinates: GRIB2 templates 3.4 and 3.5.

use super::latlon::angle_scale;
use super::variant::Variant;
use crate::grib::geometry::axis::Axis;
use crate::grib::geometry::bounds::signed_longitude;
use crate::grib::geometry::definition::{Definition, Layout};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::id::Recipe;
use crate::grib::geometry::lattice::{Lattice, Mapping};
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>, variant: Variant) -> Option<Definition> {
    let (counts, scanning) = (section.counts()?, section.scanning([0, 48])?);
    let (frame, at) = variant.frame(section, [0, 49])?;
    let ([columns, rows], scale) = (counts.map(|count| count as usize), angle_scale(section));
    let list = |start: usize, count: usize| -> Option<Vec<f64>> {
        section.slice(start, count.checked_mul(4)?)?;
        (0..count).map(|index| section.scaled_angle([0, start + 4 * index], scale)).collect()
    };
    let (mut x, y) = (list(at, columns)?, list(at + 4 * columns, rows)?);
    if y.iter().any(|latitude| latitude.abs() > 90.0) {
        return None;
    }
    for column in 1..columns {
        x[column] = x[column - 1] + signed_longitude(x[column] - x[column - 1]);
    }
    let recipe = x.iter().copied().fold(Recipe::new("variable").all(counts), Recipe::longitude);
    let recipe = frame.add_to(y.iter().copied().fold(recipe, Recipe::latitude).add(scanning.0));
    let (x, y, mapping) = (Axis::Listed(x), Axis::Listed(y), Mapping::Angular(frame));
    Some(Definition {
        id: recipe.id(),
        name: Some("variable spacing".into()),
        spacing: None,
        proj: frame.proj(Earth::of(section)),
        layout: Layout::Lattice(Lattice { x, y, reduced: None, scanning, mapping }),
    })
}
