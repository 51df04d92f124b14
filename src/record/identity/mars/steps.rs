//! Steps and statistics in the words of MARS.

use crate::base::runs::time_unit;
use crate::base::text::put;
use crate::base::time::Stated;
use crate::grib::Steps;
use crate::grib::edition2::{Field, TimeRange, date};
use crate::record::{Body, Record};
use crate::tables::concepts::Table;
use crate::tables::templates::Block;

/// The steps as ecCodes reckons them. A statistic over several runs has the step of each run.
pub fn of(record: &Record<'_>) -> Steps {
    let field = match record.body {
        Body::Grib1(field) => return field.product.plain_steps(),
        Body::Grib2(field) => field,
        Body::Bufr(_) => return Steps::default(),
    };
    let (reference, steps) = (record.reference_time(), record.steps());
    if let Some(run) = run_of_local_time(record) {
        let since = || Some(reference?.seconds_since(run.time()?));
        return Steps { start: since(), end: since() };
    }
    let (Some(start), Some(interval)) = (steps.start, field.product.interval()) else {
        return steps;
    };
    let within_run = |range: &TimeRange| match interval.count() {
        1 => range.increment_kind != 1,
        _ => range.increment_kind == 2,
    };
    let length = match interval.ranges().find(within_run) {
        Some(range) => {
            range.length.seconds_from(reference.and_then(|time| time.plus_seconds(start)))
        }
        None => Some(0),
    };
    Steps { end: length.map(|length| start + length).or(steps.end), ..steps }
}

/// For a field at a local time, the latest run that went into it and started by then.
pub fn run_of_local_time(record: &Record<'_>) -> Option<Stated> {
    let block = record.grib2()?.product.block(Block::LocalTime)?;
    let runs = || block[2..].chunks_exact(18).filter_map(|run| Some(date(run).ok()?.1));
    let earlier = runs().filter(|run| run.time() <= record.reference_time());
    earlier.max_by_key(|run| run.time()).or(runs().next())
}

/// Appends `6` or `0-6` in hours; in minutes or seconds with their letter.
pub fn write(start: Option<i64>, end: i64, out: &mut String) {
    let start = start.filter(|&start| start != end);
    let (length, unit) = time_unit(start.into_iter().chain([end]));
    let unit = if unit == "h" { "" } else { &unit[..1] };
    start.inspect(|start| put!(out, "{}{unit}-", start / length));
    put!(out, "{}{unit}", end / length);
}

pub fn time_span(field: &Field<'_>) -> Option<&'static str> {
    let span = field.mars_word(Table::MarsTimeSpans)?;
    Some(if span == "fromstart" { "fs" } else { span })
}

/// The statistics over a month and over a day that lead the time ranges: `moav_damx`.
pub fn statistic_type(field: &Field<'_>) -> Option<String> {
    let word = |range: TimeRange| {
        let period = match (range.length.unit, range.length.count) {
            (1, 24) | (2, 1) => "da",
            (1, 672 | 696 | 720 | 744) | (2, 28..=31) | (3, 1) => "mo",
            _ => return None,
        };
        let statistic = match range.statistic {
            0 => "av",
            1 if period == "da" => "ac",
            2 => "mx",
            3 => "mn",
            6 => "sd",
            _ => return None,
        };
        Some(format!("{period}{statistic}"))
    };
    let interval = field.product.interval()?;
    let outer = word(interval.range(0)?)?;
    Some(match interval.range(1).and_then(word) {
        Some(inner) if outer.starts_with("mo") && inner.starts_with("da") && inner != "daac" => {
            format!("{outer}_{inner}")
        }
        _ => outer,
    })
}
