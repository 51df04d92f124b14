//! What the records of one group add up to.

use std::collections::BTreeSet;

use crate::base::runs::common_step;
use crate::record::Record;
use crate::{Level, Time};

/// Of a group's levels, steps and members, only this many of the least are kept.
pub const MOST_DISTINCT: usize = 10_000;

/// Times by their bounds and their common spacing, since nearly every record may have its own.
#[derive(Clone, Copy)]
pub struct Times {
    pub first: Time,
    pub last: Time,
    pub spacing: i64,
}

impl Times {
    fn merge(times: &mut Option<Self>, other: Option<Self>) {
        *times = match (*times, other) {
            (Some(a), Some(b)) => Some(Self {
                first: a.first.min(b.first),
                last: a.last.max(b.last),
                spacing: common_step(
                    common_step(a.spacing, b.spacing),
                    a.first.seconds_since(b.first),
                ),
            }),
            (a, b) => a.or(b),
        };
    }

    fn only(time: Option<Time>) -> Option<Self> {
        time.map(|time| Self { first: time, last: time, spacing: 0 })
    }
}

#[derive(Default)]
pub struct Tally {
    pub records: u64,
    pub bytes: u64,
    pub reference_times: Option<Times>,
    pub valid_times: Option<Times>,
    pub levels: BTreeSet<Level>,
    pub steps: BTreeSet<i64>,
    pub members: BTreeSet<i64>,
}

fn keep<T: Ord>(set: &mut BTreeSet<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if set.insert(item) && set.len() > MOST_DISTINCT {
            set.pop_last();
        }
    }
}

impl Tally {
    pub fn add(&mut self, record: &Record<'_>) {
        self.records += 1;
        self.bytes += record.bytes();
        Times::merge(&mut self.reference_times, Times::only(record.reference_time()));
        Times::merge(&mut self.valid_times, Times::only(record.valid_time()));
        keep(&mut self.levels, record.level().copied());
        keep(&mut self.steps, record.steps().end);
        keep(&mut self.members, record.member().map(i64::from));
    }

    pub fn merge(&mut self, other: &Self) {
        self.records += other.records;
        self.bytes += other.bytes;
        Times::merge(&mut self.reference_times, other.reference_times);
        Times::merge(&mut self.valid_times, other.valid_times);
        keep(&mut self.levels, other.levels.iter().copied());
        keep(&mut self.steps, other.steps.iter().copied());
        keep(&mut self.members, other.members.iter().copied());
    }
}
