//! The parameter, level, time and details of a GRIB2 field, as `wgrib2 -s` words them.

use std::fmt;

use crate::base::text::{put, put_integer};
use crate::grib::edition2::{Detail, Field, Interval, TimeRange};
use crate::level::wgrib2_wording;
use crate::record::{Memo, Record};
use crate::tables::codes::NCEP;
use crate::tables::parameters;

pub fn write(record: &Record<'_>, field: &Field<'_>, memo: &mut Memo, out: &mut String) {
    parameter(record, field, out);
    memo.put((field.product.surfaces(), field.identification.centre), out, level);
    let forecast = field.product.forecast_time().map(|time| Period(time.count, time.unit));
    match (forecast, field.product.interval()) {
        (Some(forecast), Some(interval)) => {
            // NCEP's older extremes of temperature name no statistic, and need none.
            let is_old_extreme = field.identification.centre == NCEP
                && field.identification.table_version <= 5
                && matches!(field.code(), Some([0, 0, 4 | 5]));
            memo.put((forecast, interval.undated(), is_old_extreme), out, ranges);
        }
        (None | Some(Period(0, _)), _) => out.push_str("anl"),
        (Some(forecast), None) => {
            let forecast = forecast.in_hours();
            put_integer(out, forecast.0);
            out.extend([" ", forecast.unit(), " fcst"]);
        }
    }
    out.push(':');
    if let Some(marks) = record.marks() {
        memo.put(marks, out, |marks, out| {
            marks.0.grib2().inspect(|field| Detail::write_all(Detail::OF_INDEX, field, ":", out));
        });
    }
}

fn parameter(record: &Record<'_>, field: &Field<'_>, out: &mut String) {
    let origin = &field.identification;
    let code @ [discipline, category, number] = field.code().unwrap_or([255; 3]);
    let is_local = parameters::is_local(code);
    let own_word =
        || is_local.then(|| record.given_concept().or_else(|| field.trusted_concept())?.word())?;
    match record.parameter().abbrev.or_else(own_word) {
        Some(word) => out.push_str(word),
        None => {
            put!(out, "var discipline={discipline} ");
            match is_local {
                true => {
                    put!(out, "center={} local_table={}", origin.centre, origin.local_table_version)
                }
                false => put!(out, "master_table={}", origin.table_version),
            }
            put!(out, " parmcat={category} parm={number}");
        }
    }
}

fn level((surfaces, centre): (Option<[u8; 12]>, u16), out: &mut String) {
    match surfaces {
        Some(surfaces) => put!(out, ":{}:", wgrib2_wording(surfaces, centre)),
        None => out.push_str(":no_level:"),
    }
}

const MINUTE: u8 = 0;
const HOUR: u8 = 1;
const DAY: u8 = 2;
const MONTH: u8 = 3;
const YEAR: u8 = 4;
const SECOND: u8 = 13;
/// A unit, how many of it make the next, and that next one.
const LADDER: [(u8, i64, u8); 4] =
    [(SECOND, 60, MINUTE), (MINUTE, 60, HOUR), (HOUR, 24, DAY), (MONTH, 12, YEAR)];

/// A count and its unit.
#[derive(Clone, Copy, Hash)]
struct Period(i64, u8);

impl Period {
    /// Units of 3, 6 and 12 hours become hours.
    fn in_hours(self) -> Self {
        match self {
            Self(count, unit @ 10..=12) => Self(count * (3 << (unit - 10)), HOUR),
            _ => self,
        }
    }

    /// In the largest unit, up to days, that keeps the count whole.
    fn simplified(self) -> Self {
        LADDER[..3].iter().fold(self.in_hours(), |Self(count, unit), &(from, ratio, to)| {
            if unit == from && count != 0 && count % ratio == 0 {
                Self(count / ratio, to)
            } else {
                Self(count, unit)
            }
        })
    }

    fn unit(self) -> &'static str {
        match self.1 {
            unit @ ..8 => ["min", "hour", "day", "month", "year", "decade", "normal", "century"]
                [usize::from(unit)],
            unit @ 10..=SECOND => ["3-hours", "6-hours", "12-hours", "sec"][usize::from(unit) - 10],
            _ => "?",
        }
    }
}

impl fmt::Display for Period {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.0, self.unit())
    }
}

/// A start, a mark between the two ends, and a length: `0-6 hour`.
struct Stretch(Period, char, Period);

impl fmt::Display for Stretch {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, mark, length) = (self.0.in_hours(), self.1, self.2.in_hours());
        if start.1 != length.1 && start.0 != 0 && length.0 != 0 {
            return write!(out, "{start}{mark}({start}+{length})");
        }
        let (mut first, mut last) = (start.0, start.0 + length.0);
        let mut unit = if start.0 == 0 { length.1 } else { start.1 };
        for (from, ratio, to) in LADDER {
            if unit == from && first % ratio == 0 && last % ratio == 0 {
                (first, last, unit) = (first / ratio, last / ratio, to);
            }
        }
        write!(out, "{first}{mark}{}", Period(last, unit))
    }
}

/// A range's statistic, length and increment.
fn parts(range: TimeRange) -> (&'static str, Period, Period) {
    let [length, increment] =
        [range.length, range.increment].map(|amount| Period(amount.count, amount.unit));
    (Detail::statistic(range.statistic).unwrap_or("???"), length, increment)
}

/// How many fields went into a statistic, and how far apart: `4@6 hour`.
fn samples(length: Period, increment: Period, shown: Period, out: &mut String) {
    match length.1 == increment.1 {
        true => put!(out, "{}@{shown}", length.0 / increment.0 + 1),
        false => put!(out, "{length}s@{increment}"),
    }
}

/// Each outer range wraps the words of the ranges within it.
fn ranges((forecast, interval, is_old_extreme): (Period, Interval<'_>, bool), out: &mut String) {
    let mut closings = Vec::new();
    for index in 0..interval.count() {
        let Some(range) = interval.range(index) else { break };
        if index + 1 == interval.count() {
            innermost(forecast, range, is_old_extreme, out);
            break;
        }
        let (statistic, length, increment) = parts(range);
        let (opening, closing) = match range.increment_kind {
            _ if increment.0 == 0 || length.1 == 255 || increment.1 == 255 => break,
            1 => ("(", ")"),
            2 | 4 => ("(", ")++"),
            3 => (" (", ")--"),
            5 => (" ?[", "]"),
            kind => {
                match kind {
                    0 => out.push_str("Code Table 4.11=reserved ?["),
                    _ => put!(out, "CodeTable 4.11={kind} ?["),
                }
                closings.push("]");
                continue;
            }
        };
        let Period(count, unit) = increment.simplified();
        samples(
            length,
            increment,
            Period(if range.increment_kind == 4 { -count } else { count }, unit),
            out,
        );
        put!(out, " {statistic}{opening}");
        closings.push(closing);
    }
    let is_sampled =
        |range: TimeRange| matches!(range.increment_kind, 1 | 2) && range.increment.count != 0;
    let counts_missing =
        !closings.is_empty() || interval.range(0).is_some_and(is_sampled) && interval.count() == 1;
    out.extend(closings.into_iter().rev());
    if counts_missing {
        put!(
            out,
            ",missing={}",
            if interval.missing == u32::MAX { -1 } else { i64::from(interval.missing) }
        );
    }
}

fn innermost(forecast: Period, range: TimeRange, is_old_extreme: bool, out: &mut String) {
    let (statistic, length, increment) = parts(range);
    let stretch = Stretch(forecast, '-', length);
    match (range.increment_kind, increment.0, forecast.0) {
        (0, ..) => out.push_str("Code Table 4.11=reserved"),
        (1, 0, 0) => put!(out, "{stretch} {statistic} anl"),
        (1, 0, _) => {
            put!(out, "{} {statistic}({forecast} fcst)", Stretch(Period(0, length.1), '-', length))
        }
        (1, _, lead) => {
            samples(length, increment, increment, out);
            match lead {
                0 => put!(out, " {statistic}(anl)"),
                _ => put!(out, " {statistic}({} fcst)", forecast.in_hours()),
            }
        }
        (2, 0, _) if range.statistic == 255 && is_old_extreme => put!(out, "{stretch} fcst"),
        (2, 0, _) => put!(out, "{stretch} {statistic} fcst"),
        (2, ..) => put!(out, "{stretch} {statistic}@(fcst,dt={})", increment.in_hours()),
        (3, 0, _) => {
            put!(
                out,
                "0-{length} {statistic}({} fcst)",
                Stretch(forecast, ':', Period(-length.0, length.1))
            );
        }
        (kind @ (3 | 4), ..) => put!(out, "ensemble {statistic}-{kind} valid {forecast}"),
        (5, ..) => put!(out, "{stretch} (subinterval) {statistic}"),
        (kind, ..) => put!(out, "Code Table 4.11={kind}"),
    }
}
