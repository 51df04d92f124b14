//! Applies the rules that need a whole file, and makes one line of the faults with one cause.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::index::{self, Sidecar};
use super::wording::slot_words;
use super::worker::{Broken, Seen, What};
use crate::base::text::{self, put};
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::qa::state::facts::Stored;
use crate::qa::state::kind::Description;

/// A file that breaks a rule for more causes than this gets one more finding, which counts the rest.
const MOST_OF_A_RULE: u64 = 100;
/// Duplicates and indexes are judged on so many of a file's records, which bounds memory.
const MOST_IDENTITIES: usize = 2_000_000;
const MOST_INDEXED: usize = 500_000;

#[derive(Default)]
pub struct FileCheck {
    /// Each with how many more there are of its cause.
    findings: Vec<(Stored, u64)>,
    causes: HashMap<(Rule, String), usize>,
    /// How many causes each rule has, and where the first is that was left unsaid.
    counts: BTreeMap<Rule, (u64, u64)>,
    /// Where each identity was first seen in the present entry, and whether its twin has come.
    identities: FxHashMap<u128, (u64, bool)>,
    entry: Option<String>,
    listed: Vec<index::Entry>,
    /// Whether those are not the entries of one plain file from start to end.
    is_unindexable: bool,
    pub is_unreadable: bool,
}

impl FileCheck {
    pub fn add_finding(&mut self, Finding { entry, fault, .. }: Finding) {
        self.is_unreadable |= fault.rule == Rule::Unreadable;
        // Each piece of damage has a place of its own to repair.
        let cause = match fault.rule {
            Rule::UnknownDescriptor => fault.detail.clone(),
            _ => format!("{entry:?} {}", fault.offset),
        };
        self.note(fault.rule, cause, fault.offset, || Stored::new(entry, fault));
    }

    fn note(&mut self, rule: Rule, cause: String, offset: u64, finding: impl FnOnce() -> Stored) {
        let place = match self.causes.entry((rule, cause)) {
            Entry::Occupied(known) => return self.findings[*known.get()].1 += 1,
            Entry::Vacant(place) => place,
        };
        let (count, first_unsaid) = self.counts.entry(rule).or_default();
        *count += 1;
        if *count <= MOST_OF_A_RULE {
            place.insert(self.findings.len());
            self.findings.push((finding(), 0));
        } else if *count == MOST_OF_A_RULE + 1 {
            *first_unsaid = offset;
        }
    }

    /// Where this identity was seen before, unless this is the twin that it may have.
    fn first_of(&mut self, identity: u128, offset: u64, has_twin: bool) -> Option<u64> {
        let has_room = self.identities.len() < MOST_IDENTITIES;
        match self.identities.entry(identity) {
            Entry::Occupied(mut first) => {
                let (first, was_repeated) = first.get_mut();
                (std::mem::replace(was_repeated, true) || !has_twin).then_some(*first)
            }
            Entry::Vacant(place) => {
                has_room.then(|| place.insert((offset, false)));
                None
            }
        }
    }

    pub fn add(&mut self, seen: &mut Seen) {
        let (entry, offset) = (&seen.entry, seen.offset);
        if *entry != self.entry {
            self.entry.clone_from(entry);
            self.identities.clear();
        }
        self.is_unindexable |= entry.is_some() || self.listed.len() == MOST_INDEXED;
        self.listed.extend(seen.listed_as.take().filter(|_| !self.is_unindexable).map(|it| *it));
        let stored =
            |rule, detail: String| Stored::new(entry.clone(), Fault::new(offset, rule, detail));
        for Broken { rule, detail, cause } in seen.faults.drain(..) {
            let doubted = match (&seen.what, rule) {
                (What::Field(field), Rule::AbsurdValue | Rule::ConstantField) => {
                    Some((field.source.clone(), xxh3_64(field.line.as_bytes())))
                }
                _ => None,
            };
            self.note(rule, cause, offset, || Stored { doubted, ..stored(rule, detail) });
        }
        match &seen.what {
            What::Field(field) => {
                let Some(first) = self.first_of(field.identity, offset, field.has_twin) else {
                    return;
                };
                self.note(Rule::DuplicateField, String::new(), offset, || {
                    let (kind, slot) =
                        (Description::parse(&field.line).kind.words(), slot_words(field.slot));
                    stored(
                        Rule::DuplicateField,
                        format!("{kind}{slot}, repeats the field at byte {first}"),
                    )
                });
            }
            What::Reports { fingerprint: Some(fingerprint), .. } => {
                let Some(first) = self.first_of((*fingerprint).into(), offset, false) else {
                    return;
                };
                self.note(Rule::DuplicateMessage, String::new(), offset, || {
                    stored(
                        Rule::DuplicateMessage,
                        format!("the message repeats the one at byte {first}"),
                    )
                });
            }
            _ => {}
        }
    }

    pub fn finish(self, has_messages: bool, sidecars: &[Sidecar]) -> Vec<Stored> {
        let counted = |(mut finding, more): (Stored, u64)| {
            if more > 0 {
                put!(&mut finding.detail, "; likewise {} more", text::thousands(more));
            }
            finding
        };
        let mut findings: Vec<_> = self.findings.into_iter().map(counted).collect();
        let judged =
            sidecars.iter().filter(|_| has_messages && !self.is_unindexable && !self.is_unreadable);
        let faults = judged.filter_map(|sidecar| index::judge(sidecar, &self.listed));
        let floods = self.counts.into_iter().filter(|(_, (count, _))| *count > MOST_OF_A_RULE);
        let floods = floods.map(|(rule, (count, offset))| {
            let more = text::thousands(count - MOST_OF_A_RULE);
            Fault::new(offset, rule, format_args!("and {more} more like these from here on"))
        });
        findings.extend(faults.chain(floods).map(|fault| Stored::new(None, fault)));
        // Workers and the consumer both find faults, so only sorting makes the order the same always.
        findings.sort();
        findings
    }
}
