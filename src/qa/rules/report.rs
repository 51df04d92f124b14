//! The rules that the data of a BUFR message can break.
//!
//! A message gets one finding for each kind of fault: its first report that has it, and a count.

use std::ops::RangeInclusive;

use super::record::Broken;
use crate::Time;
use crate::base::text;
use crate::bufr::{Decoded, Descriptor, Header, Subset, wmo_station};
use crate::finding::rule::Rule;
use crate::record::Record;

const LATITUDES: RangeInclusive<f64> = -90.0..=90.0;
/// Centres count longitudes from -180 or from 0.
const LONGITUDES: RangeInclusive<f64> = -180.0..=360.0;
/// The PIRATA buoy that is moored at latitude 0 and longitude 0.
const AT_THE_ORIGIN: [&str; 2] = ["13010", "1300010"];

/// Times outside these years come from bits that were read askew. Ships' logs reach back to the 1660s.
const TIMES: RangeInclusive<i64> = (1600 - 1970) * YEAR..=(2200 - 1970) * YEAR;
/// The categories of synoptic features, dispersal, forecasts and warnings, which look ahead.
const FORECASTS: [u8; 4] = [7, 9, 13, 14];

const DAY: i64 = 86_400;
const YEAR: i64 = 31_556_952;
/// A daily report may be dated by either end of its day, in local time.
const NEAR: i64 = DAY * 3 / 2;
/// A monthly report is dated by its first day, and its header often by the day it was sent.
const NEAR_A_MONTH: i64 = 62 * DAY;

/// Judges the whole message of a record, if it was decoded.
pub fn judge(record: &Record<'_>, broken: &mut Broken<'_>) {
    let Some(report) = record.bufr().filter(|report| !report.header.holds_tables()) else { return };
    let (header, Some(message)) = (report.header, report.message) else { return };
    if let Some(bits) = message.unread_bits() {
        let detail = format!(
            "{} bits of data follow the end of {}, as read with table version {}",
            text::thousands(bits as u64),
            text::count(header.subsets.into(), "subset"),
            header.table_version
        );
        broken(Rule::UnreadData, detail);
    }
    let mut each = |rule, fault: &dyn Fn(usize) -> Option<String>| {
        let mut faults = (0..header.subsets.into()).filter_map(|at| Some((at, fault(at)?)));
        if let Some((at, fault)) = faults.next() {
            broken(rule, finding(&message.subset(at), &fault, faults.count()));
        }
    };
    each(Rule::ImpossiblePlace, &|at| off_the_earth(message, at, 0, "latitude", LATITUDES));
    each(Rule::ImpossiblePlace, &|at| off_the_earth(message, at, 1, "longitude", LONGITUDES));
    each(Rule::ImpossibleDate, &|at| {
        let stated = message.times(at).find_map(|time| match time {
            Ok(time) => (!is_credible(time)).then(|| time.to_string()),
            Err(stated) => Some(stated.to_string()),
        })?;
        Some(format!("states the impossible time {stated}"))
    });
    if message.contents().stations().len() > 0 {
        each(Rule::IncompleteReport, &|at| lacking(message, at));
    }
    if let Some(typical) = header.reference_time.time()
        && !FORECASTS.contains(&header.data_category)
        && !message.counts_time_from_header()
        && let Some(near) = near_times(header, message, typical)
    {
        each(Rule::TimeMismatch, &|at| {
            let is_near = message.times(at).flatten().any(|it| near.contains(&it.unix_seconds()));
            let time = message.subset(at).time.filter(|&time| !is_near && is_credible(time))?;
            let distance = match time.seconds_since(typical).unsigned_abs() / 3600 {
                hours @ ..72 => text::count(hours, "hour"),
                hours => text::count(hours / 24, "day"),
            };
            let side = if time < typical { "before" } else { "after" };
            Some(format!("is dated {time}, {distance} {side} the header's {typical}"))
        });
    }
}

fn is_credible(time: Time) -> bool {
    TIMES.contains(&time.unix_seconds())
}

fn finding(first: &Subset<'_>, fault: &str, others: usize) -> String {
    let station = first.station.map(|station| format!(" (station {station})")).unwrap_or_default();
    let more = match others {
        0 => String::new(),
        _ => format!("; and {} like it", text::count(others as u64, "more report")),
    };
    format!("report {}{station} {fault}{more}", first.number)
}

fn off_the_earth(
    message: &Decoded<'_>,
    report: usize,
    half: usize,
    name: &str,
    allowed: RangeInclusive<f64>,
) -> Option<String> {
    let mut angles = message.positions(report).filter_map(|position| position.degrees()[half]);
    angles.find(|angle| !allowed.contains(angle)).map(|angle| format!("has {name} {angle}"))
}

/// What a station's report lacks, without which its measurements cannot be used.
fn lacking(message: &Decoded<'_>, at: usize) -> Option<String> {
    let report = message.subset(at);
    let station = report.station.filter(|_| report.has_measurements)?;
    let (is_zero, has_time) = (|it: crate::Decimal| it.parts().0 == 0, message.times(at).next());
    let fault = match (report.latitude.zip(report.longitude), has_time) {
        (None, None) => "has no place and no time",
        (None, _) => "has no place",
        (_, None) => "has no time",
        (Some((latitude, longitude)), _) => {
            let is_there = is_zero(latitude) && is_zero(longitude);
            (is_there && !AT_THE_ORIGIN.contains(&wmo_station(station)))
                .then_some("lies at latitude 0, longitude 0")?
        }
    };
    Some(fault.into())
}

/// The seconds that count as near the header's time; `None` if all the message's times do.
///
/// A series of reports may lead far from it, so each near one makes its neighbours near too.
fn near_times(
    header: &Header<'_>,
    message: &Decoded<'_>,
    typical: Time,
) -> Option<RangeInclusive<i64>> {
    let (contents, typical) = (message.contents(), typical.unix_seconds());
    let (first, last) = (contents.time_min?, contents.time_max?);
    if [first, last].iter().all(|time| (time.unix_seconds() - typical).abs() <= NEAR) {
        return None;
    }
    let reach = if is_monthly(header) { NEAR_A_MONTH } else { NEAR };
    let times = (0..header.subsets.into()).filter_map(|at| message.subset(at).time);
    let mut times: Vec<_> = times.map(Time::unix_seconds).chain([typical]).collect();
    times.sort_unstable();
    let series = times.chunk_by(|a, b| b - a <= reach).find(|series| series.contains(&typical))?;
    Some(series.first()? - reach..=series.last()? + reach)
}

/// Whether a message is CLIMAT or its kin, by common code table C-13 or by its template.
fn is_monthly(header: &Header<'_>) -> bool {
    let is_template =
        |number| matches!(number, 307_071..=307_078 | 308_011..=308_013 | 308_023 | 309_054);
    matches!(
        (header.data_category, header.subcategory),
        (0 | 1, Some(20 | 21)) | (2, Some(25 | 26))
    ) || header.descriptors().map(Descriptor::number).any(is_template)
}
