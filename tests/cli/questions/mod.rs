//! An archive keeper's questions, in the words of ecCodes and MARS.

mod diff;
mod keys;
mod remarks;
mod split;
mod summary;
mod widths;

use crate::support::*;

/// TMP at 500 hPa from this day of January 2026, at this step in hours.
fn field(day: u8, step: u8) -> Grib2 {
    Grib2::temperature().set(1, 16, &[day]).set(4, 22, &[step])
}

/// ECMWF's temperature at 850 hPa from this day, step and member.
fn member(day: u8, step: u8, member: u8) -> Grib2 {
    let first = Grib2(messages("ifs-ens.grib2").swap_remove(2));
    first.set(1, 16, &[day]).set(4, 22, &[step]).set(4, 36, &[member])
}

fn joined(fields: impl IntoIterator<Item = Grib2>) -> Vec<u8> {
    fields.into_iter().flat_map(|field| field.0).collect()
}
