//! Writes an expectation file that people can read and edit.

use std::fmt;

use super::blocks::Interval;
use super::{Expectation, Group, VERSION, ranges};
use crate::base::runs;
use crate::output::json;

const LINE_WIDTH: usize = 100;

/// A JSON string is also a TOML string.
fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    json::write_text(text, &mut quoted);
    quoted
}

/// Writes a list, on one line if it fits, and not at all if it is empty.
fn list(
    out: &mut fmt::Formatter<'_>,
    key: &str,
    items: impl IntoIterator<Item = impl AsRef<str>>,
) -> fmt::Result {
    let items: Vec<_> = items.into_iter().map(|item| quoted(item.as_ref())).collect();
    let line = format!("{key} = [{}]", items.join(", "));
    if line.len() <= LINE_WIDTH {
        return if items.is_empty() { Ok(()) } else { writeln!(out, "{line}") };
    }
    write!(out, "{key} = [")?;
    let mut used = LINE_WIDTH;
    for item in items {
        if used + item.len() + 2 > LINE_WIDTH {
            write!(out, "\n ")?;
            used = 1;
        }
        write!(out, " {item},")?;
        used += item.len() + 2;
    }
    writeln!(out, "\n]")
}

fn durations(seconds: impl Iterator<Item = i64> + Clone) -> Vec<String> {
    let (counts, unit) = runs::in_time_unit(seconds);
    ranges::compress(counts.into_iter().map(|count| format!("{count} {unit}")))
}

impl fmt::Display for Group {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (block, shared) = (&self.block, &self.block.shared);
        writeln!(out, "\n[[fields]]")?;
        list(out, "parameters", &block.parameters)?;
        let interval = match shared.interval {
            Interval::None => String::new(),
            Interval::FromStart => "from start".into(),
            Interval::Length(length) => runs::duration_words(length),
        };
        for (key, word) in [
            ("statistic", &shared.statistic),
            ("interval", &interval),
            ("qualifier", &shared.qualifier),
        ] {
            if !word.is_empty() {
                writeln!(out, "{key} = {}", quoted(word))?;
            }
        }
        list(out, "levels", ranges::compress(block.levels.iter().map(ToString::to_string)))?;
        list(out, "steps", durations(block.steps.iter().flatten().copied()))?;
        list(
            out,
            "members",
            ranges::compress(block.members.iter().flatten().map(ToString::to_string)),
        )?;
        list(out, "cycles", durations(self.cycles.iter().copied()))
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "# What a good delivery holds, for `gribnote check --expect`. Edit it freely."
        )?;
        writeln!(
            out,
            "# A group stands for every combination of its lists; 0..120/6 is 0, 6, ... 120."
        )?;
        writeln!(
            out,
            "version = {VERSION}\n\n# The reference times of a day, in UTC. A gap among them is a missing cycle."
        )?;
        match self.cycles.is_empty() {
            true => writeln!(out, "# cycles = [\"0..18/6 h\"]")?,
            false => list(out, "cycles", durations(self.cycles.iter().copied()))?,
        }
        if !self.reports.is_empty() {
            writeln!(
                out,
                "\n# Reports belong to the cycle whose window holds their typical time."
            )?;
            writeln!(out, "bufr_window = {}", quoted(&runs::duration_words(self.window.length)))?;
            writeln!(out, "bufr_window_centred = {}", self.window.is_centred)?;
        }
        self.fields.iter().try_for_each(|group| group.fmt(out))?;
        self.reports.iter().try_for_each(|(category, reports)| {
            writeln!(
                out,
                "\n[[bufr]]\ncategory = {category}\nleast_subsets = {}",
                reports.subsets
            )?;
            list(out, "stations", &reports.stations)
        })
    }
}
