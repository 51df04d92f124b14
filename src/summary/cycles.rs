//! Which steps and members each reference time has, to find those that one lacks and others have.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::Time;

/// Combinations of reference time, step and member, in about 25 MB.
pub const MOST_SLOTS: usize = 500_000;
/// More than a century of hours.
const MOST_TIMES: usize = 1_000_000;

type Slot = (Time, i64, Option<u32>);

#[derive(Default)]
pub struct Cycles {
    pub times: BTreeSet<Time>,
    slots: FxHashSet<Slot>,
    last: Option<Slot>,
    /// Whether there were too many slots to compare.
    pub is_overrun: bool,
}

/// What one reference time lacks.
pub enum Hole {
    Steps(Vec<i64>),
    /// These members, at these steps; none stands for all that it has.
    Members(Vec<i64>, Vec<i64>),
}

/// How many cycles there are, and how many of them have each number.
#[derive(Default)]
struct Census(usize, BTreeMap<i64, usize>);

impl Census {
    fn add(&mut self, numbers: &BTreeSet<i64>) {
        self.0 += 1;
        numbers.iter().for_each(|&number| *self.1.entry(number).or_default() += 1);
    }
}

/// For each cycle, what it lacks that most others have. Cycles of one hour of the day are compared
/// among themselves, since a model may run further at some hours.
fn lacking(cycles: &BTreeMap<Time, BTreeSet<i64>>) -> BTreeMap<Time, Vec<i64>> {
    let hour = |time: &Time| time.unix_seconds().rem_euclid(86_400);
    let (mut all, mut by_hour) = (Census::default(), BTreeMap::<_, Census>::new());
    for (time, numbers) in cycles {
        all.add(numbers);
        by_hour.entry(hour(time)).or_default().add(numbers);
    }
    // Only a number that half of the others have can be lacking, which keeps this linear.
    for census in by_hour.values_mut().chain([&mut all]) {
        census.1.retain(|_, count| 2 * *count >= census.0 - 1);
    }
    let lacks = |(time, own): (&Time, &BTreeSet<i64>)| {
        let peers = Some(&by_hour[&hour(time)]).filter(|peers| peers.0 > 1);
        let is_due = |&(number, &count): &(&i64, &usize)| {
            !own.contains(number)
                && (peers.is_some() || Some(number) < own.last() || count == all.0 - 1)
        };
        let due: Vec<_> =
            peers.unwrap_or(&all).1.iter().filter(is_due).map(|(number, _)| *number).collect();
        (!due.is_empty()).then_some((*time, due))
    };
    cycles.iter().filter_map(lacks).collect()
}

impl Cycles {
    pub fn add(&mut self, time: Time, step: i64, member: Option<u32>) {
        if self.last.replace((time, step, member)) != self.last
            && self.slots.insert((time, step, member))
        {
            self.times.insert(time);
        }
    }

    pub fn merge(&mut self, part: Self) {
        self.times.extend(part.times);
        while self.times.len() > MOST_TIMES {
            self.times.pop_last();
        }
        if !self.is_overrun {
            self.slots.extend(part.slots);
        }
        if self.slots.len() > MOST_SLOTS {
            (self.slots, self.is_overrun) = (FxHashSet::default(), true);
        }
    }

    /// In the order of time.
    pub fn holes(&self) -> Vec<(Time, Hole)> {
        let (mut steps, mut members) =
            (BTreeMap::<_, BTreeSet<_>>::new(), BTreeMap::<_, BTreeSet<_>>::new());
        let mut at_step = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for &(time, step, member) in &self.slots {
            steps.entry(time).or_default().insert(step);
            if let Some(member) = member.map(i64::from) {
                members.entry(time).or_default().insert(member);
                at_step.entry(time).or_default().entry(step).or_default().push(member);
            }
        }
        let mut holes: Vec<_> =
            lacking(&steps).into_iter().map(|(time, due)| (time, Hole::Steps(due))).collect();
        holes.extend(
            lacking(&members).into_iter().map(|(time, due)| (time, Hole::Members(due, Vec::new()))),
        );
        for (time, steps) in at_step {
            let (all, mut by_lack) = (&members[&time], BTreeMap::<Vec<_>, Vec<_>>::new());
            // A step that most members lack is the control's own, as when that runs further.
            for (step, mut own) in steps
                .into_iter()
                .filter(|(_, own)| (all.len().div_ceil(2)..all.len()).contains(&own.len()))
            {
                own.sort_unstable();
                let due = all.iter().copied().filter(|member| own.binary_search(member).is_err());
                by_lack.entry(due.collect()).or_default().push(step);
            }
            holes.extend(by_lack.into_iter().map(|(due, steps)| (time, Hole::Members(due, steps))));
        }
        holes.sort_by_key(|(time, _)| *time);
        holes
    }
}
