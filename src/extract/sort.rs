//! Sends each message to the output that its values name, and drops those that repeat a field.

use std::collections::hash_map::Entry;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::Xxh3Default;

use super::copy::{self, Extract, Label, MOST_WAITING, Pieces, Role};
use super::outputs::{Failed, Outputs};
use super::template::Template;
use crate::base::text;
use crate::output::destination::Destination;
use crate::record::Record;
use crate::record::job::{Job, Out};
use crate::source::Window;

/// Copies as `Extract` does, but each field and report by itself, and with a label.
pub struct Sort<'a> {
    pub template: Option<&'a Template>,
    pub is_unique: bool,
}

impl Job for Sort<'_> {
    type Batch = Pieces;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Pieces>,
    ) -> io::Result<()> {
        // A file's tables go to each output that takes one of its observations.
        if self.template.is_some() && record.bufr().is_some_and(|it| it.header.holds_tables()) {
            return self.pass_over(record, window, out);
        }
        let start = out.batch.names.len();
        if let Some(template) = self.template {
            template.write(record, &mut out.scratch, &mut out.key, &mut out.batch.names);
        }
        let is_again = record.bufr().is_some_and(|it| it.is_repeat && it.subset.is_none());
        if is_again && self.is_unique {
            return Ok(());
        }
        let identity = match record.bufr() {
            _ if !self.is_unique => None,
            None => Some(record.identity_hash()),
            // Later messages cannot be read without the tables just before them.
            Some(report) if report.header.holds_tables() => None,
            Some(report) => {
                let subset = report.subset.map_or(0, |subset| subset.number);
                Some(copy::message_hash(record, window)? ^ u128::from(subset))
            }
        };
        out.batch.has_shared_messages |= record.bufr().is_some_and(|report| report.count() > 1);
        out.batch.label(Label { name: start..out.batch.names.len(), identity, is_again });
        Extract.add(record, window, out)
    }

    fn pass_over(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Pieces>,
    ) -> io::Result<()> {
        Extract.pass_over(record, window, out)
    }
}

pub enum Sink<'a> {
    One(&'a mut Destination),
    Many(&'a mut Outputs),
}

/// Takes the batches of `Sort`, in order.
#[derive(Default)]
pub struct Sorter {
    /// The current input's BUFR tables, which each output gets before an observation.
    tables: Vec<u8>,
    /// How many bytes of them each output has had.
    given: FxHashMap<usize, usize>,
    /// The outputs that have had the latest message.
    takers: FxHashSet<usize>,
    /// The output of the message under way, unless it is dropped.
    target: Option<usize>,
    /// That message's identity, and the hash of its bytes so far.
    hashing: Option<(u128, Xxh3Default)>,
    /// The hash of the first message of each identity.
    kept: FxHashMap<u128, u64>,
    repeats: u64,
    unlike_repeats: u64,
}

impl Sorter {
    pub fn start_input(&mut self) {
        self.tables.clear();
        self.given.clear();
    }

    fn end_message(&mut self) {
        let Some((identity, hash)) = self.hashing.take() else { return };
        match self.kept.entry(identity) {
            Entry::Vacant(first) => drop(first.insert(hash.digest())),
            Entry::Occupied(first) => {
                self.repeats += 1;
                self.unlike_repeats += u64::from(*first.get() != hash.digest());
            }
        }
    }

    fn start_message(
        &mut self,
        label: &Label,
        name: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<(), Failed> {
        self.end_message();
        self.target = None;
        if label.identity.is_none_or(|identity| !self.kept.contains_key(&identity)) {
            let number = match sink {
                Sink::One(_) => 0,
                Sink::Many(outputs) => outputs.number(name)?,
            };
            if !label.is_again {
                self.takers.clear();
            }
            self.target = self.takers.insert(number).then_some(number);
        }
        self.hashing = label.identity.map(|identity| (identity, Xxh3Default::new()));
        Ok(())
    }

    pub fn write(&mut self, pieces: &Pieces, mut sink: Sink<'_>) -> Result<(), Failed> {
        let mut labels = pieces.labels.iter();
        for (role, bytes) in pieces.runs() {
            match role {
                Role::Label => {
                    if let Some(label) = labels.next() {
                        self.start_message(label, &pieces.names[label.name.clone()], &mut sink)?;
                    }
                }
                Role::Tables if self.tables.len() < MOST_WAITING => {
                    self.tables.extend_from_slice(bytes)
                }
                Role::Tables => {}
                Role::Field | Role::Observation => {
                    self.hashing.iter_mut().for_each(|(_, hash)| hash.update(bytes));
                    let Some(number) = self.target else { continue };
                    let out = match &mut sink {
                        Sink::One(out) => &mut **out,
                        Sink::Many(outputs) => outputs.get(number)?,
                    };
                    let had = self.given.entry(number).or_default();
                    let due = if role == Role::Observation { self.tables.len() } else { *had };
                    let tables = &self.tables[std::mem::replace(had, due)..due];
                    let written = out.write_all(tables).and_then(|()| out.write_all(bytes));
                    written.map_err(|error| (out.name.clone(), error))?;
                }
            }
        }
        Ok(())
    }

    /// Dropping a copy needs no words. Dropping other data does.
    pub fn remark(mut self) -> Option<String> {
        self.end_message();
        (self.unlike_repeats > 0).then(|| {
            format!(
                "--unique dropped {}, of which {} had other bytes than the first, which was kept",
                text::count(self.repeats, "repeated field"),
                text::thousands(self.unlike_repeats)
            )
        })
    }
}
