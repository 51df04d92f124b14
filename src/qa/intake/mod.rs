//! Turns inputs into the archive's facts, from their bytes or from the state.

mod draft;
mod plan;

use std::collections::{HashSet, VecDeque};
use std::mem;

use self::draft::Draft;
pub use self::plan::Policy;
use self::plan::{Reading, Turn};
use super::expect::Expectation;
use super::rules::file::FileCheck;
use super::rules::noted::{Arriving, Setting, horizon};
use super::rules::seal;
use super::rules::worker::{Inspect, Sightings};
use super::state::archive::{Archive, File, time_words};
use super::state::facts::{Facts, Seal, Stored};
use super::state::{Known, State};
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::record::job::Event;
use crate::source::{Listed, naming};

/// How many files and fields a run has met.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub read: u64,
    pub unchanged: u64,
    pub arriving: u64,
    pub fields: u64,
    /// Those of the fields that are in files whose values were read.
    pub fields_with_values: u64,
}

impl Counts {
    pub fn files(&self) -> u64 {
        self.read + self.unchanged
    }

    /// How deeply the fields were read, if there are any.
    pub fn depth(&self) -> Option<&'static str> {
        (self.fields > 0).then_some(match self.fields_with_values {
            0 => "headers only",
            all if all == self.fields => "values read",
            _ => "values read in local files only",
        })
    }
}

/// A finding in one file.
pub struct Found {
    pub finding: Finding,
    /// As in `Stored`, if the field's values were read.
    pub doubted: Option<(String, u64)>,
}

pub struct Intake {
    pub policy: Policy,
    pub state: State,
    pub archive: Archive,
    pub counts: Counts,
    pub arriving: Arriving,
    /// The findings since the caller last took them.
    pub found: Vec<Found>,
    /// Files that this run says nothing about, and whose reported findings therefore stand.
    pub unjudged: HashSet<String>,
    has_failed_listing: bool,
    gone: Vec<String>,
    turns: VecDeque<Turn>,
    current: (FileCheck, Draft),
}

impl Intake {
    /// Also returns the inputs that must be read, and the job for them.
    pub fn plan(
        policy: Policy,
        state: State,
        listing: impl Iterator<Item = Listed>,
    ) -> Result<(Self, Vec<Listed>, Inspect), String> {
        let plan = policy.plan(listing, &state)?;
        let (archive, counts, arriving, found, current) = Default::default();
        let intake = Self {
            policy,
            state,
            archive,
            counts,
            arriving,
            found,
            unjudged: plan.elsewhere,
            has_failed_listing: false,
            gone: plan.gone,
            turns: plan.turns,
            current,
        };
        Ok((intake, plan.to_read, plan.job))
    }

    /// Takes an event of the inputs that `plan` returned.
    pub fn consume(&mut self, event: Event<Sightings>) -> Result<(), String> {
        match event {
            Event::Start(_) => self.catch_up()?,
            Event::Batch(batch) => batch.records.into_iter().for_each(|mut seen| {
                self.current.0.add(&mut seen);
                self.current.1.add(seen);
            }),
            Event::Finding(finding) => self.current.0.add_finding(finding),
            Event::End { has_messages } => {
                let (check, draft) = mem::take(&mut self.current);
                match self.turns.pop_front() {
                    Some(Turn::Read(reading)) if reading.is_arriving => {
                        self.leave_alone(*reading, draft, has_messages)
                    }
                    Some(Turn::Read(reading)) => {
                        self.finish(*reading, check, draft, has_messages)?
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// Takes the turns that come before the next input that is read.
    pub fn catch_up(&mut self) -> Result<(), String> {
        while !matches!(self.turns.front(), Some(Turn::Read(_))) {
            match self.turns.pop_front() {
                Some(Turn::Unlisted(finding)) => {
                    self.has_failed_listing = true;
                    self.found.push(Found { finding, doubted: None })
                }
                Some(Turn::Remembered { key, name, changed, known }) => self.recall(
                    File { key: (key != name).then_some(key), name, changed, ..File::default() },
                    *known,
                )?,
                _ => break,
            }
        }
        Ok(())
    }

    fn recall(
        &mut self,
        file: File,
        Known { fingerprint, facts, seal }: Known,
    ) -> Result<(), String> {
        let facts = facts.unwrap_or_default();
        self.counts.unchanged += u64::from(facts.counts_as_file());
        self.take(
            File { fingerprint: Some(fingerprint).filter(|&it| it != 0), ..file },
            facts,
            seal,
        )
    }

    /// Of a file that is still arriving, only the cycles that must wait for it are noted.
    fn leave_alone(
        &mut self,
        Reading { input, known, .. }: Reading,
        draft: Draft,
        has_messages: bool,
    ) {
        let mut cycles: Vec<_> = draft.cycles().collect();
        if let Some(old) = known.and_then(|known| known.facts) {
            cycles.extend(old.parts.into_iter().map(|part| (Some(part.source), part.time)));
            cycles.extend(old.reports.into_iter().map(|reports| (None, reports.time)));
        }
        // A log or a page in the folder is always fresh, and must not hold the newest cycle back.
        let may_be_data = has_messages || naming::says_messages(&input.name) || input.size == 0;
        self.arriving.has_unknown |= cycles.is_empty() && may_be_data;
        self.counts.arriving += u64::from(may_be_data);
        self.arriving.cycles.extend(cycles);
        self.unjudged.insert(input.name);
    }

    fn finish(
        &mut self,
        reading: Reading,
        check: FileCheck,
        draft: Draft,
        has_messages: bool,
    ) -> Result<(), String> {
        let Reading { input, fingerprint, sidecars, known, reads_values, .. } = reading;
        let (key, is_unreadable) = (input.key(), check.is_unreadable);
        let findings = check.finish(has_messages, &sidecars);
        let name = input.name.clone();
        let mut file = File {
            key: (key != name).then(|| key.clone()),
            name,
            changed: input.changed,
            ..File::default()
        };
        let (old_facts, old_seal) = match known {
            // A file that cannot be read just now is taken to be as it was.
            Some(known @ Known { facts: Some(Facts { has_messages: true, .. }), .. })
                if is_unreadable =>
            {
                let failures = findings.iter().filter(|it| it.rule == Rule::Unreadable);
                failures.for_each(|it| self.report(&file.name, it, false));
                let mut facts = known.facts.unwrap_or_default();
                facts.findings.retain(|it| it.rule != Rule::Unreadable);
                return self.recall(file, Known { facts: Some(facts), ..known });
            }
            Some(Known { facts, seal, .. }) => (facts, seal),
            None => (None, None),
        };
        let digest = draft.digest().filter(|_| self.state.lasts() && !is_unreadable);
        let (stamp, locate) =
            (seal::stamp(&input, self.policy.selection), || draft.first_change(&key, &self.state));
        // Without any message there is no digest to take, but one that was taken can be broken.
        let digest = digest.filter(|_| has_messages || old_seal.is_some());
        let seal = Seal::after(old_seal, stamp, digest, self.policy.rereads, locate)?;
        let facts = draft.store(&key, &mut self.archive, &self.state)?;
        let facts = Facts { has_messages, has_values: reads_values, findings, ..facts };
        let layouts =
            |facts: &Facts| facts.parts.iter().map(|part| part.layout).collect::<Vec<_>>();
        file.is_rewritten = old_facts.is_some_and(|old| layouts(&old) != layouts(&facts));
        // A read that failed may work next time, though the file has not changed.
        file.fingerprint =
            fingerprint.filter(|_| facts.findings.iter().all(|it| it.rule != Rule::Unreadable));
        self.state.remember(&key, file.fingerprint.unwrap_or(0), &facts, seal.as_ref())?;
        self.counts.read += u64::from(facts.counts_as_file());
        self.take(file, facts, seal)
    }

    fn report(&mut self, name: &str, stored: &Stored, has_values: bool) {
        let finding = stored.fault().within(name, stored.entry.as_deref());
        self.found.push(Found { finding, doubted: stored.doubted.clone().filter(|_| has_values) });
    }

    fn take(&mut self, mut file: File, facts: Facts, seal: Option<Seal>) -> Result<(), String> {
        // The future moves, so this is judged on every run, never stored.
        let future = facts.times().filter(|&(time, _)| time > horizon(self.policy.now)).min();
        let future = future.map(|(time, offset)| {
            let detail = format!("the reference time {} is in the future", time_words(time));
            Fault::new(offset, Rule::FutureTime, detail)
        });
        let more = seal
            .and_then(|seal| seal.fault())
            .into_iter()
            .chain(future)
            .map(|it| Stored::new(None, it));
        facts
            .findings
            .iter()
            .cloned()
            .chain(more)
            .for_each(|it| self.report(&file.name, &it, facts.has_values));
        self.counts.fields += facts.field_count;
        self.counts.fields_with_values += if facts.has_values { facts.field_count } else { 0 };
        // Data that rots keeps its fingerprint, but must not keep its cycle's verdict.
        file.fingerprint = file.fingerprint.map(|it| it ^ facts.digest.unwrap_or(0));
        if facts.has_messages { self.archive.add(file, facts, &self.state) } else { Ok(()) }
    }

    pub fn setting<'a>(&'a self, expectation: Option<&'a Expectation>) -> Setting<'a> {
        let Self { archive, arriving, has_failed_listing, .. } = self;
        Setting {
            archive,
            expectation,
            arriving,
            has_failed_listing: *has_failed_listing,
            now: self.policy.now,
        }
    }

    /// Whether every input has had its turn.
    pub fn is_done(&self) -> bool {
        self.turns.is_empty()
    }

    /// Forgets the files that are gone, and what only they had in use.
    pub fn tidy(&self) -> Result<(), String> {
        self.gone.iter().try_for_each(|key| self.state.forget(key))?;
        let Archive { layouts, descriptions, files, .. } = &self.archive;
        let has_lost = !self.gone.is_empty() || files.iter().any(|file| file.is_rewritten);
        match has_lost && self.unjudged.is_empty() {
            true => self.state.keep_shared(|hash| {
                layouts.contains_key(&hash) || descriptions.contains_key(&hash)
            }),
            false => Ok(()),
        }
    }
}
