//! Aligned tables. Workers write cells between tabs; the consumer pads them as they stream by.

use std::io::{self, Write};

use anstyle::Style;

use super::cells::Syntax;
use crate::base::runs::time_unit;
use crate::base::text::{self, Printable, put};
use crate::grib::Steps;
use crate::record::job::Out;
use crate::record::{Column, Kind, Record, Text, Topic, Value};

pub const WIDTH: usize = 100;
/// Widths come from this many rows, and after them only grow.
const MEASURED_ROWS: usize = 2000;
const GUTTER: usize = 2;

pub const OVERVIEW: [Heading; 6] = [
    Heading("#", true),
    Heading("reference time", false),
    Heading("step", false),
    Heading("parameter", false),
    Heading("level", false),
    Heading("description", false),
];

/// Where a table is shown.
#[derive(Clone, Copy)]
pub struct Screen {
    has_colour: bool,
}

impl Screen {
    pub fn of(out: &super::destination::Destination) -> Self {
        Self { has_colour: out.has_colour() }
    }
}

/// A column's title, and whether its cells stand to the right.
#[derive(Clone, Copy)]
pub struct Heading(pub &'static str, pub bool);

impl Heading {
    pub fn of(column: &Column) -> Self {
        Self(column.name, matches!(column.kind, Kind::Integer | Kind::Seconds | Kind::Number))
    }
}

fn write_cell(value: Option<Value<&str>>, out: &mut String) {
    let start = out.len();
    value.unwrap_or(Value::Text("-")).write(out);
    if out[start..].contains(text::is_control) {
        let raw = out.split_off(start);
        put!(out, "{}", Printable(&raw));
    }
}

/// Cells, each after a tab. A row starts with the title of its group, which is empty here.
pub struct Tabbed;

impl Syntax for Tabbed {
    fn cell(&self, _: usize, value: Option<Value<&str>>, out: &mut String) {
        out.push('\t');
        write_cell(value, out);
    }
}

pub fn write_row<'a>(cells: impl Iterator<Item = Option<Value<&'a str>>>, out: &mut String) {
    cells.for_each(|cell| Tabbed.cell(0, cell, out));
    out.push('\n');
}

/// `6 h`, or `0-6 h` for an interval.
pub fn write_steps(Steps { start, end }: Steps, out: &mut String) {
    let (length, unit) = time_unit([start, end].into_iter().flatten());
    match (start, end) {
        (Some(start), Some(end)) if start != end => {
            put!(
                out,
                "{}{}{} {unit}",
                start / length,
                if end < 0 { " to " } else { "-" },
                end / length
            );
        }
        (_, Some(step)) | (Some(step), None) => put!(out, "{} {unit}", step / length),
        (None, None) => out.push('-'),
    }
}

pub fn write_overview(
    record: &Record<'_>,
    Out { batch: out, scratch, memo, .. }: &mut Out<'_, Text>,
) {
    let (place, out) = (&record.place, &mut **out);
    put!(out, "{}", Printable(place.origin.path));
    place.origin.entry.inspect(|entry| put!(out, "({})", Printable(entry)));
    out.push('\t');
    place.write_number(out);
    memo.write(0, Topic::Time, record, out, |out| {
        put!(out, "\t{}", record.stated_time());
        out.truncate(out.len() - ":00".len());
        out.push('\t');
        write_steps(record.steps(), out);
        record.step_type().filter(|word| *word != "instant").inspect(|word| put!(out, " {word}"));
        out.push('\t');
    });
    // A BUFR message's description changes with every message.
    let topic = if record.bufr().is_some() { Topic::Bufr } else { Topic::Identity };
    memo.write(1, topic, record, out, |out| {
        record.write_label(out);
        match record.level() {
            Some(level) => put!(out, "\t{level}\t"),
            None => out.push_str("\t-\t"),
        }
        scratch.clear();
        describe(record, scratch);
        write_cell(Some(Value::Text(scratch.trim_end_matches([',', ' ']))), out);
    });
}

/// What tells rows apart comes first, since the end may be cut.
fn describe(record: &Record<'_>, out: &mut String) {
    if let Some(report) = record.bufr() {
        match report.level {
            Some((_, values)) => put!(out, "{}, ", text::count(values, "value")),
            None => put!(out, "{}, ", text::count(report.header.subsets.into(), "subset")),
        }
        match report
            .contents
            .map(|contents| (contents.stations().next(), contents.stations().len()))
        {
            Some((Some(station), 1)) => put!(out, "{station}, "),
            Some((_, count @ 2..)) => put!(out, "{count} stations, "),
            _ => {}
        }
        return out.push_str(report.header.category_name().unwrap_or_default());
    }
    record.write_qualifier(out);
    out.push_str(if out.is_empty() { "" } else { ", " });
    record.member().inspect(|member| put!(out, "member {member}, "));
    out.push_str(record.parameter().name.unwrap_or_default());
    record.parameter().units.inspect(|units| put!(out, " [{units}]"));
}

/// Pads rows of cells. Each row is its group's title, and then a tab before each cell.
pub struct Aligner {
    headings: Vec<Heading>,
    widths: Vec<usize>,
    /// Whether the last cell is cut so that a row fits `WIDTH`.
    is_fitted: bool,
    bold: Style,
    /// Rows wait here until the widths are known.
    waiting: Option<(String, usize)>,
    group: String,
    padded: String,
}

impl Aligner {
    pub fn overview(_has_values: bool, screen: Screen) -> Self {
        Self::new(OVERVIEW.into(), true, screen.has_colour)
    }

    pub fn of_columns(columns: &[&Column], screen: Screen) -> Self {
        let headings = columns.iter().map(|column| Heading::of(column)).collect();
        Self::new(headings, false, screen.has_colour)
    }

    fn new(headings: Vec<Heading>, is_fitted: bool, has_colour: bool) -> Self {
        let widths = headings.iter().map(|heading| heading.0.len()).collect();
        let bold = if has_colour { Style::new().bold() } else { Style::new() };
        let (group, padded) = Default::default();
        Self { headings, widths, is_fitted, bold, waiting: Some(Default::default()), group, padded }
    }

    pub fn push(&mut self, rows: &str, out: &mut dyn Write) -> io::Result<()> {
        let Some((waiting, count)) = &mut self.waiting else { return self.write(rows, out) };
        waiting.push_str(rows);
        *count += rows.lines().count();
        if *count >= MEASURED_ROWS { self.finish(out) } else { Ok(()) }
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some((rows, 1..)) = self.waiting.take() else { return Ok(()) };
        rows.lines().take(MEASURED_ROWS).for_each(|row| self.measure(row));
        let titles: String = self.headings.iter().flat_map(|heading| ["\t", heading.0]).collect();
        self.pad(&titles);
        writeln!(out, "{0}{1}{0:#}", self.bold, self.padded.trim_end())?;
        self.write(&rows, out)
    }

    fn measure(&mut self, row: &str) {
        // One long cell pushes its own row along, not every row after it.
        let most = if self.is_fitted { 28 } else { WIDTH };
        for (width, cell) in self.widths.iter_mut().zip(row.split('\t').skip(1)) {
            *width = cell.chars().count().min(most).max(*width);
        }
    }

    fn write(&mut self, rows: &str, out: &mut dyn Write) -> io::Result<()> {
        self.padded.clear();
        for row in rows.lines() {
            let group = row.split('\t').next().unwrap_or_default();
            if group != self.group {
                group.clone_into(&mut self.group);
                put!(&mut self.padded, "{0}{group}{0:#}\n", self.bold);
            }
            self.measure(row);
            self.pad(row);
        }
        out.write_all(self.padded.as_bytes())
    }

    fn pad(&mut self, row: &str) {
        let (mut used, mut column_start) = (0, 0);
        let cells = row.split('\t').skip(1).zip(&self.widths).zip(&self.headings);
        for (index, ((cell, &width), heading)) in cells.enumerate() {
            let length = cell.chars().count();
            let wanted = column_start + if heading.1 { width.saturating_sub(length) } else { 0 };
            let start = if index == 0 { wanted } else { wanted.max(used + GUTTER) };
            let room = if self.is_fitted && index + 1 == self.widths.len() {
                WIDTH.saturating_sub(start)
            } else {
                length
            };
            if length > 0 && room > 0 {
                self.padded.extend(std::iter::repeat_n(' ', start - used));
                match length <= room {
                    true => self.padded.push_str(cell),
                    false => self.padded.push_str(&text::shortened(cell, room)),
                }
                used = start + length;
            }
            column_start += width + GUTTER;
        }
        self.padded.push('\n');
    }
}

/// Prints rows that are all at hand.
pub fn print(
    headings: Vec<Heading>,
    rows: &str,
    screen: Screen,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut aligner = Aligner::new(headings, false, screen.has_colour);
    aligner.push(rows, out)?;
    aligner.finish(out)
}
