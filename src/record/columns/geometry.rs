//! The columns that say where a record lies.

use super::column::*;

pub(super) const BOUNDS: &[Column] = columns! {
    Bounds {
        lat_min: Number, "The least latitude.", |r, _| number(r.bufr()?.contents?.lat_min);
        lat_max: Number, "The greatest latitude.", |r, _| number(r.bufr()?.contents?.lat_max);
        lon_min: Number, "The least longitude.", |r, _| number(r.bufr()?.contents?.lon_min);
        lon_max: Number, "The greatest longitude.", |r, _| number(r.bufr()?.contents?.lon_max);
    }
};

pub(super) const SHAPE: &[Column] = &[];
