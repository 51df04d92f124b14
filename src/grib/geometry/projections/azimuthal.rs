//! Lambert azimuthal equal-area: GRIB2 template 3.140.

use crate::grib::geometry::definition::{Definition, Map};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    let centre = section.place([0, 47])?;
    let parameters = [("lat_0", centre.latitude), ("lon_0", centre.longitude)];
    let map = Map {
        projection: Projection::new("laea", &parameters, Earth::of(section)),
        counts: section.counts()?,
        lengths: section.lengths([0, 56])?,
        scanning: section.scanning([0, 64])?,
    };
    let recipe = map.recipe().place(centre);
    map.starting_at(section.place([0, 39])?, recipe)
}
