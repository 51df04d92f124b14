//! The lines above a summary's table: what there is, what is missing, and what is there twice.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::cycles::{Hole, MOST_SLOTS};
use super::repeats::{MOST_COMPARED, Repeated};
use super::tally::{Tally, Times};
use super::totals::Summary;
use super::{gaps, wording};
use crate::base::runs;
use crate::base::text::{self, Printable};
use crate::tables::codes::Codes;

/// How many centres, grids, gaps or files are named before the rest are only counted.
const MOST_NAMED: usize = 6;
const MOST_GAPS: usize = 12;
const TITLE_WIDTH: usize = 11;

fn first_of(most: usize, lines: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let rest = lines.len().checked_sub(most).filter(|&rest| rest > 0);
    let rest = rest.map(|rest| format!("and {} more", text::thousands(rest as u64)));
    lines.take(most).chain(rest).collect()
}

/// The commonest things in words, each with its count of records.
fn commonest<K>(
    counts: impl Iterator<Item = (K, u64)>,
    words: impl Fn(&K) -> String,
) -> Vec<String> {
    let mut sorted: Vec<_> = counts.collect();
    sorted.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let line = |(key, count): &(K, u64)| match sorted.len() {
        1 => words(key),
        _ => format!("{}: {}", words(key), text::count(*count, "record")),
    };
    first_of(MOST_NAMED, sorted.iter().map(line))
}

fn plural(noun: &str, count: u64) -> String {
    format!("{noun}{}", if count == 1 { "" } else { "s" })
}

/// A phrase for each kind of gap that there is.
fn gap_phrases(times: &[gaps::Absence], steps: &[runs::Run], members: &[runs::Run]) -> Vec<String> {
    let count = |runs: &[runs::Run]| runs.iter().map(|run| run.count()).sum();
    let named_times = first_of(MOST_GAPS, times.iter().map(wording::absence)).join(", ");
    let phrases = [
        ("reference time", times.iter().map(|gap| gap.count).sum(), named_times),
        ("step", count(steps), wording::step_runs(steps)),
        ("member", count(members), wording::number_runs(members)),
    ];
    let present = phrases.into_iter().filter(|(_, count, _)| *count > 0);
    present.map(|(noun, count, words)| format!("{} {words}", plural(noun, count))).collect()
}

fn beyond<T: PartialEq>(mut own: Vec<T>, common: &[T]) -> Vec<T> {
    own.retain(|gap| !common.contains(gap));
    own
}

impl Summary {
    pub(super) fn write_overview(
        &self,
        is_by_parameter: bool,
        repeated: &Repeated,
        width: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut total = Tally::default();
        self.groups.values().for_each(|(_, tally)| total.merge(tally));
        let format = |(name, &count): (&&str, &u64)| format!("{} {name}", text::thousands(count));
        let formats = self.formats.iter().map(format).collect::<Vec<_>>().join(", ");
        let formats = if formats.is_empty() { formats } else { format!(" ({formats})") };
        let (records, size) = (text::count(total.records, "record"), text::size(total.bytes));
        let opening = format!("{records}{formats}, {size}, in {}", text::count(self.files, "file"));
        text::wrapped(&opening, width).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        let centre =
            |&code: &u16| format!("{code} {}", Codes::Centre.word(code).unwrap_or("(unknown)"));
        let valid = total.valid_times.map(|times| Times { spacing: times.spacing.min(1), ..times });
        for (title, items) in [
            ("reports", self.report_lines(total.reports)),
            (
                "centres",
                commonest(self.centres.iter().map(|(&code, &count)| (code, count)), centre),
            ),
            ("grids", self.grid_lines()),
            ("reference", vec![wording::times(total.reference_times)]),
            ("valid", vec![wording::times(valid)]),
            ("steps", vec![total.steps_text()]),
            ("members", vec![total.members_text()]),
            ("missing", self.gap_lines(&total, is_by_parameter)),
            ("repeated", self.repeat_lines(repeated)),
        ] {
            let mut title = title;
            for item in &items {
                // What an item goes on with stands further in, where there are several.
                let indent = if items.len() > 1 { 2 } else { 0 };
                for (index, line) in
                    text::wrapped(item, width - TITLE_WIDTH - indent).iter().enumerate()
                {
                    let start = TITLE_WIDTH + indent * index.min(1);
                    writeln!(out, "{:<start$}{line}", std::mem::take(&mut title))?;
                }
            }
        }
        Ok(())
    }

    fn report_lines(&self, reports: u64) -> Vec<String> {
        let counted = (reports > 0).then(|| {
            format!(
                "{} in {}",
                text::count(reports, "report"),
                text::count(self.messages, "message")
            )
        });
        let undecoded = (self.undecoded > 0).then(|| {
            format!(
                "{} could not be decoded; --bufr data says why",
                text::count(self.undecoded, "message")
            )
        });
        counted.into_iter().chain(undecoded).collect()
    }

    fn grid_lines(&self) -> Vec<String> {
        let grids = self.grids.values().map(|(grid, geometry, count)| ((grid, geometry), *count));
        commonest(grids, |(grid, geometry)| {
            let size = match grid.ni.zip(grid.nj) {
                Some((ni, nj)) => format!(" {ni} x {nj}"),
                None => format!(", {}", text::count(grid.points.unwrap_or(0), "point")),
            };
            let place = geometry.as_ref().map(|it| format!(", {}", it.words())).unwrap_or_default();
            format!("{}{size}{place}", grid.name.unwrap_or("unknown"))
        })
    }

    /// What no record has, then what single reference times lack, and then single parameters.
    fn gap_lines(&self, total: &Tally, is_by_parameter: bool) -> Vec<String> {
        let times = gaps::in_times(&self.cycles.times.iter().copied().collect::<Vec<_>>());
        let (steps, members) = (total.missing_steps(), total.missing_members());
        let mut lines = gap_phrases(&times, &steps, &members);
        let named = |noun, numbers: &[i64], words| {
            format!("{} {words}", plural(noun, numbers.len() as u64))
        };
        let hole = |(time, hole): (crate::Time, Hole)| match hole {
            Hole::Steps(due) => {
                format!("{time} lacks {}", named("step", &due, wording::steps(&due)))
            }
            Hole::Members(due, steps) => {
                let at = if steps.is_empty() {
                    String::new()
                } else {
                    format!(" at {}", wording::steps(&steps))
                };
                format!("{time} lacks {}{at}", named("member", &due, runs::join(&due)))
            }
        };
        let holes = self.cycles.holes();
        let with_holes: BTreeSet<_> = holes.iter().map(|(time, _)| *time).collect();
        lines.extend(first_of(MOST_GAPS, holes.into_iter().map(hole)));
        if self.cycles.is_overrun {
            let most = text::thousands(MOST_SLOTS as u64);
            lines.push(format!("(with over {most} times, steps and members, no one reference time was compared with the rest)"));
        }
        let groups = if is_by_parameter { self.sorted_groups() } else { Vec::new() };
        let of_groups = groups.into_iter().flat_map(|(_, (key, tally))| {
            let mut phrases = gap_phrases(
                &beyond(tally.missing_times(), &times),
                &beyond(tally.missing_steps(), &steps),
                &beyond(tally.missing_members(), &members),
            );
            let mut thin = gaps::thin_times(&tally.cycles);
            thin.retain(|(time, ..)| !with_holes.contains(time));
            phrases.extend(thin.first().map(|&(time, count, due)| {
                let rest =
                    (thin.len() > 1).then(|| text::count(thin.len() as u64 - 1, "more time"));
                let rest = rest.map(|rest| format!(", and some at {rest}")).unwrap_or_default();
                format!("{} of its usual {due} fields at {time}{rest}", due - count)
            }));
            phrases.into_iter().map(|phrase| format!("{} lacks {phrase}", wording::label(key).0))
        });
        lines.extend(first_of(MOST_GAPS, of_groups.collect::<Vec<_>>().into_iter()));
        lines
    }

    fn repeat_lines(&self, repeated: &Repeated) -> Vec<String> {
        let total = (repeated.fields > 0)
            .then(|| format!("{} in more than one file", text::count(repeated.fields, "field")));
        let pair = |(files, &count): (&[u32; 2], &u64)| {
            let [first, second] = files.map(|file| self.repeats.file_name(file));
            format!(
                "{} in {} and {}",
                text::thousands(count),
                Printable(&first),
                Printable(&second)
            )
        };
        let limit = self.repeats.is_overrun.then(|| {
            format!("(only the first {} were compared)", text::count(MOST_COMPARED as u64, "field"))
        });
        total
            .into_iter()
            .chain(first_of(MOST_NAMED, repeated.in_files.iter().map(pair)))
            .chain(limit)
            .collect()
    }
}
