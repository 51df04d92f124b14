//! Prints a summary's groups, for people or as JSON Lines.

use std::io::{self, Write};

use super::tally::{Tally, Times};
use super::totals::{Key, PARAMETER_KEY, Summarise, Summary};
use super::wording::{self, wrapped};
use crate::Decimal;
use crate::base::text::{self, put};
use crate::output::json;
use crate::output::table::{self, Heading, Screen};
use crate::record::Value;

/// The shares of a parameter's name, levels and steps in what the totals leave of a line.
const SHARES: [usize; 3] = [34, 29, 14];
const WIDEST_LINE: usize = 160;

/// Which totals there are, beside records and size.
#[derive(Clone, Copy)]
struct Totals {
    has_reports: bool,
    has_range: bool,
}

impl Totals {
    fn headings(self) -> impl Iterator<Item = Heading> {
        self.shown(["records", "reports", "size", "min", "max"]).map(|title| Heading(title, true))
    }

    fn shown<T>(self, cells: [T; 5]) -> impl Iterator<Item = T> {
        let is_shown = [true, self.has_reports, true, self.has_range, self.has_range];
        cells.into_iter().zip(is_shown).filter_map(|(cell, is_shown)| is_shown.then_some(cell))
    }

    fn cells(self, tally: &Tally) -> impl Iterator<Item = String> {
        let [min, max] = [0, 1].map(|end| {
            let mut text = String::new();
            tally.range.inspect(|range| table::write_statistic(range[end], &mut text));
            text
        });
        let reports =
            if tally.reports > 0 { text::thousands(tally.reports) } else { String::new() };
        self.shown([text::thousands(tally.records), reports, text::size(tally.bytes), min, max])
    }
}

fn cells(key: &Key) -> impl Iterator<Item = Option<Value<&str>>> {
    key.iter().map(|cell| cell.as_ref().map(Value::convert))
}

impl Summary {
    pub fn write_text(
        &mut self,
        by: &Summarise,
        screen: Screen,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let repeated = self.repeats.find();
        self.write_overview(by.0.is_empty(), &repeated, screen.width(), out)?;
        let any = |has: fn(&Tally) -> bool| self.groups.values().any(|(_, tally)| has(tally));
        let totals = Totals {
            has_reports: any(|it| it.reports > 0),
            has_range: any(|it| it.range.is_some()),
        };
        let left = |title| Heading(title, false);
        let (headings, rows) = if by.0.is_empty() {
            let headings = ["parameter", "levels", "steps"].map(left).into_iter();
            (
                headings.chain(totals.headings()).collect(),
                self.parameter_rows(totals, screen.width()),
            )
        } else {
            let headings = by.0.iter().map(|column| Heading::of(column)).chain(totals.headings());
            let times = ["first reference time", "last reference time"].map(left);
            (headings.chain(times).collect(), self.group_rows(totals))
        };
        if !rows.is_empty() {
            writeln!(out)?;
        }
        table::print(headings, &rows, screen, out)
    }

    fn group_rows(&self, totals: Totals) -> String {
        let mut rows = String::new();
        for (_, (key, tally)) in self.sorted_groups() {
            let totals: Vec<_> = totals.cells(tally).collect();
            let totals =
                totals.iter().map(|cell| (!cell.is_empty()).then_some(Value::Text(&**cell)));
            let times = tally.reference_times.map_or([None; 2], |times| {
                [times.first, times.last].map(|time| Some(Value::Time(time)))
            });
            table::write_row(cells(key).chain(totals).chain(times), &mut rows);
        }
        rows
    }

    fn parameter_rows(&self, totals: Totals, width: usize) -> String {
        let taken = 23 + 9 * usize::from(totals.has_reports) + 20 * usize::from(totals.has_range);
        let room = width.min(WIDEST_LINE).saturating_sub(taken).max(40);
        let [name_width, levels_width, steps_width] =
            SHARES.map(|share| (room * share / SHARES.iter().sum::<usize>()).max(12));
        let mut rows = String::new();
        for (_, (key, tally)) in self.sorted_groups() {
            let (label, name) = wording::label(key);
            let mut parameter = wrapped(&label, name_width);
            if let (Some(last), Some(name)) = (parameter.last_mut(), name) {
                let (mut named, name) = (String::new(), text::Printable(name));
                text::put_first_words(&mut named, &format!("{last}: {name}"), name_width);
                if named.len() > last.len() + ":…".len() {
                    *last = named;
                }
            }
            let spans = [
                wrapped(&tally.levels_text(), levels_width),
                wrapped(&tally.steps_text(), steps_width),
            ];
            let totals = totals.cells(tally).map(|cell| vec![cell]);
            let columns: Vec<_> = [parameter].into_iter().chain(spans).chain(totals).collect();
            for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
                for cells in &columns {
                    put!(&mut rows, "\t{}", cells.get(line).map_or("", |cell| cell));
                }
                rows.push('\n');
            }
        }
        rows
    }

    pub fn write_json(&mut self, by: &Summarise, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = match by.0.is_empty() {
            true => PARAMETER_KEY.into(),
            false => by.0.iter().map(|column| column.name).collect(),
        };
        let repeated = self.repeats.find();
        for (number, (key, tally)) in self.sorted_groups() {
            let (mut levels, mut times) = (String::new(), String::new());
            let texts = [
                tally.steps_text(),
                tally.members_text(),
                wording::step_runs(&tally.missing_steps()),
                wording::number_runs(&tally.missing_members()),
            ];
            let [steps, members, missing_steps, missing_members] =
                texts.each_ref().map(|text| (!text.is_empty()).then_some(Value::Text(&**text)));
            let absences = tally.missing_times();
            let absence = |gap: &super::gaps::Absence| match gap.count {
                1 => gap.first.to_string(),
                _ => format!("{}..{}", gap.first, gap.last),
            };
            let missing_times = (!absences.is_empty())
                .then(|| Value::list(absences.iter().map(absence), &mut times));
            let time = |times: Option<Times>, pick: fn(Times) -> crate::Time| {
                times.map(pick).map(Value::Time)
            };
            let count = |count: u64| (count > 0).then_some(Value::Integer(count as i64));
            let end = |end: usize| {
                Decimal::parse(&format!("{:.9e}", tally.range?[end])).map(Value::Number)
            };
            let totals = [
                ("records", Some(Value::Integer(tally.records as i64))),
                ("bytes", Some(Value::Integer(tally.bytes as i64))),
                ("reference_time_min", time(tally.reference_times, |times| times.first)),
                ("reference_time_max", time(tally.reference_times, |times| times.last)),
                ("valid_time_min", time(tally.valid_times, |times| times.first)),
                ("valid_time_max", time(tally.valid_times, |times| times.last)),
                ("levels", Some(Value::list(tally.levels.iter(), &mut levels))),
                ("steps", steps),
                ("members", members),
                ("reports", count(tally.reports)),
                ("min", end(0)),
                ("max", end(1)),
                ("missing_reference_times", missing_times),
                ("missing_steps", missing_steps),
                ("missing_members", missing_members),
                ("repeated", repeated.in_groups.get(&number).copied().and_then(count)),
            ];
            let totals = totals.into_iter().filter(|(name, _)| !names.contains(name));
            out.write_all(
                json::line(names.iter().copied().zip(cells(key)).chain(totals)).as_bytes(),
            )?;
        }
        Ok(())
    }
}
