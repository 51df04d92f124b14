//! Says what an archive holds. Memory grows with the groups, never with the records.

mod report;
mod tally;

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashMap;

use crate::base::text::put;
use crate::record::job::{Batch, Job, Out};
use crate::record::{Column, Record, Value};
use crate::source::Window;
use tally::Tally;

/// Groups by these columns, or without any, by parameter.
pub struct Summarise(pub Vec<&'static Column>);

type Key = Vec<Option<Value<String>>>;

/// The titles of the cells of a parameter's key.
const PARAMETER_KEY: [&str; 4] = ["parameter", "name", "step_type", "qualifier"];

#[derive(Default)]
pub struct Summary {
    /// Groups by their key as text, which a record can look up without allocating.
    groups: FxHashMap<String, (Key, Tally)>,
    /// Records by centre, by format, and by grid: its name, columns, rows and points.
    centres: BTreeMap<u16, u64>,
    formats: BTreeMap<&'static str, u64>,
    grids: BTreeMap<GridKey, u64>,
    weight: usize,
}

type GridKey = (Option<&'static str>, Option<u32>, Option<u32>, Option<u64>);

impl Batch for Summary {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl Summarise {
    /// Calls `each` with every cell of the record's key.
    fn cells(
        &self,
        record: &Record<'_>,
        scratch: &mut String,
        mut each: impl FnMut(Option<Value<&str>>),
    ) {
        if !self.0.is_empty() {
            return self.0.iter().for_each(|column| each((column.get)(record, scratch)));
        }
        scratch.clear();
        record.write_label(scratch);
        each(Some(Value::Text(scratch)));
        let name =
            record.bufr().map_or(record.parameter().name, |report| report.header.category_name());
        each(name.map(Value::Text));
        each(record.step_type().map(Value::Text));
        scratch.clear();
        record.write_qualifier(scratch);
        each((!scratch.is_empty()).then_some(Value::Text(scratch)));
    }
}

impl Job for Summarise {
    type Batch = Summary;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Summary>,
    ) -> io::Result<()> {
        let Out { batch: summary, scratch, key, .. } = out;
        key.clear();
        self.cells(record, scratch, |cell| {
            let start = key.len();
            cell.inspect(|value| value.write(key));
            let length = if cell.is_some() { key.len() - start + 1 } else { 0 };
            put!(key, "\0{length}\0");
        });
        match summary.groups.get_mut(key) {
            Some((_, tally)) => tally.add(record),
            None => {
                let (mut cells, mut tally) = (Vec::new(), Tally::default());
                self.cells(record, scratch, |cell| cells.push(cell.map(|value| value.convert())));
                tally.add(record);
                summary.weight += key.len() + 256;
                summary.groups.insert(key.clone(), (cells, tally));
            }
        }
        // A record may add a level, a step and a member to its group.
        summary.weight += 16;
        *summary.centres.entry(record.centres().0).or_default() += 1;
        *summary.formats.entry(record.place.frame.format.name()).or_default() += 1;
        if record.bufr().is_none() {
            let grid = record.grid();
            *summary.grids.entry((grid.name, grid.ni, grid.nj, grid.points)).or_default() += 1;
        }
        Ok(())
    }
}

fn add_counts<K: Ord>(total: &mut BTreeMap<K, u64>, part: BTreeMap<K, u64>) {
    part.into_iter().for_each(|(key, count)| *total.entry(key).or_default() += count);
}

impl Summary {
    pub fn merge(&mut self, part: Self) {
        for (text, (key, tally)) in part.groups {
            self.groups.entry(text).or_insert_with(|| (key, Tally::default())).1.merge(&tally);
        }
        add_counts(&mut self.centres, part.centres);
        add_counts(&mut self.formats, part.formats);
        add_counts(&mut self.grids, part.grids);
    }

    fn sorted_groups(&self) -> Vec<&(Key, Tally)> {
        let mut groups: Vec<_> = self.groups.values().collect();
        groups.sort_by(|a, b| a.0.cmp(&b.0));
        groups
    }
}
