//! Decides which inputs must be read, and what the state can say of the others. It opens none.

use std::collections::{HashSet, VecDeque};
use std::hash::{Hash, Hasher};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

use crate::finding::Finding;
use crate::qa::rules::index::{Formats, Sidecar, sidecars};
use crate::qa::rules::worker::Inspect;
use crate::qa::state::{Known, State};
use crate::source::{self, Input, Listed};

#[derive(Default)]
pub struct Policy {
    /// Seconds since 1970.
    pub now: i64,
    pub settle: Option<i64>,
    /// Whether values are read. Without a choice, those of local inputs are.
    pub values: Option<bool>,
    pub rereads: bool,
    pub checks_indexes: bool,
    /// How many objects may be asked for their indexes at once.
    pub requests: usize,
    /// A hash of what decides which records a file gives.
    pub selection: u64,
    /// A hash of all else that changes what a file's facts are.
    pub release: u64,
}

/// An input's turn in the report, which is the order of the listing whether it is read or not.
pub enum Turn {
    Unlisted(Finding),
    Remembered { key: String, name: String, changed: Option<i64>, known: Box<Known> },
    Read(Box<Reading>),
}

pub struct Reading {
    pub input: Input,
    pub fingerprint: Option<u64>,
    pub sidecars: Vec<Sidecar>,
    pub known: Option<Known>,
    pub is_arriving: bool,
    pub reads_values: bool,
}

#[derive(Default)]
pub struct Plan {
    pub turns: VecDeque<Turn>,
    pub to_read: Vec<Listed>,
    pub job: Inspect,
    /// Files that the state knows and that are no more.
    pub gone: Vec<String>,
    /// Files that the state knows, and that this run was not asked about.
    pub elsewhere: HashSet<String>,
}

impl Policy {
    fn is_arriving(&self, input: &Input) -> bool {
        // A time far in the future is a wrong clock, and must not hide the file for good.
        let age = input.changed.zip(self.settle);
        age.is_some_and(|(changed, settle)| (self.now - changed).abs() < settle)
    }

    fn fingerprint(&self, input: &Input, reads_values: bool, sidecars: &[Sidecar]) -> Option<u64> {
        let mut hasher = Xxh3Default::new();
        (input.version?, input.named, reads_values, self.selection, self.release).hash(&mut hasher);
        for sidecar in sidecars {
            (&sidecar.name, sidecar.input.as_ref().ok()?.version).hash(&mut hasher);
        }
        Some(hasher.finish())
    }

    pub fn plan(
        &self,
        listing: impl Iterator<Item = Listed>,
        state: &State,
    ) -> Result<Plan, String> {
        let (mut remembered, mut plan) = (state.files()?, Plan::default());
        plan.job = Inspect { values: self.values, seals_all: self.rereads, ..Inspect::default() };
        // Closing any descriptor of the state file would drop its lock, so it must not be read.
        // A file that is named twice is still one file, with one set of reports.
        let mut keys = HashSet::new();
        let mut is_wanted = |input: &Input| !state.is(input) && keys.insert(input.key());
        let listing: Vec<_> =
            listing.filter(|it| it.as_ref().map_or(true, &mut is_wanted)).collect();
        drop(keys);
        let all_sidecars = self.checks_indexes.then(|| sidecars::find(&listing, self.requests));
        let (mut all_sidecars, mut failures) = (all_sidecars.into_iter().flatten(), Vec::new());
        for listed in listing {
            let mut sidecars = all_sidecars.next().unwrap_or_default();
            let input = match listed {
                Ok(input) => input,
                Err(finding) => {
                    failures.push(finding.clone());
                    plan.turns.push_back(Turn::Unlisted(finding));
                    continue;
                }
            };
            sidecars.retain(|sidecar| !sidecar.input.as_ref().is_ok_and(|it| self.is_arriving(it)));
            let (key, is_arriving) = (input.key(), self.is_arriving(&input));
            let reads_values = plan.job.reads_values(&input.name);
            let fingerprint = self.fingerprint(&input, reads_values, &sidecars);
            let is_current =
                |known: &Known| Some(known.fingerprint) == fingerprint && known.facts.is_some();
            let turn = match remembered.remove(&key) {
                Some(known) if is_current(&known) && !is_arriving && !self.rereads => {
                    Turn::Remembered {
                        key,
                        name: input.name,
                        changed: input.changed,
                        known: known.into(),
                    }
                }
                known => {
                    if is_arriving {
                        plan.job.arriving.insert(input.name.clone());
                    } else if !sidecars.is_empty() {
                        plan.job.indexed.insert(input.name.clone(), Formats::of(&sidecars));
                    }
                    plan.to_read.push(Ok(input.clone()));
                    Turn::Read(
                        Reading { input, fingerprint, sidecars, known, is_arriving, reads_values }
                            .into(),
                    )
                }
            };
            plan.turns.push_back(turn);
        }
        let mut unlisted: Vec<_> = remembered.into_iter().collect();
        unlisted.sort_by(|a, b| a.0.cmp(&b.0));
        for (key, known) in unlisted {
            if failures.iter().any(|failure| source::may_hide(failure, &key)) {
                // What could not be listed is taken to be as it was, so an outage is one finding.
                let name = if source::is_url(key.as_ref()) {
                    source::naming::public_url(&key)
                } else {
                    key.clone()
                };
                plan.turns.push_back(Turn::Remembered {
                    key,
                    name,
                    changed: None,
                    known: known.into(),
                });
            } else if source::is_url(key.as_ref()) || !Path::new(&key).is_file() {
                plan.gone.push(key);
            } else {
                plan.elsewhere.insert(key);
            }
        }
        Ok(plan)
    }
}
