//! Gathers one file's records into its facts, its layouts and its samples.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::qa::rules::worker::{Field, Seen, What};
use crate::qa::state::State;
use crate::qa::state::archive::Archive;
use crate::qa::state::facts::{Facts, Layout, Part, Reports, Stream};
use crate::qa::state::sample::Sample;

#[derive(Default)]
struct PartDraft {
    offset: u64,
    layout: Layout,
    extras: Vec<Option<u64>>,
    samples: Vec<Sample>,
}

#[derive(Default)]
pub struct Draft {
    field_count: u64,
    /// By entry, source and reference time.
    parts: IndexMap<(Option<String>, String, i64), PartDraft, FxBuildHasher>,
    lines: FxHashMap<u64, String>,
    /// The first offset, the count and the stations.
    reports: BTreeMap<(i64, Stream), (u64, u64, BTreeSet<String>)>,
    digest: u64,
    last_message: Option<(Option<String>, u64)>,
    lacks_digest: bool,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A hash of several, which is the same on every machine and in every release.
fn mix(hashes: [u64; 3]) -> u64 {
    xxh3_64(hashes.map(u64::to_le_bytes).as_flattened())
}

impl PartDraft {
    /// Gives their `extra_id` to the fields that nothing else tells apart.
    fn part_twins(&mut self, lines: &mut FxHashMap<u64, String>) {
        if self.extras.iter().all(Option::is_none) {
            return;
        }
        let mut firsts = FxHashMap::default();
        let fields = self.layout.iter().zip(&self.extras);
        let twins = fields.filter(|&(field, extra)| *firsts.entry(field).or_insert(extra) != extra);
        let twins: FxHashSet<u64> = twins.map(|(field, _)| field.0).collect();
        for ((description, _), extra) in self.layout.iter_mut().zip(&self.extras) {
            if let Some(extra) = extra.filter(|_| twins.contains(description)) {
                let line = format!("{extra}{}", lines[description]);
                *description = xxh3_64(line.as_bytes());
                lines.insert(*description, line);
            }
        }
    }
}

impl Draft {
    pub fn add(&mut self, Seen { entry, offset, reference_time, digest, what, .. }: Seen) {
        self.lacks_digest |= digest.is_none();
        if self.last_message.as_ref().is_none_or(|last| last.1 != offset || last.0 != entry) {
            self.digest = mix([self.digest, offset, digest.unwrap_or(0)]);
            self.last_message = Some((entry.clone(), offset));
        }
        self.field_count += u64::from(matches!(what, What::Field(_)));
        let Some(time) = reference_time else { return };
        match what {
            What::Field(Field { source, line, extra, slot, sample, .. }) => {
                let description = xxh3_64(line.as_bytes());
                self.lines.entry(description).or_insert(line);
                let part = self.parts.entry((entry, source, time));
                let part = part.or_insert_with(|| PartDraft { offset, ..PartDraft::default() });
                part.layout.push((description, slot));
                part.extras.push(extra);
                part.samples.push(sample);
            }
            What::Reports { streams, stations, .. } => {
                for (stream, count) in streams {
                    let all =
                        self.reports.entry((time, stream)).or_insert((offset, 0, BTreeSet::new()));
                    all.1 += count;
                    all.2.extend(stations.iter().cloned());
                }
            }
            What::Other => {}
        }
    }

    /// The source and the time of each cycle that it adds to. BUFR has no source.
    pub fn cycles(self) -> impl Iterator<Item = (Option<String>, i64)> {
        let fields = self.parts.into_keys().map(|(_, source, time)| (Some(source), time));
        fields.chain(self.reports.into_keys().map(|(time, _)| (None, time)))
    }

    /// A hash of all its messages, if they were all hashed.
    pub fn digest(&self) -> Option<u64> {
        (!self.lacks_digest).then_some(self.digest)
    }

    /// Where the first field is whose data is not what the state holds of this file, or else 0.
    pub fn first_change(&self, key: &str, state: &State) -> Result<u64, String> {
        for (number, part) in self.parts.values().enumerate() {
            let old = state.samples(key, number)?;
            if let Some((old, _)) =
                old.iter().zip(&part.samples).find(|(old, new)| old.digest != new.digest)
            {
                return Ok(old.offset);
            }
        }
        Ok(0)
    }

    /// Puts all that the facts refer to into the state and the archive, in place of what was there.
    pub fn store(
        mut self,
        key: &str,
        archive: &mut Archive,
        state: &State,
    ) -> Result<Facts, String> {
        let mut facts =
            Facts { field_count: self.field_count, digest: self.digest(), ..Facts::default() };
        state.forget(key)?;
        for (number, ((entry, source, time), mut part)) in self.parts.into_iter().enumerate() {
            part.part_twins(&mut self.lines);
            let layout = hash(&part.layout);
            if !archive.layouts.contains_key(&layout) {
                for (description, _) in &part.layout {
                    if !archive.descriptions.contains_key(description) {
                        state.put_description(*description, &self.lines[description])?;
                        archive.add_description(*description, &self.lines[description]);
                    }
                }
                state.put_layout(layout, &part.layout)?;
                archive.add_layout(layout, &part.layout, state)?;
            }
            if part.samples.iter().any(Sample::is_read) {
                state.put_samples(key, number, &part.samples)?;
            }
            let varied =
                part.layout.iter().zip(&part.samples).filter(|(_, sample)| sample.varies());
            let digest = varied
                .fold(0, |sum, (field, sample)| mix([field.0, sample.digest, 0]).wrapping_add(sum));
            let extras: BTreeSet<_> = part.extras.into_iter().flatten().collect();
            let extras = extras.into_iter().fold(0, u64::wrapping_add);
            facts.parts.push(Part {
                entry,
                source,
                time,
                offset: part.offset,
                layout,
                digest,
                extras,
            });
        }
        let mut stations = Vec::new();
        for ((time, stream), (offset, count, named)) in self.reports {
            facts.reports.push(Reports { time, offset, stream, count });
            stations.push(named);
        }
        if stations.iter().any(|named| !named.is_empty()) {
            state.put_stations(key, &stations)?;
        }
        Ok(facts)
    }
}
