//! The rules on a field's values, as far as they need nothing but the field itself.

use std::io;
use std::ops::RangeInclusive;

use super::record::Broken;
use crate::base::text::thousands;
use crate::finding::rule::Rule;
use crate::grib::{Bitmap, Packing};
use crate::level::PercentG;
use crate::record::Record;
use crate::record::identity::Nature;
use crate::source::Window;

/// Sections may be padded to a word, and ECMWF's large GRIB1 messages to 120 octets.
const PADDING_BITS: u64 = 64;
const LARGE_PADDING_BITS: u64 = 120 * 8;

/// How many of a bitmap's first `bits` bits are set.
fn count_set(window: &mut dyn Window, mut offset: u64, mut bits: u64) -> io::Result<u64> {
    let mut count = 0;
    while bits > 0 {
        let want = bits.div_ceil(8).min(256 << 10) as usize;
        let bytes = window.at(offset, want)?.get(..want).ok_or(io::ErrorKind::UnexpectedEof)?;
        let spare = (want as u64 * 8).saturating_sub(bits);
        count += bytes.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>();
        count -= u64::from((bytes[want - 1] & ((1 << spare) - 1)).count_ones());
        (offset, bits) = (offset + want as u64, bits.saturating_sub(want as u64 * 8));
    }
    window.verify(false).map(|()| count)
}

/// Holds the grid, the bitmap and the size of the data against each other.
pub fn judge_counts(
    record: &Record<'_>,
    window: &mut dyn Window,
    broken: &mut Broken<'_>,
) -> io::Result<()> {
    let Some(packing) = record.packing() else { return Ok(()) };
    let present = counts(record, packing, window, broken)?;
    let values = packing.values.or(present);
    let width = u64::from(packing.bits.filter(|_| packing.is_fixed_width).unwrap_or(0));
    let needed = packing.overhead + values.unwrap_or(0).saturating_mul(width);
    let is_compressed_to_nothing =
        packing.room == 0 && !packing.is_constant && packing.bits > Some(0) && values > Some(0);
    let padding =
        if record.place.frame.length >= 1 << 23 { LARGE_PADDING_BITS } else { PADDING_BITS };
    if needed > packing.room || is_compressed_to_nothing {
        let (has, needs) = (thousands(packing.room / 8), thousands(needed.div_ceil(8).max(1)));
        broken(
            Rule::ShortData,
            format!("the data section has {has} bytes, but its packing needs {needs}"),
        );
    } else if let (None, Some(present @ 1..), 1..) = (packing.values, present, width)
        && packing.room > needed + padding
    {
        let (held, present) = (thousands(packing.room / width), thousands(present));
        broken(Rule::PointCount, format!("the data holds {held} values for {present} points"));
    }
    Ok(())
}

/// Compares the counts of points, and returns how many should have a value, if that is known.
fn counts(
    record: &Record<'_>,
    packing: &Packing,
    window: &mut dyn Window,
    broken: &mut Broken<'_>,
) -> io::Result<Option<u64>> {
    let grid = record.grid();
    let is_stated = record.grib1().is_none_or(|field| field.states_points());
    let Some(points) = grid.points.filter(|_| is_stated) else { return Ok(None) };
    let mut differ = |detail: String| {
        broken(
            Rule::PointCount,
            format!("the grid has {} points, but {detail}", thousands(points)),
        );
        Ok(None)
    };
    if let Some((ni, nj)) =
        grid.ni.zip(grid.nj).filter(|&(ni, nj)| u64::from(ni) * u64::from(nj) != points)
        && grid.name.is_some_and(|name| !name.starts_with("reduced"))
    {
        return differ(format!("{ni} columns and {nj} rows"));
    }
    let present = match packing.bitmap {
        Bitmap::Absent => points,
        Bitmap::Predefined => return Ok(None),
        Bitmap::Dangling => return differ("it reuses a bitmap that no earlier field has".into()),
        Bitmap::At { offset, bits } if (points..points + PADDING_BITS).contains(&bits) => {
            count_set(window, offset, points)?
        }
        Bitmap::At { bits, .. } => return differ(format!("the bitmap has {}", thousands(bits))),
    };
    match packing.values {
        // Matrices have several values at a point.
        Some(values) if values != present && packing.name != Some("grid_simple_matrix") => {
            let marked = if present == points {
                String::new()
            } else {
                format!("the bitmap marks {} and ", thousands(present))
            };
            differ(format!("{marked}the data has {} values", thousands(values)))
        }
        _ => Ok(Some(present)),
    }
}

/// Where the least value of a field can lie, and whether the field can be constant.
fn physics(record: &Record<'_>) -> Option<(RangeInclusive<f64>, bool)> {
    let surface = record.level().and_then(|level| level.first());
    let (code, value) =
        (surface.map(|surface| surface.code()), surface.and_then(|surface| surface.value()));
    let pressure = value.filter(|_| code == Some(100)).map(|value| value.to_f64());
    // Model levels may reach the thermosphere, and near the top they follow pressure.
    let is_model_level = matches!(code, Some(104 | 105 | 111 | 113 | 118 | 119 | 150));
    let is_aloft = is_model_level || pressure.is_some_and(|pascals| pascals < 10_000.0);
    // Where there is no cloud, or no such level, NCEP's regional models put a negative number.
    let has_markers =
        !is_model_level && !matches!(code, Some(1 | 100..=103 | 106..=108 | 160 | 151) | None);
    if has_markers && matches!(record.centres().0, 7 | 8 | 59) {
        return None;
    }
    Some(match (record.parameter().abbrev?, record.parameter().units?) {
        ("TMP" | "TMAX" | "TMIN" | "DPT" | "VTMP" | "WTMP" | "TSOIL" | "SKINT", "K") => {
            (80.0..=if is_aloft { 2500.0 } else { 350.0 }, matches!(code, Some(4 | 20 | 21)))
        }
        ("PRMSL" | "MSLET" | "MSLMA", "Pa") => (80_000.0..=110_000.0, false),
        ("PRES", "Pa") if code == Some(101) => (80_000.0..=110_000.0, false),
        ("PRES", "Pa") if code == Some(1) => (20_000.0..=110_000.0, false),
        ("PRES", "Pa") => (-1.0..=120_000.0, is_model_level || pressure.is_some()),
        // Spectral models undershoot, so a little below zero is usual.
        ("RH", "%") => (-30.0..=110.0, is_aloft),
        ("SPFH", _) => (-0.01..=0.06, is_aloft),
        _ => return None,
    })
}

/// Without unpacked values, the packing's header still shows the least one.
pub fn judge_physics(record: &Record<'_>, broken: &mut Broken<'_>) {
    let Some(packing) = record.packing() else { return };
    if packing.values.or(record.grid().points) <= Some(1) {
        return;
    }
    let Some((possible, may_be_constant)) = physics(record) else { return };
    // A spread, a probability or a tendency is not the quantity itself.
    if record.nature() != Nature::Quantity
        || !matches!(record.step_type(), Some("instant" | "avg" | "max" | "min"))
    {
        return;
    }
    let units = record.parameter().units.unwrap_or_default();
    let statistics = record.values().and_then(|values| values.statistics);
    let least = statistics.map(|all| all.min).or(packing.least.map(|least| least.value()));
    // The limit is the least value's, so the greatest gets room above it.
    let greatest =
        statistics.map(|all| all.max).filter(|greatest| *greatest > possible.end() * 2.5);
    let is_constant = statistics.map_or(packing.is_constant, |all| all.min == all.max);
    match least {
        _ if record.values().is_some_and(|all| all.present == 0 && all.missing > Some(0)) => {
            if !may_be_constant && is_everywhere(record) {
                broken(Rule::ConstantField, "every point is missing".into());
            }
        }
        _ if is_constant && !may_be_constant => {
            let value =
                least.map_or("the same".into(), |least| format!("{} {units}", PercentG(least)));
            broken(Rule::ConstantField, format!("every value is {value}"));
        }
        Some(least) if !possible.contains(&least) => {
            broken(Rule::AbsurdValue, format!("the least value is {} {units}", PercentG(least)));
        }
        _ => {
            let detail = |greatest| format!("the greatest value is {} {units}", PercentG(greatest));
            greatest.into_iter().for_each(|greatest| broken(Rule::AbsurdValue, detail(greatest)));
        }
    }
}

/// Whether the field's level exists whatever the weather and the land are.
fn is_everywhere(record: &Record<'_>) -> bool {
    let code = record.level().and_then(|level| level.first()).map(|surface| surface.code());
    matches!(code, Some(101 | 103))
}
