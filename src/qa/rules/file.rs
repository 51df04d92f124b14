//! Gathers one file's records into its facts, and applies the rules that need the whole file.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::index::{self, Mark};
use super::worker::{Seen, What};
use crate::base::runs::duration_words;
use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::qa::state::facts::{AtTime, Facts, Kind};
use crate::source::Input;

pub use index::sidecars_of;

/// A file that breaks a rule more often than this gets one more finding, which counts the rest.
const MOST_OF_A_RULE: u64 = 100;
/// Duplicates and indexes are judged on this many of a file's records, which bounds memory.
const MOST_REMEMBERED: usize = 2_000_000;

#[derive(Default)]
pub struct FileCheck {
    facts: Facts,
    kinds: IndexSet<String, FxBuildHasher>,
    /// Where each identity was first seen.
    identities: FxHashMap<u64, u64>,
    marks: Vec<Mark>,
    /// Whether the marks are not those of one plain file from start to end.
    is_unindexable: bool,
    /// How often each rule was broken, and where it was for the first time left unsaid.
    counts: BTreeMap<Rule, (u64, u64)>,
}

impl FileCheck {
    pub fn add_finding(&mut self, Finding { entry, fault, .. }: Finding) {
        self.is_unindexable |= fault.rule == Rule::Unreadable;
        self.note(entry, fault.offset, fault.rule, || fault.detail);
    }

    fn note(
        &mut self,
        entry: Option<String>,
        offset: u64,
        rule: Rule,
        detail: impl FnOnce() -> String,
    ) {
        let (count, first_unsaid) = self.counts.entry(rule).or_default();
        *count += 1;
        if *count <= MOST_OF_A_RULE {
            self.facts.findings.push((entry, offset, rule.name().to_owned(), detail()));
        } else if *count == MOST_OF_A_RULE + 1 {
            *first_unsaid = offset;
        }
    }

    pub fn add(&mut self, Seen { mark, entry, reference_time, what }: Seen) {
        self.is_unindexable |= entry.is_some() || self.marks.len() == MOST_REMEMBERED;
        if !self.is_unindexable {
            self.marks.push(mark);
        }
        if let What::Field { kind, slot, identity } = &what {
            self.facts.field_count += 1;
            let has_room = self.identities.len() < MOST_REMEMBERED;
            match self.identities.entry(*identity) {
                Entry::Vacant(place) if has_room => _ = place.insert(mark.offset),
                Entry::Vacant(_) => {}
                Entry::Occupied(first) => {
                    let first = *first.get();
                    self.note(entry, mark.offset, Rule::DuplicateField, || {
                        let kind = Kind::parse(kind, |_| true);
                        let step = slot
                            .end
                            .map(|end| format!(", step {},", duration_words(end)))
                            .unwrap_or_default();
                        format!(
                            "{} at {}{step} repeats the field at byte {first}",
                            kind.quantity(),
                            kind.level
                        )
                    });
                }
            }
        }
        let Some(time) = reference_time.filter(|_| !matches!(what, What::Other)) else { return };
        let first_here = || AtTime { offset: mark.offset, ..Default::default() };
        let at_time = self.facts.times.entry(time.unix_seconds()).or_insert_with(first_here);
        match what {
            What::Field { kind, slot, .. } => {
                _ = at_time.fields.insert((self.kinds.insert_full(kind).0 as u32, slot))
            }
            What::Reports { category, subsets, stations } => {
                let reports = at_time.reports.entry(category).or_default();
                reports.subsets += u64::from(subsets);
                reports.stations.extend(stations);
            }
            What::Other => {}
        }
    }

    pub fn finish(mut self, has_messages: bool, sidecars: &[Input]) -> Facts {
        let judged = sidecars.iter().filter(|_| has_messages && !self.is_unindexable);
        for Fault { offset, rule, detail } in
            judged.filter_map(|index| index::judge(index, &self.marks))
        {
            self.facts.findings.push((None, offset, rule.name().to_owned(), detail));
        }
        for (rule, (count, offset)) in
            self.counts.into_iter().filter(|(_, (count, _))| *count > MOST_OF_A_RULE)
        {
            let detail = format!(
                "and {} more like these from here on",
                text::thousands(count - MOST_OF_A_RULE)
            );
            self.facts.findings.push((None, offset, rule.name().to_owned(), detail));
        }
        // Duplicates are found a batch at a time, so only sorting makes the order the same always.
        self.facts.findings.sort();
        Facts { has_messages, kinds: self.kinds.into_iter().collect(), ..self.facts }
    }
}
