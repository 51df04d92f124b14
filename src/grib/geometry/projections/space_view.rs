//! The view from a geostationary satellite: GRIB1 type 90 and GRIB2 template 3.90.

use crate::grib::geometry::definition::{Definition, Layout, Map};
use crate::grib::geometry::disc::Disc;
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::plane::Projection;
use crate::grib::geometry::section::Section;

pub fn read(section: &Section<'_>) -> Option<Definition> {
    let number = |at, width| section.unsigned(section.pick(at), section.pick([width, 4]));
    let positive = |at| number(at, 3).filter(|&number| number > 0);
    let below = section.place([11, 39]).filter(|place| place.latitude == 0.0)?;
    // Meteosat's pictures state half a turn for what their scanning mode already says.
    if section.angle([29, 65]).is_some_and(|orientation| orientation % 180.0 != 0.0) {
        return None;
    }
    let (earth, diameters) = (Earth::of(section), [positive([18, 48])?, positive([21, 52])?]);
    let distance = positive([32, 69]).map(|millionths| f64::from(millionths) / 1e6)?;
    let disc = Some(Disc { earth, distance }).filter(|_| distance > 1.0)?;
    let width = 2.0 * distance.recip().asin() * disc.height();
    let lengths = [
        width / f64::from(diameters[0]),
        width * earth.minor / earth.major / f64::from(diameters[1]),
    ];
    // How many steps the point below the satellite is from the first one.
    let steps = |below_at, origin_at| {
        Some(
            f64::from(number(below_at, 2)?) / section.pick([1.0, 1e3])
                - f64::from(number(origin_at, 2).unwrap_or(0)),
        )
    };
    let steps = [steps([24, 56], [35, 73])?, steps([26, 60], [37, 77])?];
    let map = Map {
        projection: Projection::new(
            "geos",
            &[("h", disc.height()), ("lon_0", below.longitude)],
            earth,
        ),
        counts: section.counts()?,
        lengths,
        scanning: section.scanning([28, 64])?,
    };
    let recipe = map.recipe().longitude(below.longitude).factor(distance).all(diameters);
    let recipe = recipe.factor(steps[0]).factor(steps[1]);
    let first = [0, 1].map(|side| -map.scanning.signs()[side] * steps[side] * lengths[side]);
    map.define(&recipe, |_| Some(first), |lattice| Layout::Picture(lattice, disc))
}
