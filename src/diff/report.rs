//! Prints a comparison, as a table or as JSON Lines. Sides that are the same print nothing.

use std::io::{self, Write};

use super::changes::{Change, Data};
use super::describe::{FILE, WHAT, WHEN};
use super::inventory::Field;
use super::pairing::{Comparison, Difference};
use crate::base::text::{self, put};
use crate::grib::Steps;
use crate::output::json;
use crate::output::table::{self, Aligner, Heading, Screen};
use crate::record::{COLUMNS, Kind};

const SIDES: [&str; 2] = ["A", "B"];
/// Rows are handed on in pieces of about this size.
const PIECE: usize = 64 << 10;

impl Comparison {
    fn changes(&self, pair: [&Field; 2], data: Data) -> [Vec<Change<'_>>; 2] {
        let of_data = (data == Data::Different).then(|| self.inventory.statistics_changes(pair));
        [self.inventory.header_changes(pair, &self.ignored), of_data.unwrap_or_default()]
    }

    fn write_file(&self, field: &Field, out: &mut String) {
        let [path, entry] = self.inventory.files.cells(field.file);
        out.push_str(path.unwrap_or("-"));
        entry.inspect(|entry| put!(out, "({entry})"));
    }

    /// A row under the title of its file, up to the cell that says what differs.
    fn start_row(&self, field: &Field, out: &mut String) {
        self.write_file(field, out);
        put!(out, "\t{}", field.message);
        if field.field > 1 {
            put!(out, ".{}", field.field);
        }
        let [time, start, end, step_type] = self.inventory.when.cells(field.when);
        let minute = time.and_then(|time| time.get(..16)).unwrap_or("-").replace('T', " ");
        put!(out, "\t{minute}\t");
        let [start, end] = [start, end].map(|seconds| seconds?.parse().ok());
        table::write_steps(Steps { start, end }, out);
        step_type.filter(|word| *word != "instant").inspect(|word| put!(out, " {word}"));
        let [label, _, level, member, qualifier] = self.inventory.what.cells(field.what);
        put!(out, "\t{}", label.unwrap_or("-"));
        qualifier.inspect(|qualifier| put!(out, " {qualifier}"));
        member.inspect(|member| put!(out, " member {member}"));
        put!(out, "\t{}\t", level.unwrap_or("-"));
    }

    fn write_row(&self, difference: Difference<'_>, out: &mut String) {
        match difference {
            Difference::Only { side, field, is_repeat } => {
                self.start_row(field, out);
                put!(out, "{} in {}", if is_repeat { "once more" } else { "only" }, SIDES[side]);
            }
            Difference::Changed(pair, data) => {
                self.start_row(pair[0], out);
                let words = |(name, cells): &Change<'_>| {
                    let [a, b] = cells.map(|cell| cell.unwrap_or("null"));
                    format!("{name} {a} -> {b}")
                };
                let [of_header, of_data] = self.changes(pair, data);
                let mut phrases: Vec<_> = of_header.iter().map(words).collect();
                phrases.extend((data == Data::Different).then(|| match of_data.first() {
                    Some(first) => format!("data: {}", words(first)),
                    None => "data".to_owned(),
                }));
                out.push_str(&phrases.join(", "));
            }
        }
        out.push('\n');
    }

    pub fn write_table(&self, screen: Screen, out: &mut dyn Write) -> io::Result<()> {
        let [changed, only_a, only_b] = self.counts();
        if changed + only_a + only_b == 0 {
            return Ok(());
        }
        let titles = ["#", "reference time", "step", "parameter", "level", "difference"];
        let mut aligner =
            Aligner::new(titles.map(|title| Heading(title, title == "#")).into(), screen);
        let mut rows = String::new();
        for difference in self.differences() {
            self.write_row(difference, &mut rows);
            if rows.len() > PIECE {
                aligner.push(&std::mem::take(&mut rows), out)?;
            }
        }
        aligner.push(&rows, out)?;
        aligner.finish(out)?;
        let [same, changed, only_a, only_b] =
            [self.same, changed, only_a, only_b].map(text::thousands);
        let totals =
            format!("{same} the same, {changed} different, {only_a} only in A, {only_b} only in B");
        writeln!(out, "\n{}", text::wrapped(&totals, screen.width()).join("\n"))
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = String::new();
        for difference in self.differences() {
            let (word, sides) = match difference {
                Difference::Changed(pair, _) => ("differs", pair.map(Some)),
                Difference::Only { side: 0, field, .. } => ("only_in_a", [Some(field), None]),
                Difference::Only { field, .. } => ("only_in_b", [None, Some(field)]),
            };
            line.clear();
            put!(&mut line, "{{\"difference\":\"{word}\"");
            for field in sides.iter().flatten().take(1) {
                put_members(WHAT, self.inventory.what.cells(field.what), &mut line);
                put_members(WHEN, self.inventory.when.cells(field.when), &mut line);
            }
            for (name, field) in ["a", "b"].into_iter().zip(sides) {
                let Some(field) = field else { continue };
                put!(&mut line, ",\"{name}\":{{\"message\":{}", field.message);
                if field.field > 0 {
                    put!(&mut line, ",\"field\":{}", field.field);
                }
                put_members(FILE, self.inventory.files.cells(field.file), &mut line);
                line.push('}');
            }
            match difference {
                Difference::Only { is_repeat: true, .. } => line.push_str(",\"repeat\":true"),
                Difference::Only { .. } => {}
                Difference::Changed(pair, data) => {
                    put_changes(&self.changes(pair, data).concat(), &mut line);
                    line.push_str(if data == Data::Different { ",\"data\":true" } else { "" });
                }
            }
            writeln!(out, "{line}}}")?;
        }
        Ok(())
    }
}

/// A cell with the type of its column.
fn put_cell(name: &str, cell: Option<&str>, out: &mut String) {
    let kind = COLUMNS.iter().find(|column| column.name == name).map(|column| column.kind);
    match (cell, kind) {
        (None, _) => out.push_str("null"),
        (Some(cell), Some(Kind::Integer | Kind::Seconds | Kind::Number | Kind::Flag)) => {
            out.push_str(cell)
        }
        (Some(cell), _) => json::write_text(cell, out),
    }
}

fn put_members<const N: usize>(names: [&str; N], cells: [Option<&str>; N], out: &mut String) {
    for (name, cell) in names.into_iter().zip(cells).filter(|(_, cell)| cell.is_some()) {
        put!(out, ",\"{name}\":");
        put_cell(name, cell, out);
    }
}

fn put_changes(changes: &[Change<'_>], out: &mut String) {
    out.push_str(",\"columns\":{");
    for (index, &(name, [a, b])) in changes.iter().enumerate() {
        put!(out, "{}\"{name}\":[", if index > 0 { "," } else { "" });
        put_cell(name, a, out);
        out.push(',');
        put_cell(name, b, out);
        out.push(']');
    }
    out.push('}');
}
