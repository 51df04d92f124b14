//! What kerchunk's codec `grib` reads wrongly, so that no reference asks it to.
//!
//! It hands a whole message to ecCodes, takes the values of the first field in stored order,
//! and makes NaN of every 9999.

use super::horizontal::Grid;
use crate::record::Record;
use crate::source::Window;

const MISSING: f64 = 9999.0;
/// Two decoders may round the last bits of a value differently.
const ROUNDING: f64 = 1e-9;

/// Fails if that codec would give this field other values than its own.
pub fn check(record: &Record<'_>, grid: &Grid, window: &mut dyn Window) -> Result<(), String> {
    let fault = if record.place.field > 1 {
        "reads only the first field of a shared message"
    } else if !grid.is_row_major() {
        "does not put alternating rows or columns in order"
    } else if holds_9999(record, window)? {
        "turns its values of 9999 into NaN"
    } else {
        return Ok(());
    };
    Err(format!("kerchunk's codec {fault}; --codec gribnote serves it"))
}

/// It unpacks a field only if the headers leave 9999 possible.
fn holds_9999(record: &Record<'_>, window: &mut dyn Window) -> Result<bool, String> {
    let is_within =
        |[a, b]: [f64; 2]| (a.min(b) - ROUNDING..=a.max(b) + ROUNDING).contains(&MISSING);
    if record.packed().and_then(|packed| packed.bounds()).is_some_and(|bounds| !is_within(bounds)) {
        return Ok(false);
    }
    let values = record.decode_values(window).map_err(|failure| failure.to_string())?;
    Ok(values.iter().fold(false, |found, value| found | ((value - MISSING).abs() < ROUNDING)))
}
