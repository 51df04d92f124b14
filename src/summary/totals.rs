//! The job that adds records up, and its result.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cycles::Cycles;
use super::repeats::Repeats;
use super::tally::{MOST_DISTINCT, Tally};
use crate::base::text::{put, put_integer};
use crate::grib::Grid;
use crate::grib::geometry::{Geometry, GridId};
use crate::record::job::{Batch, Job, Out};
use crate::record::{Column, Record, Report, Value};
use crate::source::Window;
use crate::tables::codes::Codes;

/// Groups by these columns, or without any, by parameter.
pub struct Summarise(pub Vec<&'static Column>);

pub type Key = Vec<Option<Value<String>>>;

/// The titles of the cells of a parameter's key. GRIB's ends after the first four.
pub const PARAMETER_KEY: [&str; 7] =
    ["parameter", "name", "step_type", "qualifier", "ncep_type", "satellite", "instrument"];

#[derive(Default)]
pub struct Summary {
    /// Groups by their key as text, which a record can look up without allocating.
    pub(super) groups: IndexMap<String, (Key, Tally), FxBuildHasher>,
    /// Records by centre, by format, and by grid.
    pub(super) centres: BTreeMap<u16, u64>,
    pub(super) formats: BTreeMap<&'static str, u64>,
    pub(super) grids: BTreeMap<GridId, (Grid, Option<Arc<Geometry>>, u64)>,
    pub(super) cycles: Cycles,
    pub(super) repeats: Repeats,
    /// BUFR messages with reports, and those that could not be decoded.
    pub(super) messages: u64,
    pub(super) undecoded: u64,
    /// The inputs that had a selected record.
    pub(super) files: u64,
    is_new_input: bool,
    weight: usize,
}

impl Batch for Summary {
    fn weight(&self) -> usize {
        self.weight
    }
}

fn text_cell(text: &str) -> Option<Value<&str>> {
    (!text.is_empty()).then_some(Value::Text(text))
}

/// What tells BUFR messages of one category apart.
fn report_cells(
    report: &Report<'_>,
    scratch: &mut String,
    mut each: impl FnMut(Option<Value<&str>>),
) {
    each(report.ncep_type.map(Value::Text));
    let of_header = report.header.local.and_then(|local| local.satellite);
    let of_data = report.contents.map_or(&[][..], |contents| &contents.satellites);
    scratch.clear();
    for &satellite in if of_data.is_empty() { of_header.as_slice() } else { of_data } {
        scratch.push_str(if scratch.is_empty() { "" } else { ", " });
        match Codes::Satellite.word(satellite) {
            Some(name) => scratch.push_str(name),
            None => put!(scratch, "satellite {satellite}"),
        }
    }
    each(text_cell(scratch));
    scratch.clear();
    for instrument in report.contents.iter().flat_map(|contents| &contents.instruments) {
        scratch.push_str(if scratch.is_empty() { "" } else { ", " });
        put!(scratch, "{instrument}");
    }
    each(text_cell(scratch));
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
        each(text_cell(scratch));
        record.bufr().inspect(|report| report_cells(report, scratch, each));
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
            key.push('\0');
            put_integer(key, length);
            key.push('\0');
        });
        let group = summary.groups.get_index_of(key).unwrap_or_else(|| {
            let mut cells = Vec::new();
            self.cells(record, scratch, |cell| cells.push(cell.map(|value| value.convert())));
            summary.weight += key.len() + 256;
            summary.groups.insert_full(key.clone(), (cells, Tally::default())).0
        });
        summary.groups[group].1.add(record);
        summary.add(record, group);
        Ok(())
    }
}

fn add_counts<K: Ord>(total: &mut BTreeMap<K, u64>, part: BTreeMap<K, u64>) {
    part.into_iter().for_each(|(key, count)| *total.entry(key).or_default() += count);
}

impl Summary {
    fn add(&mut self, record: &Record<'_>, group: usize) {
        // A record adds its identity, and may add a level, a step and a member to its group.
        self.weight += 24;
        *self.centres.entry(record.centres().0).or_default() += 1;
        *self.formats.entry(record.place.frame.format.name()).or_default() += 1;
        if let Some(report) = record.bufr() {
            self.messages += u64::from(!report.is_repeat && report.count() > 0);
            self.undecoded += u64::from(report.decoded == Some(false));
        }
        let Some(grid_id) = record.grid_id() else { return };
        self.grids.entry(grid_id).or_insert_with(|| (*record.grid(), record.geometry(), 0)).2 += 1;
        if let Some(time) = record.reference_time() {
            self.cycles.add(time, record.steps().end.unwrap_or(0), record.member());
        }
        self.repeats.add(record.identity_hash() as u64, record.place.origin, group);
    }

    /// To be called before the batches of each input.
    pub fn start_input(&mut self) {
        self.is_new_input = true;
    }

    pub fn merge(&mut self, part: Self) {
        let is_new_input = std::mem::take(&mut self.is_new_input);
        self.files += u64::from(is_new_input);
        let merge_group = |(text, (key, tally))| {
            let entry = self.groups.entry(text);
            let number = entry.index();
            entry.or_insert_with(|| (key, Tally::default())).1.merge(&tally);
            number
        };
        let groups: Vec<_> = part.groups.into_iter().map(merge_group).collect();
        self.repeats.merge(part.repeats, &groups, is_new_input);
        self.cycles.merge(part.cycles);
        add_counts(&mut self.centres, part.centres);
        add_counts(&mut self.formats, part.formats);
        for (id, (grid, geometry, count)) in part.grids {
            self.grids.entry(id).or_insert((grid, geometry, 0)).2 += count;
            if self.grids.len() > MOST_DISTINCT {
                self.grids.pop_last();
            }
        }
        self.messages += part.messages;
        self.undecoded += part.undecoded;
    }

    /// Each group with its number.
    pub(super) fn sorted_groups(&self) -> Vec<(usize, &(Key, Tally))> {
        let mut groups: Vec<_> = self.groups.values().enumerate().collect();
        groups.sort_by(|a, b| a.1.0.cmp(&b.1.0));
        groups
    }
}
