//! The cells of the table that is shown when no columns are named.

use super::fit::Heading;
use crate::base::runs::time_unit;
use crate::base::text::{self, Printable, put};
use crate::base::time::Stated;
use crate::grib::Steps;
use crate::record::job::Out;
use crate::record::{Record, Report, Text, Value};
use crate::tables::codes::Codes;

const HEADINGS: [Heading; 6] = [
    Heading("#", true),
    Heading("reference time", false),
    Heading("step", false),
    Heading("parameter", false),
    Heading("level", false),
    Heading("description", false),
];
/// The reference time's place among them.
pub const TIME: usize = 1;
/// These stand before the description.
const OF_VALUES: [Heading; 3] = [Heading("min", true), Heading("mean", true), Heading("max", true)];
pub const VALUES_WIDTH: usize = 36;

pub fn headings(has_values: bool) -> Vec<Heading> {
    let (before, last) = HEADINGS.split_at(HEADINGS.len() - 1);
    [before, if has_values { &OF_VALUES } else { &[] }, last].concat()
}

/// In a table with values, the rows with null cells where they have none, as BUFR's do not.
pub fn filled(rows: &str, cells: usize) -> Option<String> {
    let fill = |row: &str| match row.rsplit_once('\t') {
        Some((before, last)) if row.matches('\t').count() < cells => {
            format!("{before}{}\t{last}\n", "\t-".repeat(OF_VALUES.len()))
        }
        _ => format!("{row}\n"),
    };
    (cells > HEADINGS.len()).then(|| rows.lines().map(fill).collect())
}

pub fn write_cell(value: Option<Value<&str>>, out: &mut String) {
    let start = out.len();
    match value.unwrap_or(Value::Text("-")) {
        Value::List(list) => text::put_items(out, Value::items(list)),
        value => value.write(out),
    }
    if text::has_control(&out[start..]) {
        let raw = out.split_off(start);
        put!(out, "{}", Printable(&raw));
    }
}

/// `6 h`, or `0-6 h` for an interval.
pub fn write_steps(Steps { start, end }: Steps, out: &mut String) {
    let (length, unit) = time_unit([start, end].into_iter().flatten());
    match (start, end) {
        (Some(start), Some(end)) if start != end => {
            let dash = if end < 0 { " to " } else { "-" };
            put!(out, "{}{dash}{} {unit}", start / length, end / length);
        }
        (_, Some(step)) | (Some(step), None) => put!(out, "{} {unit}", step / length),
        (None, None) => out.push('-'),
    }
}

/// A statistic to six digits.
pub fn write_statistic(number: f64, out: &mut String) {
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);
    match rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        true => put!(out, "{}", rounded + 0.0),
        false => put!(out, "{rounded:e}"),
    }
}

/// A reference time to the minute. A climatology has no year.
fn write_time(time: Stated, out: &mut String) {
    let Stated { year, month, day, hour, minute, .. } = time;
    match time.has_no_year() {
        true => out.push_str("any "),
        false => put!(out, "{year:04}-"),
    }
    put!(out, "{month:02}-{day:02} {hour:02}:{minute:02}");
}

pub fn write_overview(
    record: &Record<'_>,
    Out { batch: out, scratch, memo, .. }: &mut Out<'_, Text>,
) {
    let (place, out) = (&record.place, &mut **out);
    write_cell(Some(Value::Text(place.origin.path)), out);
    place.origin.entry.inspect(|entry| put!(out, "({})", Printable(entry)));
    out.push('\t');
    place.write_number(out);
    memo.put((record.stated_time(), record.times()), out, |(stated, times), out| {
        out.push('\t');
        write_time(stated, out);
        out.push('\t');
        write_steps(Steps { start: times.start, end: times.end }, out);
        times.step_type.0.filter(|word| *word != "instant").inspect(|word| put!(out, " {word}"));
        out.push('\t');
    });
    scratch.clear();
    record.write_label(scratch);
    write_cell(Some(Value::Text(scratch)), out);
    memo.put(record.stated_level(), out, |stated, out| match stated.and_then(|it| it.level()) {
        Some(level) => put!(out, "\t{level}\t"),
        None => out.push_str("\t-\t"),
    });
    if let Some(values) = record.values() {
        for number in
            values.statistics.map_or([None; 3], |all| [all.min, all.mean, all.max].map(Some))
        {
            match number {
                Some(number) => write_statistic(number, out),
                None => out.push('-'),
            }
            out.push('\t');
        }
    }
    scratch.clear();
    match record.bufr() {
        Some(report) => describe_report(report, scratch),
        None => describe_field(record, scratch),
    }
    write_cell(Some(Value::Text(scratch.trim_end_matches([',', ' ']))), out);
}

/// What tells rows apart comes first, since the end may be cut.
fn describe_field(record: &Record<'_>, out: &mut String) {
    for write in [Record::write_qualifier, Record::write_source_details] {
        let start = out.len();
        write(record, out);
        out.push_str(if out.len() > start { ", " } else { "" });
    }
    if let Some(member) = record.member() {
        out.push_str("member ");
        text::put_integer(out, member);
        out.push_str(", ");
    }
    if let Some(count @ 1..) = record.values().and_then(|values| values.missing) {
        put!(out, "{} missing, ", text::thousands(count));
    }
    out.push_str(record.parameter().name.unwrap_or_default());
    out.extend(record.parameter().units.into_iter().flat_map(|units| [" [", units, "]"]));
}

fn describe_report(report: &Report<'_>, out: &mut String) {
    match (report.level, report.subset) {
        (Some((_, values)), _) => put!(out, "{}, ", text::count(values, "value")),
        (_, Some(_)) => {}
        _ => put!(out, "{}, ", text::count(report.header.subsets.into(), "subset")),
    }
    match report.contents.map(|contents| (contents.stations().next(), contents.stations().len())) {
        Some((Some(station), 1)) => put!(out, "{station}, "),
        Some((_, count @ 2..)) => put!(out, "{count} stations, "),
        _ => {}
    }
    if let Some((latitude, longitude)) = report.subset.and_then(|it| it.latitude.zip(it.longitude))
    {
        put!(out, "at {latitude} {longitude}, ");
    }
    report.subset.and_then(|subset| subset.time).inspect(|time| put!(out, "{time}, "));
    if let Some(contents) = report.contents {
        let names = contents.satellites.iter().filter_map(|&code| Codes::Satellite.word(code));
        names.for_each(|name| put!(out, "{name}, "));
        contents.instruments.iter().for_each(|instrument| put!(out, "{instrument}, "));
    }
    report.ncep_type.inspect(|word| put!(out, "{word}, "));
    out.push_str(report.header.category_name().unwrap_or_default());
}
