//! A feed's calendar: a row for each cycle, newest first, against its steps or its BUFR streams.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::parts::{self, Cell, short_time};
use crate::base::text::{self, put};
use crate::qa::delivery::Delivery;
use crate::qa::expect::Feed;
use crate::qa::expect::step::Step;
use crate::qa::rules::cycle::Comparison;
use crate::qa::rules::feed::{Course, Standing};
use crate::qa::rules::noted::Setting;
use crate::qa::rules::suspect::Suspect;

/// So many of the newest cycles have a row each. Older ones share it if they are alike.
const SEPARATE_ROWS: usize = 24;
const MOST_ROWS: usize = 300;
/// A longer gap is one row.
const LONGEST_SPELT_GAP: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Step(Option<Step>),
    Quota(usize),
}

struct Row {
    first: i64,
    last: i64,
    count: u64,
    cells: BTreeMap<Column, Cell>,
}

pub struct Calendar<'a> {
    pub setting: Setting<'a>,
    pub feed: &'a Feed,
    pub delivery: &'a Delivery<'a>,
    pub course: &'a Course,
    pub suspects: &'a [&'a Suspect],
    /// The files that have an error of their own.
    pub damaged: &'a HashSet<&'a str>,
}

impl Calendar<'_> {
    /// The steps of a cycle at which something that is there is wrong.
    fn faulty_steps(&self, time: i64, fields: &Comparison) -> BTreeSet<Option<i64>> {
        let archive = self.setting.archive;
        let parts = self.delivery.cycles.get(&time).into_iter().flat_map(|cycle| &cycle.parts);
        let mut steps = BTreeSet::new();
        for part in parts.map(|&part| &archive.parts[part]) {
            let name = archive.files[part.file].name.as_str();
            if self.damaged.contains(name) {
                steps.extend(
                    archive.layouts[part.layout].iter().map(|it| archive.slots[it.1 as usize].end),
                );
            }
            let from = self.suspects.partition_point(|it| it.time < time);
            let own = self.suspects[from..]
                .iter()
                .take_while(|it| it.time == time)
                .filter(|it| it.path == name);
            steps.extend(own.flat_map(|suspect| &suspect.steps));
        }
        let regridded = fields.regridded.iter().flat_map(|said| &said.steps);
        steps.extend(regridded.map(|step| step.map(|step| step.after(time))));
        steps
    }

    fn cells(&self, time: i64, standing: &Standing) -> BTreeMap<Column, Cell> {
        let mut cells = BTreeMap::new();
        let is_excused = |step| {
            standing.is_arriving
                || standing.is_retired
                || !self.feed.is_overdue(time, step, self.setting.now)
        };
        if let Some(fields) = &standing.fields {
            let faulty = self.faulty_steps(time, fields);
            for (step, due) in fields.due_by_step() {
                let cell = match Cell::of(
                    fields.lacking.get(&step).map_or(0, |&it| it as u64),
                    due as u64,
                ) {
                    Cell::Whole if faulty.contains(&step.map(|step| step.after(time))) => {
                        Cell::Faulty
                    }
                    Cell::Hole | Cell::Partial(..) if is_excused(step) => Cell::Excused,
                    cell => cell,
                };
                cells.insert(Column::Step(step), cell);
            }
        }
        for (&quota, &(count, is_short)) in standing.reports.iter().flat_map(|it| &it.counts) {
            let least = self.feed.reports[quota].least;
            let cell = match count {
                _ if is_short && is_excused(None) => Cell::Excused,
                0 if is_short => Cell::Hole,
                0 => Cell::Blank,
                _ if count < least => Cell::Partial(least - count, least),
                _ if is_short => Cell::Faulty,
                _ => Cell::Whole,
            };
            cells.insert(Column::Quota(quota), cell);
        }
        cells
    }

    fn rows(&self) -> Vec<Row> {
        let single = |time, cells| Row { first: time, last: time, count: 1, cells };
        let cycles = self.course.cycles.iter();
        let mut rows: Vec<_> =
            cycles.map(|(&time, it)| single(time, self.cells(time, it))).collect();
        for (gap, fields) in &self.course.gaps {
            let steps = fields.lacking.keys().map(|&step| Column::Step(step));
            let columns = steps.chain((0..self.feed.reports.len()).map(Column::Quota));
            let cells: BTreeMap<_, _> = columns.map(|column| (column, Cell::Hole)).collect();
            if gap.count > LONGEST_SPELT_GAP {
                rows.push(Row { first: gap.first, last: gap.last, count: gap.count, cells });
                continue;
            }
            let next = |&time: &i64| Some(self.feed.schedule.between(time, gap.last + 1)?.first);
            rows.extend(
                std::iter::successors(Some(gap.first), next).map(|it| single(it, cells.clone())),
            );
        }
        rows.sort_by_key(|row| std::cmp::Reverse(row.first));
        let mut merged: Vec<Row> = Vec::new();
        let is_sound =
            |row: &Row| !row.cells.values().any(|cell| cell.is_wrong() || *cell == Cell::Excused);
        for row in rows {
            let is_old = merged.len() > SEPARATE_ROWS;
            match merged.last_mut().filter(|_| is_old) {
                Some(last) if last.cells == row.cells || is_sound(last) && is_sound(&row) => {
                    (last.first, last.count) = (row.first, last.count + row.count);
                    last.cells.extend(row.cells);
                }
                _ => merged.push(row),
            }
        }
        merged
    }

    pub fn draw(&self, out: &mut String) {
        let rows = self.rows();
        let columns: BTreeSet<Column> =
            rows.iter().flat_map(|row| row.cells.keys().copied()).collect();
        let label = |column: &Column| match column {
            Column::Step(step) => step.map_or("no step".into(), |step| step.to_string()),
            Column::Quota(quota) => self.feed.reports[*quota].stream.words(),
        };
        let labels: Vec<_> = columns.iter().map(label).collect();
        if rows.is_empty() {
            return out.push_str("<p>Nothing has come from it.</p>\n");
        }
        out.push_str("<div class=calendar>\n");
        parts::axis("cycle, in UTC", &labels, out);
        for row in rows.iter().take(MOST_ROWS) {
            let label = match row.count {
                1 => short_time(row.first),
                count => format!(
                    "{} from {}",
                    text::count(count, "cycle"),
                    short_time(row.first.min(row.last))
                ),
            };
            let cells: Vec<_> = columns
                .iter()
                .map(|it| row.cells.get(it).copied().unwrap_or(Cell::Blank))
                .collect();
            parts::row(&label, &cells, &labels, out);
        }
        out.push_str("</div>\n");
        if let more @ 1.. = rows.iter().skip(MOST_ROWS).map(|row| row.count).sum() {
            put!(out, "<p>And {}.</p>\n", text::count(more, "older cycle"));
        }
    }
}
