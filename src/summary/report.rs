//! Prints a summary, for people or as JSON Lines.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::tally::{MOST_DISTINCT, Tally, Times};
use super::{PARAMETER_KEY, Summarise, Summary};
use crate::Level;
use crate::base::runs;
use crate::base::text::{self, put};
use crate::output::json;
use crate::output::table::{self, Heading, WIDTH};
use crate::record::Value;
use crate::tables::codes::Codes;

/// How many centres or grids are named before the rest are only counted.
const MOST_NAMED: usize = 6;
/// The widths of a parameter's name, levels and steps, which with the rest fill `WIDTH`.
const NAME_WIDTH: usize = 34;
const LEVELS_WIDTH: usize = 29;
const STEPS_WIDTH: usize = 14;

impl Tally {
    fn levels_text(&self) -> String {
        let more = if self.levels.len() == MOST_DISTINCT { " and more" } else { "" };
        Level::join(&self.levels.iter().copied().collect::<Vec<_>>()) + more
    }

    fn steps_text(&self) -> String {
        let (steps, unit) = runs::in_time_unit(self.steps.iter().copied());
        if steps.is_empty() { String::new() } else { format!("{} {unit}", runs::join(&steps)) }
    }

    fn members_text(&self) -> String {
        runs::join(&self.members.iter().copied().collect::<Vec<_>>())
    }
}

fn times_text(times: Option<Times>) -> String {
    match times {
        None => String::new(),
        Some(Times { first, spacing: 0, .. }) => first.to_string(),
        Some(Times { first, last, spacing })
            if spacing == last.seconds_since(first) || spacing == 1 =>
        {
            format!("{first} to {last}")
        }
        Some(Times { first, last, spacing }) => {
            format!("{first} to {last}, at multiples of {}", runs::duration_words(spacing))
        }
    }
}

/// The commonest keys in words, each with its count of records.
fn commonest<K>(counts: &BTreeMap<K, u64>, words: impl Fn(&K) -> String) -> Vec<String> {
    let mut sorted: Vec<_> = counts.iter().collect();
    sorted.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let line = |&(key, &count): &(&K, &u64)| match counts.len() {
        1 => words(key),
        _ => format!("{}: {}", text::shortened(&words(key), 66), text::count(count, "record")),
    };
    let rest =
        (counts.len() > MOST_NAMED).then(|| format!("and {} more", counts.len() - MOST_NAMED));
    sorted.iter().take(MOST_NAMED).map(line).chain(rest).collect()
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    text.split("; ").flat_map(|part| textwrap::wrap(part, &options)).map(String::from).collect()
}

impl Summary {
    pub fn write_text(
        &self,
        by: &Summarise,
        files: u64,
        screen: table::Screen,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.write_overview(files, out)?;
        let mut rows = String::new();
        let mut headings: Vec<_> = by.0.iter().map(|column| Heading::of(column)).collect();
        let totals = [Heading("records", true), Heading("size", true)];
        if by.0.is_empty() {
            headings = ["parameter", "levels", "steps"].map(|title| Heading(title, false)).into();
            headings.extend(totals);
            self.parameter_rows(&mut rows);
        } else {
            headings.extend(totals);
            headings.extend(
                ["first reference time", "last reference time"].map(|title| Heading(title, false)),
            );
            for (key, tally) in self.sorted_groups() {
                let (records, size) = (text::thousands(tally.records), text::size(tally.bytes));
                let times =
                    tally.reference_times.map(|times| [times.first, times.last].map(Value::Time));
                let totals = [
                    Some(Value::Text(&*records)),
                    Some(Value::Text(&size)),
                    times.map(|all| all[0]),
                    times.map(|all| all[1]),
                ];
                let cells = key.iter().map(|cell| cell.as_ref().map(Value::convert));
                table::write_row(cells.chain(totals), &mut rows);
            }
        }
        if !rows.is_empty() {
            writeln!(out)?;
        }
        table::print(headings, &rows, screen, out)
    }

    fn write_overview(&self, files: u64, out: &mut dyn Write) -> io::Result<()> {
        let mut total = Tally::default();
        self.groups.values().for_each(|(_, tally)| total.merge(tally));
        let formats: Vec<_> = self
            .formats
            .iter()
            .map(|(name, &count)| format!("{} {name}", text::thousands(count)))
            .collect();
        let formats =
            if formats.is_empty() { String::new() } else { format!(" ({})", formats.join(", ")) };
        let (records, size) = (text::count(total.records, "record"), text::size(total.bytes));
        writeln!(out, "{records}{formats}, {size}, in {}", text::count(files, "file"))?;
        let centre =
            |&code: &u16| format!("{code} {}", Codes::Centre.word(code).unwrap_or("(unknown)"));
        let grid = |&(name, ni, nj, points): &super::GridKey| match (
            name.unwrap_or("unknown"),
            ni.zip(nj),
        ) {
            (name, Some((ni, nj))) => format!("{name} {ni} x {nj}"),
            (name, None) => format!("{name}, {}", text::count(points.unwrap_or(0), "point")),
        };
        let line = |text: String| wrapped(&text, WIDTH - 11);
        for (title, lines) in [
            ("centres", commonest(&self.centres, centre)),
            ("grids", commonest(&self.grids, grid)),
            ("reference", line(times_text(total.reference_times))),
            (
                "valid",
                line(times_text(
                    total.valid_times.map(|times| Times { spacing: times.spacing.min(1), ..times }),
                )),
            ),
            ("steps", line(total.steps_text())),
            ("members", line(total.members_text())),
        ] {
            for (index, text) in lines.iter().filter(|text| !text.is_empty()).enumerate() {
                writeln!(out, "{:<11}{text}", if index == 0 { title } else { "" })?;
            }
        }
        Ok(())
    }

    fn parameter_rows(&self, rows: &mut String) {
        for (key, tally) in self.sorted_groups() {
            let word = |index: usize| match &key[index] {
                Some(Value::Text(word)) if word != "instant" => Some(word.as_str()),
                _ => None,
            };
            let label: Vec<_> = [word(0), word(2), word(3)].into_iter().flatten().collect();
            let mut parameter = wrapped(&label.join(" "), NAME_WIDTH);
            if let (Some(last), Some(name)) = (parameter.last_mut(), word(1))
                && last.len() + 8 < NAME_WIDTH
            {
                *last = text::shortened(&format!("{last}: {name}"), NAME_WIDTH);
            }
            let totals =
                [text::thousands(tally.records), text::size(tally.bytes)].map(|cell| vec![cell]);
            let spans = [
                wrapped(&tally.levels_text(), LEVELS_WIDTH),
                wrapped(&tally.steps_text(), STEPS_WIDTH),
            ];
            let columns: Vec<_> = [parameter].into_iter().chain(spans).chain(totals).collect();
            for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
                columns
                    .iter()
                    .for_each(|cells| put!(rows, "\t{}", cells.get(line).map_or("", |cell| cell)));
                rows.push('\n');
            }
        }
    }

    pub fn write_json(&self, by: &Summarise, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = if by.0.is_empty() {
            PARAMETER_KEY.into()
        } else {
            by.0.iter().map(|column| column.name).collect()
        };
        for (key, tally) in self.sorted_groups() {
            let (mut levels, steps, members) =
                (String::new(), tally.steps_text(), tally.members_text());
            let time = |times: Option<Times>, pick: fn(Times) -> crate::Time| {
                times.map(pick).map(Value::Time)
            };
            let totals = [
                ("records", Some(Value::Integer(tally.records as i64))),
                ("bytes", Some(Value::Integer(tally.bytes as i64))),
                ("reference_time_min", time(tally.reference_times, |times| times.first)),
                ("reference_time_max", time(tally.reference_times, |times| times.last)),
                ("valid_time_min", time(tally.valid_times, |times| times.first)),
                ("valid_time_max", time(tally.valid_times, |times| times.last)),
                ("levels", Some(Value::list(tally.levels.iter(), &mut levels))),
                ("steps", (!steps.is_empty()).then_some(Value::Text(&steps))),
                ("members", (!members.is_empty()).then_some(Value::Text(&members))),
            ];
            let cells =
                names.iter().copied().zip(key.iter().map(|cell| cell.as_ref().map(Value::convert)));
            out.write_all(json::line(cells.chain(totals)).as_bytes())?;
        }
        Ok(())
    }
}
