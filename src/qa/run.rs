//! One run of `check`: which files to read, and what their facts add up to.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fs;
use std::hash::{Hash, Hasher};
use std::io::Write;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

use super::report::Reporter;
use super::rules::file::{FileCheck, sidecars_of};
use super::rules::worker::Seen;
use super::state::State;
use super::state::archive::{Archive, time_words};
use super::state::facts::Facts;
use crate::base::runs::duration_words;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::record::job::Event;
use crate::source::{self, Input, Listed};

/// Clocks differ, and a cycle's first files may be a little early.
const CLOCK_TOLERANCE: i64 = 3600;

/// Why an audit had to stop.
pub enum Stop {
    Output(std::io::Error),
    State(String),
}

/// An input's turn in the report, which is the order of the listing whether it is read or not.
enum Turn {
    Unlisted(Finding),
    Remembered { key: String, name: String },
    Read { input: Input, fingerprint: Option<u64>, sidecars: Vec<Input> },
}

pub struct Policy {
    /// Seconds since 1970.
    pub now: i64,
    pub settle: Option<i64>,
    pub checks_indexes: bool,
    /// How many objects may be asked for their indexes at once.
    pub requests: usize,
    /// A hash of every setting that changes what a file's facts are.
    pub settings: u64,
}

impl Policy {
    fn is_arriving(&self, input: &Input) -> bool {
        // A time far in the future is a wrong clock, and must not hide the file for good.
        input
            .changed
            .zip(self.settle)
            .is_some_and(|(changed, settle)| (self.now - changed).abs() < settle)
    }

    /// Each input's indexes that have settled.
    fn sidecars_of_all(&self, listing: &[Listed]) -> Vec<Vec<Input>> {
        let of = |listed: &Listed| {
            let found = listed.iter().filter(|_| self.checks_indexes).flat_map(sidecars_of);
            found.filter(|sidecar| !self.is_arriving(sidecar)).collect()
        };
        let is_remote = listing.iter().flatten().any(Input::is_remote);
        match is_remote.then(|| rayon::ThreadPoolBuilder::new().num_threads(self.requests).build())
        {
            Some(Ok(pool)) => pool.install(|| listing.par_iter().map(of).collect()),
            _ => listing.iter().map(of).collect(),
        }
    }
}

pub struct Audit<'a> {
    pub policy: Policy,
    pub reporter: Reporter<'a>,
    pub archive: Archive,
    pub state: Option<State>,
    turns: VecDeque<Turn>,
    current: FileCheck,
    /// Files that the state knows, and this run has not listed.
    unlisted: HashSet<String>,
    arriving: HashSet<String>,
}

impl<'a> Audit<'a> {
    pub fn new(
        policy: Policy,
        reporter: Reporter<'a>,
        archive: Archive,
        state: Option<State>,
    ) -> Self {
        let (turns, current, unlisted, arriving) = Default::default();
        Self { policy, reporter, archive, state, turns, current, unlisted, arriving }
    }

    pub fn horizon(&self) -> i64 {
        self.policy.now + CLOCK_TOLERANCE
    }

    pub fn is_any_arriving(&self) -> bool {
        !self.arriving.is_empty()
    }

    /// Gives each input its turn, and returns those that must be read. It opens none of them.
    pub fn plan(&mut self, listing: impl Iterator<Item = Listed>) -> Result<Vec<Listed>, String> {
        let mut remembered = self.state.as_ref().map_or(Ok(HashMap::new()), State::fingerprints)?;
        let (mut to_read, mut keys) = (Vec::new(), HashSet::new());
        // Closing any descriptor of the state file would drop its lock, so it must not be read.
        let is_state = |input: &Input| self.state.as_ref().is_some_and(|state| state.is(input));
        // A file that is named twice is still one file, with one set of reports.
        let mut is_wanted = |input: &Input| !is_state(input) && keys.insert(input.key());
        let listing: Vec<_> =
            listing.filter(|listed| listed.as_ref().map_or(true, &mut is_wanted)).collect();
        let all_sidecars = self.policy.sidecars_of_all(&listing);
        for (listed, sidecars) in listing.into_iter().zip(all_sidecars) {
            let input = match listed {
                Ok(input) => input,
                Err(finding) => {
                    self.turns.push_back(Turn::Unlisted(finding));
                    continue;
                }
            };
            let known = remembered.remove(&input.key());
            if self.policy.is_arriving(&input) {
                self.arriving.insert(input.name);
                continue;
            }
            let fingerprint = input.version.map(|version| {
                let mut hasher = Xxh3Default::new();
                (version, input.named, self.policy.settings).hash(&mut hasher);
                sidecars.iter().for_each(|sidecar| sidecar.version.hash(&mut hasher));
                hasher.finish()
            });
            if fingerprint.is_some() && fingerprint == known {
                self.turns.push_back(Turn::Remembered { key: input.key(), name: input.name });
            } else {
                to_read.push(Ok(input.clone()));
                self.turns.push_back(Turn::Read { input, fingerprint, sidecars });
            }
        }
        self.unlisted = remembered.into_keys().collect();
        self.reporter.totals.files_arriving = self.arriving.len() as u64;
        Ok(to_read)
    }

    /// Takes an event of the inputs that `plan` returned.
    pub fn consume(&mut self, event: Event<Vec<Seen>>, out: &mut dyn Write) -> Result<(), Stop> {
        match event {
            Event::Start(_) => self.catch_up(out)?,
            Event::Batch(records) => records.into_iter().for_each(|seen| self.current.add(seen)),
            Event::Finding(finding) => self.current.add_finding(finding),
            Event::End { has_messages } => {
                let Some(Turn::Read { input, fingerprint, sidecars }) = self.turns.pop_front()
                else {
                    return Ok(());
                };
                let facts = std::mem::take(&mut self.current).finish(has_messages, &sidecars);
                // A read that failed may work next time, though the file has not changed.
                if let (Some(state), Some(fingerprint)) = (&mut self.state, fingerprint)
                    && !facts.findings.iter().any(|(_, _, rule, _)| rule == Rule::Unreadable.name())
                {
                    state.remember(&input.key(), fingerprint, &facts).map_err(Stop::State)?;
                }
                self.reporter.totals.files_read += u64::from(facts.counts_as_file());
                self.take(&input.name, facts, out)?;
            }
        }
        Ok(())
    }

    /// Reports the turns that come before the next input that is read.
    pub fn catch_up(&mut self, out: &mut dyn Write) -> Result<(), Stop> {
        while !matches!(self.turns.front(), Some(Turn::Read { .. })) {
            match (self.turns.pop_front(), &self.state) {
                (Some(Turn::Unlisted(finding)), _) => {
                    self.reporter.report(finding, out).map_err(Stop::Output)?
                }
                (Some(Turn::Remembered { key, name }), Some(state)) => {
                    let facts = state.facts(&key).map_err(Stop::State)?;
                    self.reporter.totals.files_unchanged += u64::from(facts.counts_as_file());
                    self.take(&name, facts, out)?;
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn take(&mut self, name: &str, mut facts: Facts, out: &mut dyn Write) -> Result<(), Stop> {
        let stored = std::mem::take(&mut facts.findings).into_iter().filter_map(
            |(entry, offset, rule, detail)| {
                Some(
                    Fault { offset, rule: Rule::named(&rule).ok()?, detail }
                        .within(name, entry.as_deref()),
                )
            },
        );
        // The future moves, so this is judged on every run, never stored.
        let future = facts.times.range(self.horizon() + 1..).next().map(|(&time, at_time)| {
            let detail = format!("the reference time {} is in the future", time_words(time));
            Fault::new(at_time.offset, Rule::FutureTime, detail).within(name, None)
        });
        stored
            .chain(future)
            .try_for_each(|finding| self.reporter.report(finding, out))
            .map_err(Stop::Output)?;
        self.reporter.totals.fields += facts.field_count;
        if facts.has_messages {
            self.archive.add(name, facts, self.policy.now + CLOCK_TOLERANCE);
        }
        Ok(())
    }

    /// The finding of a feed that has stopped. `fallback` is the path to name if there is no data.
    pub fn lateness(&self, max_age: i64, fallback: &str) -> Option<Finding> {
        let age = duration_words(max_age);
        let (path, detail) = match self.archive.newest {
            Some((time, _)) if self.policy.now - time <= max_age => return None,
            Some((time, file)) => (
                self.archive.files[file].name.as_str(),
                format!("the newest reference time, {}, is older than {age}", time_words(time)),
            ),
            None if self.is_any_arriving() => return None,
            None => (fallback, format!("there is no data at all, so none is newer than {age}")),
        };
        Some(Fault::new(0, Rule::Late, detail).within(path, None))
    }

    /// Stores the state. Call it only once every finding has reached its reader.
    pub fn close(self) -> Result<(), String> {
        let Some(state) = self.state else { return Ok(()) };
        // A file that this run was not asked about keeps its place, unless it is gone.
        let is_gone = |name: &String| source::is_url(name.as_ref()) || fs::metadata(name).is_err();
        let (gone, elsewhere): (HashSet<_>, HashSet<_>) =
            self.unlisted.into_iter().partition(is_gone);
        let was_deferred =
            |line: &str| !self.arriving.is_empty() && line.contains(Rule::MissingField.name());
        let mut reported = self.reporter.current;
        let earlier = self.reporter.earlier.into_iter().flatten();
        reported.extend(earlier.filter(|(line, path)| {
            elsewhere.contains(path) || self.arriving.contains(path) || was_deferred(line)
        }));
        state.close(&gone, &reported)
    }
}
