//! The facts of all files together: which fields each reference time has.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::facts::{Facts, Kind, Reports, Slot};
use crate::Time;
use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};

/// Fewer like-named files than this say nothing about what is usual.
const LEAST_SIBLINGS: usize = 3;

/// Every distinct field, free of its date, by number. A cycle is then a set of bits.
#[derive(Default)]
pub struct Catalogue {
    kinds: IndexSet<Kind, FxBuildHasher>,
    fields: IndexSet<(u32, Slot), FxBuildHasher>,
}

impl Catalogue {
    pub fn add_kind(&mut self, kind: Kind) -> u32 {
        self.kinds.insert_full(kind).0 as u32
    }

    pub fn add(&mut self, kind: u32, slot: Slot, to: &mut FixedBitSet) {
        to.grow_and_insert(self.fields.insert_full((kind, slot)).0);
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    pub fn slot(&self, field: usize) -> Slot {
        self.fields[field].1
    }

    /// Gathers fields by their kind's number, because comparing kinds for each field is slow.
    pub fn by_kind(
        &self,
        fields: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = (&Kind, Vec<usize>)> {
        let mut gathered: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        fields.for_each(|field| gathered.entry(self.fields[field].0).or_default().push(field));
        gathered.into_iter().map(|(kind, fields)| (&self.kinds[kind as usize], fields))
    }
}

/// What has one reference time.
#[derive(Default)]
pub struct Cycle {
    pub fields: FixedBitSet,
    /// For each step, the first file that has it: where a missing field would most likely be.
    pub file_of_step: BTreeMap<Option<i64>, usize>,
    pub reports: BTreeMap<u8, Reports>,
    pub first_file: usize,
}

pub struct File {
    pub name: String,
    pub field_count: u64,
    /// The first and last time of its BUFR reports.
    pub report_times: Option<(i64, i64)>,
}

#[derive(Default)]
pub struct Archive {
    /// Whether cycles are gathered; only expectations and the coverage picture need them.
    keeps_cycles: bool,
    /// The parameters' names in the expectation file.
    wanted_names: BTreeSet<String>,
    pub catalogue: Catalogue,
    pub cycles: BTreeMap<i64, Cycle>,
    pub files: Vec<File>,
    /// The newest reference time that is not in the future, and the file that has it.
    pub newest: Option<(i64, usize)>,
    kinds_by_line: FxHashMap<String, u32>,
}

impl Archive {
    pub fn new(keeps_cycles: bool, wanted_names: BTreeSet<String>) -> Self {
        Self { keeps_cycles, wanted_names, ..Self::default() }
    }

    /// Takes in a file. Reference times after `horizon` are a fault, not the newest cycle.
    pub fn add(&mut self, name: &str, facts: Facts, horizon: i64) {
        let file = self.files.len();
        let mut report_times =
            facts.times.iter().filter(|(_, at)| !at.reports.is_empty()).map(|(&time, _)| time);
        let report_times =
            report_times.next().map(|first| (first, report_times.next_back().unwrap_or(first)));
        self.files.push(File {
            name: name.to_owned(),
            field_count: facts.field_count,
            report_times,
        });
        if let Some((&time, _)) = facts.times.range(..=horizon).next_back() {
            self.newest = self.newest.filter(|newest| newest.0 >= time).or(Some((time, file)));
        }
        if !self.keeps_cycles {
            return;
        }
        let number_of = |line: String| {
            *self.kinds_by_line.entry(line).or_insert_with_key(|line| {
                self.catalogue.add_kind(Kind::parse(line, |name| self.wanted_names.contains(name)))
            })
        };
        let kinds: Vec<u32> = facts.kinds.into_iter().map(number_of).collect();
        for (time, at_time) in facts.times {
            let cycle = self
                .cycles
                .entry(time)
                .or_insert_with(|| Cycle { first_file: file, ..Cycle::default() });
            for (kind, slot) in at_time.fields {
                if let Some(&kind) = kinds.get(kind as usize) {
                    self.catalogue.add(kind, slot, &mut cycle.fields);
                    cycle.file_of_step.entry(slot.end).or_insert(file);
                }
            }
            for (category, reports) in at_time.reports {
                cycle.reports.entry(category).or_default().merge(reports);
            }
        }
    }

    /// BUFR's reports by the cycle that they fall into, each with the first file that has some.
    pub fn reports_by(
        &self,
        cycle_of: impl Fn(i64) -> i64,
    ) -> BTreeMap<i64, (usize, BTreeMap<u8, Reports>)> {
        let mut windows: BTreeMap<i64, (usize, BTreeMap<u8, Reports>)> = BTreeMap::new();
        for (&time, cycle) in self.cycles.iter().filter(|(_, cycle)| !cycle.reports.is_empty()) {
            let (_, window) =
                windows.entry(cycle_of(time)).or_insert((cycle.first_file, BTreeMap::new()));
            cycle.reports.iter().for_each(|(&category, more)| {
                window.entry(category).or_default().merge(more.clone())
            });
        }
        windows
    }

    /// The files that have under half the fields of those whose paths differ only in digits.
    pub fn thin_files(&self) -> Vec<Finding> {
        let family = |file: &File| {
            file.name
                .split(|character: char| character.is_ascii_digit())
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join("#")
        };
        let gribs = || self.files.iter().filter(|file| file.field_count > 0);
        let mut families: FxHashMap<String, Vec<u64>> = FxHashMap::default();
        gribs().for_each(|file| families.entry(family(file)).or_default().push(file.field_count));
        families.values_mut().for_each(|counts| counts.sort_unstable());
        let judge = |file: &File| {
            let counts = &families[&family(file)];
            let usual = counts[counts.len() / 2];
            (counts.len() >= LEAST_SIBLINGS && file.field_count * 2 < usual).then(|| {
                let (has, usual) = (text::count(file.field_count, "field"), text::thousands(usual));
                let detail = format!("it has {has}, where like-named files have {usual}");
                Fault::new(0, Rule::FewFields, detail).within(&file.name, None)
            })
        };
        gribs().filter_map(judge).collect()
    }
}

impl Reports {
    fn merge(&mut self, other: Self) {
        self.subsets += other.subsets;
        self.stations.extend(other.stations);
    }
}

/// A time that facts hold as seconds, in words.
pub fn time_words(seconds: i64) -> String {
    Time::from_unix_seconds(seconds).map_or_else(|| seconds.to_string(), |time| time.to_string())
}
