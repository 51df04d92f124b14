//! Prints the program's own reference tables: columns, rules and level types.

use std::io::Write;
use std::path::Path;

use super::{Outcome, Verdict, failure, selecting};
use crate::output::table::{self, Heading, Screen};
use crate::output::{Format, json};
use crate::record::Value;

/// The formats of a command whose output is no record.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    /// For people
    #[value(alias = "text")]
    Table,
    /// One JSON object a line
    Jsonl,
}

impl Style {
    /// The one that was given, else the one that the output's ending names.
    pub fn chosen(given: Option<Self>, output: Option<&Path>) -> Self {
        let implied = output.and_then(Format::of_path).filter(|format| *format == Format::Jsonl);
        given.or(implied.map(|_| Self::Jsonl)).unwrap_or_else(|| {
            remark_on_ending(output, "jsonl");
            Self::Table
        })
    }
}

/// A table has only the columns that `is_shown`; JSON has them all.
pub fn print<const N: usize>(
    titles: [&'static str; N],
    rows: impl Iterator<Item = [Option<Value<String>>; N]>,
    style: Style,
    is_shown: impl Fn(&str) -> bool,
) -> Outcome {
    let mut text = String::new();
    for row in rows {
        let cells =
            titles.into_iter().zip(row.iter().map(|cell| cell.as_ref().map(Value::convert)));
        match style {
            Style::Jsonl => text += &json::line(cells),
            Style::Table => table::write_row(
                cells.filter(|(title, _)| is_shown(title)).map(|(_, cell)| cell),
                &mut text,
            ),
        }
    }
    let headings = titles
        .into_iter()
        .filter(|title| is_shown(title))
        .map(|title| Heading(title, title == "code"));
    failure::finish(failure::open(None)?, |out| match style {
        Style::Jsonl => out.write_all(text.as_bytes()),
        Style::Table => table::print(headings.collect(), &text, Screen::of(out), out),
    })?;
    Ok(Verdict::Sound)
}

/// Says so if a table is about to go to a file whose ending promises something else.
pub fn remark_on_ending(output: Option<&Path>, formats: &str) {
    const PLAIN: [&str; 11] =
        ["txt", "text", "log", "out", "lst", "list", "ls", "diff", "tmp", "summary", "table"];
    let Some(ending) = output.and_then(Path::extension).and_then(|ending| ending.to_str()) else {
        return;
    };
    // A date or a step after the last dot is no ending.
    let is_word = ending.len() <= 8 && ending.bytes().filter(u8::is_ascii_digit).count() < 2;
    if is_word && ending.len() > 1 && !PLAIN.contains(&ending.to_lowercase().as_str()) {
        selecting::remark([format!(
            "this command does not write .{ending} files, so the output is a table in plain text; \
             for programs and spreadsheets, use --format {formats}"
        )]);
    }
}
