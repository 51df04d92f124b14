//! Writes an expectation file that people can read and edit.

use std::fmt::{self, Formatter};

use super::norm::{Changes, Constant, Norm, Norms};
use super::schedule::{DAY, HOUR, WEEKDAYS};
use super::step::{Interval, Step};
use super::{Expectation, Feed, Group, Quota, VERSION, ranges};
use crate::Level;
use crate::base::runs;
use crate::base::text::Printable;
use crate::output::json;
use crate::qa::state::kind::Kind;
use crate::tables::codes::Codes;

const LINE_WIDTH: usize = 100;

/// A JSON string is also a TOML string, once DEL is escaped.
fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    json::write_text(text, &mut quoted);
    quoted.replace('\x7f', "\\u007f")
}

/// Writes a key with its text, unless that is empty.
fn word(out: &mut Formatter<'_>, key: &str, text: &str) -> fmt::Result {
    if text.is_empty() { Ok(()) } else { writeln!(out, "{key} = {}", quoted(text)) }
}

/// Writes a list, on one line if it fits, and not at all if it is empty.
fn list(
    out: &mut Formatter<'_>,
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

fn in_ranges(items: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    ranges::compress(items.into_iter().map(|item| item.to_string()))
}

fn durations<'a>(seconds: impl IntoIterator<Item = &'a i64, IntoIter: Clone>) -> Vec<String> {
    let (counts, unit) = runs::in_time_unit(seconds.into_iter().copied());
    in_ranges(counts.into_iter().map(|count| format!("{count} {unit}")))
}

/// `4h 30min`, for a time that people will want to adjust.
fn lag(seconds: i64) -> String {
    let size = seconds.abs();
    let days = if size >= 3 * DAY { size / DAY } else { 0 };
    let parts = [(days, "d"), (size / HOUR - days * 24, "h"), (size % HOUR / 60, "min")];
    let parts = parts.iter().filter(|(count, _)| *count > 0);
    match parts.map(|(count, unit)| format!("{count}{unit}")).collect::<Vec<_>>().join(" ") {
        text if text.is_empty() => "0h".into(),
        text => format!("{}{text}", if seconds < 0 { "-" } else { "" }),
    }
}

fn number(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
    if is_plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}

impl Feed {
    fn write_kinds<'a>(
        &self,
        out: &mut Formatter<'_>,
        like: &Kind,
        parameters: impl IntoIterator<Item = &'a String>,
        levels: impl IntoIterator<Item = &'a Level>,
    ) -> fmt::Result {
        list(out, "parameters", parameters)?;
        word(out, "statistic", &like.statistic)?;
        word(out, "qualifier", &like.qualifier)?;
        word(out, "extra", &like.extra.map(|extra| format!("{extra:x}")).unwrap_or_default())?;
        let grid = like.grid.filter(|_| self.grids.len() > 1);
        word(out, "grid", &grid.map(|grid| grid.to_string()).unwrap_or_default())?;
        list(out, "levels", in_ranges(levels))
    }

    fn write_group(&self, out: &mut Formatter<'_>, group: &Group) -> fmt::Result {
        let block = &group.block;
        writeln!(out, "\n[[feed.fields]]")?;
        self.write_kinds(out, &block.like, &block.parameters, &block.levels)?;
        match block.interval {
            Interval::None => {}
            Interval::FromStart => word(out, "interval", "from start")?,
            Interval::Length(length) => word(out, "interval", &length.to_string())?,
        }
        let (plain, months): (Vec<&Step>, Vec<&Step>) =
            block.steps.iter().flatten().partition(|step| step.months == 0);
        let plain = durations(plain.iter().map(|step| &step.seconds));
        list(out, "steps", plain.into_iter().chain(in_ranges(months)))?;
        list(out, "members", in_ranges(block.members.iter().flatten()))?;
        list(out, "cycles", durations(&group.cycles))?;
        if group.is_optional { writeln!(out, "optional = true") } else { Ok(()) }
    }

    fn write_norms(&self, out: &mut Formatter<'_>, norms: &Norms) -> fmt::Result {
        let Norm { range, least_peak, missing, constant, changes, digest, is_smooth } = norms.norm;
        writeln!(out, "\n[[feed.values]]")?;
        self.write_kinds(out, &norms.like, &norms.parameters, &norms.levels)?;
        for (key, bounds) in [("range", range), ("missing", missing)] {
            if let Some([least, greatest]) = bounds.map(|bounds| bounds.map(number)) {
                writeln!(out, "{key} = [{least}, {greatest}]")?;
            }
        }
        least_peak.map_or(Ok(()), |peak| writeln!(out, "least_peak = {}", number(peak)))?;
        let constant = Constant::WORDS.iter().find(|(_, each)| Some(*each) == constant);
        word(out, "constant", constant.map_or("", |(word, _)| word))?;
        let changes = Changes::WORDS.iter().find(|(_, each)| Some(*each) == changes);
        word(out, "changes", changes.map_or("", |(word, _)| word))?;
        word(out, "digest", &digest.map(|digest| format!("{digest:016x}")).unwrap_or_default())?;
        if is_smooth { writeln!(out, "smooth = true") } else { Ok(()) }
    }

    fn write_times(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let schedule = &self.schedule;
        writeln!(
            out,
            "# The reference times of a day, in UTC. A gap among them is a missing cycle."
        )?;
        match schedule.times.is_empty() {
            true => writeln!(out, "# Not learnt; for example:\n# cycles = [\"0..18/6 h\"]")?,
            false => list(out, "cycles", durations(&schedule.times))?,
        }
        list(out, "weekdays", schedule.weekdays.iter().map(|&day| WEEKDAYS[day as usize]))?;
        list(out, "days", in_ranges(&schedule.days))?;
        list(out, "months", in_ranges(&schedule.months))?;
        writeln!(out, "# By when each step is there, after its reference time. Later is late.")?;
        match self.due.as_ref().map(|due| Vec::from_iter(&due.0)).as_deref() {
            None => writeln!(out, "# Not learnt; for example:\n# due = \"6h\"")?,
            Some([(_, only)]) => word(out, "due", &lag(**only))?,
            Some(points) => {
                let point = |(step, time): &(&i64, &i64)| {
                    format!("\"{}\" = \"{}\"", Step::plain(**step), lag(**time))
                };
                let points: Vec<_> = points.iter().map(point).collect();
                writeln!(out, "due = {{ {} }}", points.join(", "))?
            }
        }
        writeln!(out, "# If old cycles are deleted, say from what age:\n# retention = \"10d\"")
    }
}

impl fmt::Display for Quota {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let stream = &self.stream;
        writeln!(out, "\n[[feed.bufr]]\ncategory = {}", stream.category)?;
        word(out, "type", stream.ncep_type.as_deref().unwrap_or_default())?;
        for (key, code, table) in [
            ("satellite", stream.satellite, Codes::Satellite),
            ("instrument", stream.instrument, Codes::Instrument),
        ] {
            let Some(code) = code else { continue };
            let name = table.word(code).map(|name| format!("  # {}", Printable(name)));
            writeln!(out, "{key} = {code}{}", name.unwrap_or_default())?;
        }
        writeln!(out, "least_subsets = {}", self.least)?;
        list(out, "cycles", durations(&self.cycles))?;
        list(out, "stations", &self.stations)?;
        match self.spare_stations {
            0 => Ok(()),
            spare => writeln!(out, "spare_stations = {spare}"),
        }
    }
}

impl fmt::Display for Feed {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "\n[[feed]]\nname = {}", quoted(&self.name))?;
        let value = |text: &String| match text.parse::<i64>() {
            Ok(number) if number.to_string() == *text => text.clone(),
            _ => quoted(text),
        };
        let parts = self.source.0.iter().map(|(name, values)| {
            let all = values.iter().map(value).collect::<Vec<_>>().join(", ");
            if values.len() == 1 { format!("{name} = {all}") } else { format!("{name} = [{all}]") }
        });
        if !self.source.0.is_empty() {
            writeln!(out, "source = {{ {} }}", parts.collect::<Vec<_>>().join(", "))?;
        }
        for (grid, words) in &self.grids {
            word(out, &format!("grids.{grid}"), words)?;
        }
        self.write_times(out)?;
        if self.has_overlaps {
            writeln!(out, "# Different files share some fields.\noverlaps = true")?;
        }
        if !self.reports.is_empty() {
            writeln!(out, "# Reports belong to the cycle whose window holds their typical time.")?;
            word(out, "bufr_window", &runs::duration_words(self.window.length))?;
            writeln!(out, "bufr_window_centred = {}", self.window.is_centred)?;
        }
        self.fields.iter().try_for_each(|group| self.write_group(out, group))?;
        self.norms.iter().try_for_each(|norms| self.write_norms(out, norms))?;
        self.reports.iter().try_for_each(|quota| quota.fmt(out))
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "# What good deliveries hold, for `gribnote check --expect`. Edit it freely.\n\
             # A group stands for every combination of its lists; 0..120/6 is 0, 6, ... 120.\n\
             version = {VERSION}"
        )?;
        if !self.rules.is_empty() {
            writeln!(out, "\n[rules]")?;
        }
        self.rules.iter().try_for_each(|(rule, grade)| word(out, rule.name(), grade.name()))?;
        self.feeds.iter().try_for_each(|feed| feed.fmt(out))
    }
}
