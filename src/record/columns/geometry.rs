//! The columns that say where a record lies.

use super::column::*;
use crate::grib::geometry::Unit;
use crate::record::Record;
use crate::record::geometry::millionths;

pub(super) const BOUNDS: &[Column] = columns! {
    Bounds {
        lat_min: Number, "The least latitude of the grid's points or the reports.", |r, _| bound(r, 0);
        lat_max: Number, "The greatest latitude.", |r, _| bound(r, 1);
        lon_min: Number, "The western edge, from -180 up to 180.", |r, _| bound(r, 2);
        lon_max: Number, "The eastern edge. A grid's passes 180 across the date line.", |r, _| bound(r, 3);
    }
};

pub(super) const SHAPE: &[Column] = columns! {
    Geometry {
        dx: Number, "The spacing along a row; in a reduced grid, along the longest.", |r, _| {
            number(r.geometry()?.spacing?.x.map(millionths))
        };
        dy: Number, "The spacing between rows.", |r, _| number(r.geometry()?.spacing?.y.map(millionths));
        spacing_units: Text, "degrees or m.", |r, _| word(Some(match r.geometry()?.spacing?.unit {
            Unit::Degrees => "degrees",
            Unit::Metres => "m",
        }));
        scanning_mode: Integer, "The order of the points, by GRIB2 table 3.4: 0 starts in the north-west, 64 in the south-west.", |r, _| {
            integer(r.geometry()?.scanning_mode()?)
        };
        proj: Text, "The projection and the earth's shape, as a PROJ string.", |r, s| shown(r.geometry()?.proj()?, s);
        grid_id: Text, "A hash of what the grid is, the same in both editions and every release.", |r, s| shown(r.grid_id()?, s);
    }
};

fn bound<'a>(record: &Record<'_>, side: usize) -> Cell<'a> {
    number(match record.bufr() {
        // Reports may give a latitude and no longitude.
        Some(report) => report
            .contents
            .and_then(|all| [all.lat_min, all.lat_max, all.lon_min, all.lon_max][side]),
        None => Some(record.bounds()?[side]),
    })
}
