//! The rules that one record's headers can break.

use crate::base::runs::duration_words;
use crate::finding::rule::Rule;
use crate::grib::edition2::Field;
use crate::level::LevelFault;
use crate::record::{Body, Record};
use crate::tables::parameters;

/// The level type.
const BELOW_GROUND: u16 = 106;
/// The centre of the NDFD, whose stated ends have never agreed with its lengths.
const FORECAST_DATABASE: u16 = 8;

/// Receives each broken rule, with what is wrong.
pub type Broken<'a> = dyn FnMut(Rule, String) + 'a;

pub fn judge(record: &Record<'_>, broken: &mut Broken<'_>) {
    // NCEP leaves the date of a message of tables at zero.
    let is_undated = record.bufr().is_some_and(|report| report.header.holds_tables())
        || record.grib1().is_some_and(|field| field.product.has_no_year());
    if record.reference_time().is_none() && !is_undated {
        broken(
            Rule::ImpossibleDate,
            format!("the reference time {} is impossible", record.stated_time()),
        );
    }
    let steps = record.steps();
    if let Some((start, end)) = steps.start.zip(steps.end).filter(|(start, end)| end < start)
        && !runs_backwards_by_design(record)
    {
        let [start, end] = [start, end].map(duration_words);
        broken(
            Rule::BackwardInterval,
            format!("the interval starts at {start}, but ends at {end}"),
        );
    }
    let is_local = match record.body {
        Body::Grib1(field) => field.product.number >= 128 || field.product.table_version >= 128,
        Body::Grib2(field) => {
            template(record, field, broken);
            field.code().is_some_and(parameters::is_local)
        }
        // An observation's level is where it was made, which no rule forbids.
        Body::Bufr(_) => return,
    };
    if is_local && record.parameter().name.is_none() {
        let centre = record.centres().0;
        broken(Rule::UnknownLocalCode, format!("this parameter of centre {centre} is in no table"));
    }
    // GRIB1 counts whole hectopascals, so a level above 1 hPa that is put there comes out as 0.
    if record.grib1().is_some_and(|field| field.product.level == [100, 0, 0]) {
        broken(
            Rule::ImpossibleLevel,
            "0 hPa is impossible; levels above 1 hPa need type 210 or GRIB2".into(),
        );
    }
    for fault in record.level().into_iter().flat_map(|level| level.faults()) {
        let rule = match fault {
            // The soil model of RAP and HRRR has levels, which NCEP writes as layers.
            LevelFault::NoThickness(surface) if surface.code() == BELOW_GROUND => continue,
            LevelFault::ReservedType(_) => Rule::ReservedLevel,
            LevelFault::UnknownLocalType(_) => Rule::UnknownLocalCode,
            LevelFault::MissingValue(_) => Rule::MissingLevelValue,
            LevelFault::Impossible(..) => Rule::ImpossibleLevel,
            LevelFault::NoThickness(_) => Rule::EmptyLayer,
        };
        broken(rule, fault.to_string());
    }
}

/// Statistics over forecasts with one valid time count their steps downwards.
fn runs_backwards_by_design(record: &Record<'_>) -> bool {
    let range = record.grib2().and_then(|field| field.product.interval()?.range(0));
    range.is_some_and(|range| matches!(range.increment_kind, 3 | 4))
}

fn template(record: &Record<'_>, field: &Field<'_>, broken: &mut Broken<'_>) {
    let (product, reference) = (&field.product, record.reference_time());
    if product.layout.is_none() {
        let detail = format!(
            "product template {} is unknown, so its level and time are too",
            product.template
        );
        broken(Rule::UnknownLocalCode, detail);
    }
    if product.is_cut {
        broken(
            Rule::BadSection,
            format!("section 4 is too short for product template {}", product.template),
        );
    }
    let Some(interval) = product.interval() else { return };
    if interval.count() == 0 {
        return broken(Rule::NoTimeRange, "the statistic has no time ranges".into());
    }
    if let Some(end) = interval.end.filter(|end| end.time().is_none()) {
        return broken(Rule::ImpossibleDate, format!("the interval's end {end} is impossible"));
    }
    // Nested ranges, and ranges over many forecasts, end later than any one length says.
    let is_plain = interval.count() == 1
        && interval.range(0).is_some_and(|range| !matches!(range.increment_kind, 1 | 3 | 4));
    if let Some(start) = record.steps().start.filter(|_| is_plain)
        && let (Some(stated), Some(reckoned)) =
            (interval.end_by_date(reference), interval.end_by_length(reference, start))
        && stated != reckoned
        && reckoned >= start
        && record.centres().0 != FORECAST_DATABASE
    {
        let [start, length, stated] = [start, reckoned - start, stated].map(duration_words);
        broken(
            Rule::IntervalMismatch,
            format!("the interval starts at {start} and lasts {length}, but ends at {stated}"),
        );
    }
}
