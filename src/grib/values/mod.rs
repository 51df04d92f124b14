//! Unpacks a field's values, with one file for each packing.
//!
//! An unpacker reads `Data`, which passes through the window in pieces, and hands blocks of packed
//! integers to a `Sink`. One sink sums them up in constant memory; the other keeps them.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod ccsds;
mod collect;
mod complex;
mod data;
mod differences;
mod failure;
mod groups;
mod ieee;
mod jpeg;
mod packed;
mod png;
mod points;
mod rice;
mod rows;
mod run_length;
mod second_order;
mod simple;
mod sink;
mod survey;
mod tally;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "internals"))]
pub mod trial;
mod vector;
mod zero_run;

use std::io;

pub use failure::Failure;
pub use packed::{Packed, Scheme};
pub use tally::Statistics;
pub use vector::Vector;
pub use zero_run::ZeroRun;

use crate::grib::Bitmap;
use crate::source::Window;
use collect::Collector;
use data::Data;
use failure::{Unpacked, damaged, unknown};
use points::Counts;
use sink::Sink;
use survey::Survey;
use tally::Tally;

/// What a field's values amount to.
#[derive(Debug, Default)]
pub struct Values {
    /// A hash of the sections that hold the packing, the bitmap and the data. Users store it, so
    /// it must never change.
    pub digest: u64,
    /// `None` if the field failed, is spectral, or has no value at any point.
    pub statistics: Option<Statistics>,
    /// How many points have a value.
    pub present: u64,
    /// How many have none. `None` if the field failed or is spectral.
    pub missing: Option<u64>,
    /// Only for simple packing and IEEE. In compressed data a block of zeros is a failure.
    pub zero_run: Option<ZeroRun>,
    /// Never `Failure::Io`.
    pub failure: Option<Failure>,
}

/// Gives the sink exactly the values that are counted as packed, or fails.
fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    counts: Counts,
    sink: &mut dyn Sink,
) -> Unpacked {
    let count = counts.packed;
    match packed.scheme {
        _ if count == 0 => Ok(()),
        _ if packed.is_constant() => {
            // The encoders of ECMWF and NCEP store a constant as it is, whatever the scale factors.
            sink.repeat_float(packed.scaling()?.reference, count);
            data.expect_end(0)
        }
        Scheme::Simple => simple::unpack(packed, data, count, sink),
        Scheme::Logarithmic => simple::unpack_logarithms(packed, data, count, sink),
        Scheme::Ieee => ieee::unpack(packed, data, count, sink),
        Scheme::Empty => {
            sink.repeat_float(f64::NAN, count);
            Ok(())
        }
        Scheme::Complex | Scheme::DifferencedComplex => complex::unpack(packed, data, counts, sink),
        Scheme::Jpeg => jpeg::unpack(data, count, sink),
        Scheme::Png => png::unpack(data, count, sink),
        Scheme::Ccsds => ccsds::unpack(packed, data, count, sink),
        Scheme::RunLength => run_length::unpack(packed, data, count, sink),
        Scheme::SecondOrder => second_order::unpack(packed, data, counts, sink),
        Scheme::Spectral | Scheme::Unknown => refuse_unknown(packed),
    }
}

/// Fails if the headers alone show that `decode` would not know the packing.
pub fn check_decodable(packed: &Packed<'_>) -> Unpacked {
    match packed.bitmap {
        Bitmap::Predefined => unknown("a centre's own bitmap"),
        _ => refuse_unknown(packed),
    }
}

fn refuse_unknown(packed: &Packed<'_>) -> Unpacked {
    match (packed.scheme, packed.edition) {
        (Scheme::Spectral, _) => unknown("spectral coefficients"),
        (Scheme::Unknown, 1) => unknown("a matrix of values at each point"),
        (Scheme::Unknown, _) => {
            unknown(format!("data representation template 5.{}", packed.template))
        }
        _ => Ok(()),
    }
}

fn sum_up(packed: &Packed<'_>, data: &mut Data<'_>, marked: u64) -> Unpacked<Values> {
    if packed.scheme == Scheme::Spectral {
        return Ok(Values::default());
    }
    refuse_unknown(packed)?;
    let (counts, mut tally) = (points::count(packed, marked)?, Tally::new(data.vector));
    unpack(packed, data, counts, &mut tally)?;
    let statistics = if tally.present() > 0 { tally.statistics(&packed.scaling()?)? } else { None };
    let describe = |all| zero_run::describe(packed, data, [counts.packed, tally.zeros], all);
    Ok(Values {
        statistics,
        present: tally.present(),
        missing: Some(counts.points - tally.present()),
        zero_run: statistics.map(describe).transpose()?.flatten(),
        ..Values::default()
    })
}

/// Reads a field's data once, and sums it up. Only a failure to read is an error.
pub fn examine(packed: &Packed<'_>, window: &mut dyn Window, vector: Vector) -> io::Result<Values> {
    let mut survey = Survey::default();
    let marked = points::read_description(packed, window, &mut survey, vector)?;
    let mut data = Data::new(window, packed.data(), survey, vector);
    let values = match sum_up(packed, &mut data, marked) {
        Ok(values) => values,
        Err(Failure::Io(error)) => return Err(error),
        Err(failure) => Values { failure: Some(failure), ..Values::default() },
    };
    let digest = data.digest()?;
    window.verify(values.failure.is_some())?;
    Ok(Values { digest, ..values })
}

/// A value for each point of the grid, and NaN where it is missing.
pub fn decode(packed: &Packed<'_>, window: &mut dyn Window, vector: Vector) -> Unpacked<Vec<f64>> {
    check_decodable(packed)?;
    let mut survey = Survey::default();
    let marked = points::read_description(packed, window, &mut survey, vector)?;
    let counts = points::count(packed, marked)?;
    let mut collector = Collector::new(counts.points, packed.scaling()?, vector)?;
    let mut data = Data::new(window, packed.data(), survey, vector);
    let outcome = unpack(packed, &mut data, counts, &mut collector);
    window.verify(outcome.is_err())?;
    outcome?;
    let mut values = collector.values;
    if values.iter().fold(false, |found, value| found | value.is_infinite()) {
        return damaged("the values overflow: some are too large to be numbers");
    }
    if let Some(bitmap) = points::bitmap(packed, window)? {
        points::spread(&mut values, &bitmap, counts.points as usize);
    }
    if second_order::alternates(packed) {
        rows::straighten(&mut values, &rows::lengths(packed, window, counts.points)?);
    }
    Ok(values)
}
