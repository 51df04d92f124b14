//! Holds each cycle's values against their norms, and against the cycles before it.
//!
//! This needs a sample of every field, which is too much to read on every run. So a cycle's
//! verdict is stored under a hash of all that went into it, and only a change works it out anew.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::norm::{Expected, departure, expected, is_telling};
use super::noted::Setting;
use super::suspect::{self, Field, Suspect};
use super::wording::slot_words;
use crate::finding::rule::Rule;
use crate::qa::delivery::Delivery;
use crate::qa::expect::norm::{Changes, Norm};
use crate::qa::expect::schedule::DAY;
use crate::qa::state::State;
use crate::qa::state::archive::time_words;

/// Every field is held against so many earlier cycles, and against that of the day before.
const CYCLES_BACK: usize = 8;

/// The hashes of a cycle's values in order, each with its field's part and slot.
type Prints = Vec<(u64, u32, u32)>;

pub struct History<'a> {
    setting: Setting<'a>,
    delivery: &'a Delivery<'a>,
    state: &'a State,
    by_kind: Vec<Expected>,
    prints: BTreeMap<i64, Rc<Prints>>,
}

impl<'a> History<'a> {
    pub fn new(
        setting: Setting<'a>,
        delivery: &'a Delivery<'a>,
        norms: &HashMap<u32, Norm>,
        state: &'a State,
    ) -> Self {
        let of_kind = |kind: u32| {
            let description = delivery.catalogue.description(kind, setting.archive);
            description.map(|it| expected(norms.get(&kind), it)).unwrap_or_default()
        };
        let by_kind = (0..delivery.catalogue.kind_count() as u32).map(of_kind).collect();
        Self { setting, delivery, state, by_kind, prints: BTreeMap::new() }
    }

    /// `verdicts` gets the keys of the stored verdicts that are in use.
    pub fn judge(mut self, verdicts: &mut Vec<u64>) -> Result<Vec<Suspect>, String> {
        let (archive, cycles) = (self.setting.archive, &self.delivery.cycles);
        let mut inputs: BTreeMap<i64, Option<u64>> = BTreeMap::new();
        let (mut last_seen, mut suspects) = (FxHashMap::default(), Vec::new());
        for (&time, cycle) in cycles {
            let mut earlier: BTreeSet<i64> =
                inputs.keys().rev().take(CYCLES_BACK).copied().collect();
            earlier.extend(Some(time - DAY).filter(|time| inputs.contains_key(time)));
            let mut own = Some(Xxh3Default::new());
            for part in cycle.parts.iter().map(|&part| &archive.parts[part]) {
                // A whole file that repeats is found however old the first one is.
                let before = last_seen.insert(part.digest, time).filter(|_| part.digest != 0);
                earlier.extend(before.filter(|&before| before != time));
                let file = &archive.files[part.file];
                own = own.filter(|_| file.fingerprint.is_some());
                own.iter_mut()
                    .for_each(|own| (file.fingerprint, file.key(), part.number).hash(own));
            }
            inputs.insert(time, own.map(|own| own.finish()));
            let all: Option<Vec<_>> =
                earlier.iter().chain([&time]).map(|time| inputs[time]).collect();
            let key = all.filter(|_| self.state.lasts()).map(|all| {
                let mut hasher = Xxh3Default::new();
                (self.setting.expectation.map(|file| file.fingerprint), all).hash(&mut hasher);
                hasher.finish()
            });
            verdicts.extend(key);
            let known: Option<Vec<Suspect>> =
                key.map(|key| self.state.verdict(key)).transpose()?.flatten();
            suspects.extend(match known {
                Some(known) => known,
                None => {
                    let found = self.judge_cycle(time, &earlier)?;
                    key.map_or(Ok(()), |key| self.state.put_verdict(key, &found))?;
                    found
                }
            });
        }
        Ok(suspects)
    }

    fn expected_of(&self, field: &Field) -> (u32, &Expected) {
        let kind = self.delivery.catalogue.kind_of(field.description);
        (kind, &self.by_kind[kind as usize])
    }

    fn fields(&self, time: i64) -> Result<Vec<Field>, String> {
        let (archive, mut fields) = (self.setting.archive, Vec::new());
        for &part in &self.delivery.cycles[&time].parts {
            let samples = archive.samples(&archive.parts[part], self.state)?;
            fields.extend(samples.map(|(description, slot, sample)| Field {
                part,
                description,
                slot,
                sample,
            }));
        }
        Ok(fields)
    }

    /// What a field has in common with its repetition, if it should have none. Unless it was
    /// learnt to differ at every step, only the same step counts. A static field without a digest
    /// has one too, since it must be as in the cycle before.
    fn print(&self, field: &Field, digest: u64) -> Option<u64> {
        let (kind, Expected { norm, is_learnt, is_weather }) = self.expected_of(field);
        let counts = match norm.changes? {
            Changes::Never => norm.digest.is_none(),
            Changes::Sometimes => false,
            Changes::EachCycle | Changes::Always => is_telling(&field.sample, *is_weather),
        };
        let slot = if *is_learnt { 0 } else { u64::from(field.slot) };
        counts.then(|| xxh3_64([kind.into(), slot, digest].map(u64::to_le_bytes).as_flattened()))
    }

    fn prints_of(&self, fields: &[Field]) -> Rc<Prints> {
        let each = fields.iter().flat_map(|field| {
            // The print without a digest says that the cycle has such a field at all.
            let is_static = self.expected_of(field).1.norm.changes == Some(Changes::Never);
            let digests = [Some(field.sample.digest), is_static.then_some(0)].into_iter().flatten();
            digests.filter_map(|it| Some((self.print(field, it)?, field.part as u32, field.slot)))
        });
        let mut prints: Prints = each.collect();
        prints.sort_unstable();
        Rc::new(prints)
    }

    fn judge_cycle(&mut self, time: i64, earlier: &BTreeSet<i64>) -> Result<Vec<Suspect>, String> {
        let (archive, fields) = (self.setting.archive, self.fields(time)?);
        let own = self.prints_of(&fields);
        // The day before stays at hand for the cycles in between.
        self.prints.retain(|kept, _| earlier.contains(kept) || *kept > time - DAY);
        // For each print that the cycle shares: the cycle, part and slot that had it before.
        let mut repeats: FxHashMap<u64, (i64, u32, u32)> = FxHashMap::default();
        for &before in earlier.iter().filter(|_| !own.is_empty()) {
            if !self.prints.contains_key(&before) {
                self.prints.insert(before, self.prints_of(&self.fields(before)?));
            }
            let mut theirs = self.prints[&before].iter().peekable();
            for (print, ..) in own.iter() {
                while theirs.next_if(|other| other.0 < *print).is_some() {}
                if let Some(&&(_, part, slot)) = theirs.peek().filter(|other| other.0 == *print) {
                    repeats.insert(*print, (before, part, slot));
                }
            }
        }
        let mut firsts: FxHashMap<u64, (i64, u32, u32)> = FxHashMap::default();
        for twins in own.chunk_by(|a, b| a.0 == b.0).filter(|twins| twins.len() > 1) {
            let first = twins.iter().min_by_key(|twin| archive.slots[twin.2 as usize]);
            firsts.extend(first.map(|&(print, part, slot)| (print, (time, part, slot))));
        }
        self.prints.insert(time, own);
        let mut broken: BTreeMap<Rule, Vec<(Field, String)>> = BTreeMap::new();
        for field in fields {
            let (norm, description) = (
                &self.expected_of(&field).1.norm,
                &archive.descriptions[field.description as usize],
            );
            let repetition = || {
                let print = self
                    .print(&field, field.sample.digest)
                    .filter(|_| !repeats.is_empty() || !firsts.is_empty())?;
                if norm.changes == Some(Changes::Never) {
                    let last = repeats.get(&self.print(&field, 0)?)?.0;
                    let is_kept = repeats.get(&print).is_some_and(|same| same.0 == last);
                    let detail =
                        || format!("the values are not those of the cycle of {}", time_words(last));
                    return (!is_kept).then(|| (Rule::ChangedStatic, detail()));
                }
                // A sum stands still while nothing is added.
                let must_differ =
                    norm.changes == Some(Changes::Always) && description.kind.statistic.is_empty();
                let twin = firsts.get(&print).filter(|first| must_differ && first.2 != field.slot);
                let &(before, part, slot) = repeats.get(&print).or(twin)?;
                let (slot, file) =
                    (archive.slots[slot as usize], archive.name_of(&archive.parts[part as usize]));
                let detail = format!(
                    "the values are those of the cycle of {}{}, in {file}",
                    time_words(before),
                    slot_words(slot)
                );
                Some((Rule::RepeatedData, detail))
            };
            if let Some((rule, detail)) =
                departure(norm, &field.sample, &description.units).or_else(repetition)
            {
                broken.entry(rule).or_default().push((field, detail));
            }
        }
        let catalogue = &self.delivery.catalogue;
        let gather = |(rule, fields): (Rule, Vec<_>)| {
            suspect::gather(archive, catalogue, time, rule, &fields)
        };
        Ok(broken.into_iter().flat_map(gather).collect())
    }
}
