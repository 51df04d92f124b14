//! What the records of one group add up to.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::runs::common_step;
use crate::record::Record;
use crate::{Level, Time};

/// Of a group's reference times, levels, steps and members, only this many of the least are kept.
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
    /// BUFR's subsets.
    pub reports: u64,
    pub bytes: u64,
    /// The least and the greatest of the values that were unpacked.
    pub range: Option<[f64; 2]>,
    /// GRIB's reference times, one by one, each with its count of fields.
    pub cycles: BTreeMap<Time, u64>,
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
    fn widen(&mut self, range: Option<[f64; 2]>) {
        let ranges = self.range.into_iter().chain(range);
        self.range = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    }

    fn count_cycles(&mut self, counts: impl IntoIterator<Item = (Time, u64)>) {
        for (time, count) in counts {
            *self.cycles.entry(time).or_default() += count;
            if self.cycles.len() > MOST_DISTINCT {
                self.cycles.pop_last();
            }
        }
    }

    pub fn add(&mut self, record: &Record<'_>) {
        self.records += 1;
        self.bytes += record.bytes();
        match record.bufr() {
            Some(report) => self.reports += report.count(),
            None => self.count_cycles(record.reference_time().map(|time| (time, 1))),
        }
        let statistics = record.values().and_then(|values| values.statistics);
        self.widen(statistics.map(|statistics| [statistics.min, statistics.max]));
        Times::merge(&mut self.reference_times, Times::only(record.reference_time()));
        Times::merge(&mut self.valid_times, Times::only(record.valid_time()));
        keep(&mut self.levels, record.level().copied());
        keep(&mut self.steps, record.steps().end);
        keep(&mut self.members, record.member().map(i64::from));
    }

    pub fn merge(&mut self, other: &Self) {
        self.records += other.records;
        self.reports += other.reports;
        self.bytes += other.bytes;
        self.widen(other.range);
        self.count_cycles(other.cycles.iter().map(|(&time, &count)| (time, count)));
        Times::merge(&mut self.reference_times, other.reference_times);
        Times::merge(&mut self.valid_times, other.valid_times);
        keep(&mut self.levels, other.levels.iter().copied());
        keep(&mut self.steps, other.steps.iter().copied());
        keep(&mut self.members, other.members.iter().copied());
    }
}
