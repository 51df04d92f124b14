//! The columns that say where a record lies.

use super::column::*;
use crate::grib::geometry::Unit;
use crate::record::geometry::millionths;

pub(super) const BOUNDS: &[Column] = columns! {
    Bounds of |r| r.sides(), {
        lat_min: Number, "The least latitude of the grid's points or the reports.", |sides, _| number(sides.0[0]);
        lat_max: Number, "The greatest latitude.", |sides, _| number(sides.0[1]);
        lon_min: Number, "The western edge. A grid's is from -180 up to 180.", |sides, _| number(sides.0[2]);
        lon_max: Number, "The eastern edge. A grid's passes 180 across the date line.", |sides, _| number(sides.0[3]);
    }
};

pub(super) const SHAPE: &[Column] = columns! {
    Geometry of |r| r.keyed_geometry(), {
        dx: Number, "The spacing along a row; in a reduced grid, along the longest.", |grid, _| {
            number(grid.geometry.spacing?.x.map(millionths))
        };
        dy: Number, "The spacing between rows.", |grid, _| number(grid.geometry.spacing?.y.map(millionths));
        spacing_units: Text, "degrees or m.", |grid, _| word(Some(match grid.geometry.spacing?.unit {
            Unit::Degrees => "degrees",
            Unit::Metres => "m",
        }));
        scanning_mode: Integer, "The order of the points: 0 starts in the north-west, 64 in the south-west.", |grid, _| {
            integer(grid.geometry.scanning_mode()?)
        };
        proj: Text, "The projection and the earth's shape, as a PROJ string.", |grid, s| shown(grid.geometry.proj()?, s);
        grid_id: Text, "A hash of what the grid is, the same in both editions and every release.", |grid, s| {
            shown(grid.geometry.id, s)
        };
    }
};
