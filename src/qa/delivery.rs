//! Sorts the archive's fields by feed and by cycle.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::expect::schedule::{DAY, allows};
use super::expect::{Expectation, Feed};
use super::state::archive::Archive;
use super::state::catalogue::Catalogue;

/// What has one reference time.
#[derive(Default)]
pub struct Cycle {
    /// Numbers in the archive's `parts`.
    pub parts: Vec<usize>,
    /// Cycles that are made of the same layouts have the same shape, and are judged once.
    pub shape: u64,
}

/// What came from one feed, or from one source that no feed takes.
#[derive(Default)]
pub struct Delivery<'a> {
    pub feed: Option<&'a Feed>,
    /// Numbers in the archive's `sources`.
    pub sources: BTreeSet<usize>,
    pub catalogue: Catalogue,
    pub cycles: BTreeMap<i64, Cycle>,
}

impl<'a> Delivery<'a> {
    pub fn empty(feed: &'a Feed, is_version_1: bool) -> Self {
        let kinds = feed.fields.iter().flat_map(|group| group.block.kinds());
        let kinds = kinds.chain(feed.norms.iter().flat_map(|norms| norms.kinds()));
        Self { feed: Some(feed), catalogue: Catalogue::new(kinds, is_version_1), ..Self::default() }
    }

    /// One for each feed, even if nothing came from it.
    pub fn of_feeds(expectation: Option<&'a Expectation>) -> Vec<Self> {
        let each =
            |all: &'a Expectation| all.feeds.iter().map(|it| Self::empty(it, all.is_version_1));
        expectation.into_iter().flat_map(each).collect()
    }

    /// Gives those of `of_feeds` their fields, and appends one for each other source.
    pub fn sort(archive: &Archive, expectation: Option<&Expectation>, all: &mut Vec<Self>) {
        let taker = |source: &String| {
            expectation.and_then(|file| file.feed_of(source)).unwrap_or_else(|| {
                all.push(Self::default());
                all.len() - 1
            })
        };
        let takers: Vec<_> = archive.sources.iter().map(taker).collect();
        for (number, part) in archive.parts.iter().enumerate() {
            all[takers[part.source]].add(archive, number);
        }
    }

    pub fn add(&mut self, archive: &Archive, number: usize) {
        let part = &archive.parts[number];
        self.sources.insert(part.source);
        self.catalogue.add_layout(archive, part.layout);
        let cycle = self.cycles.entry(part.time).or_default();
        cycle.parts.push(number);
        let marks = [part.source, part.layout].map(usize::to_le_bytes);
        cycle.shape = cycle.shape.wrapping_add(xxh3_64(marks.as_flattened()));
    }

    pub fn name(&self) -> &str {
        self.feed.map_or("", |feed| &feed.name)
    }

    pub fn fields(&self, archive: &Archive, cycle: &Cycle) -> FixedBitSet {
        self.catalogue.union(cycle.parts.iter().map(|&part| archive.parts[part].layout))
    }

    /// The cycles that hold nothing but such things as a land mask.
    pub fn fixed_cycles(&self, archive: &Archive) -> BTreeSet<i64> {
        let mut known = FxHashMap::default();
        let mut is_fixed = |&part: &usize| {
            let layout = archive.parts[part].layout;
            let is_fixed = |&(description, _): &(u32, u32)| {
                archive.descriptions[description as usize].is_fixed()
            };
            *known.entry(layout).or_insert_with(|| archive.layouts[layout].iter().all(is_fixed))
        };
        let fixed = self.cycles.iter().filter(|(_, cycle)| cycle.parts.iter().all(&mut is_fixed));
        fixed.map(|(&time, _)| time).collect()
    }

    /// The reference times that are no cycles: those of static fields that lie beside the feed.
    /// They hold only fixed fields, or lie long before the feed and are quite unlike its cycles.
    pub fn times_beside(&self, archive: &Archive) -> BTreeSet<i64> {
        let mut beside = self.fixed_cycles(archive);
        let rest: Vec<_> = self.cycles.iter().filter(|(time, _)| !beside.contains(time)).collect();
        let Some(&(&newest, _)) = rest.last() else { return BTreeSet::new() };
        // A new cycle may start with its land mask.
        let is_cycle = |time: i64| {
            let times = self.feed.map(|feed| &feed.schedule.times);
            time > newest && times.is_some_and(|times| allows(times, time.rem_euclid(DAY)))
        };
        beside.retain(|&time| !is_cycle(time));
        let layouts = |cycle: &Cycle| -> Vec<_> {
            cycle
                .parts
                .iter()
                .map(|&part| self.catalogue.fields_of(archive.parts[part].layout))
                .collect()
        };
        let size = |cycle| layouts(cycle).iter().map(|fields| fields.len()).sum::<usize>();
        let kinds = |cycle| -> HashSet<u32> {
            let fields = layouts(cycle).into_iter().flatten();
            fields.map(|&field| self.catalogue.field(field as usize).0).collect()
        };
        let Some(&(_, usual)) = rest.iter().rev().take(8).max_by_key(|(_, cycle)| size(cycle))
        else {
            return beside;
        };
        let usual_kinds = kinds(usual);
        let is_alike =
            |cycle| size(cycle) * 2 > size(usual) && !kinds(cycle).is_disjoint(&usual_kinds);
        let alike = rest.iter().filter(|(_, cycle)| is_alike(cycle));
        let starts: Vec<i64> = alike.take(2).map(|(time, _)| **time).collect();
        let spacing = starts.last().zip(starts.first()).map_or(0, |(second, first)| second - first);
        let earliest =
            starts.first().map_or(i64::MIN, |first| first - (12 * spacing).max(30 * DAY));
        beside.extend(self.cycles.range(..earliest).map(|(&time, _)| time));
        beside
    }
}
