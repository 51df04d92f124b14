//! Works out an expectation from good deliveries.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::{DAY, Expectation, Group, Window, blocks};
use crate::qa::rules::cycle::missing_between;
use crate::qa::state::archive::Archive;
use crate::qa::state::facts::Reports;

/// Land stations, soundings and radars stay put; ships and aircraft differ from day to day.
const FIXED_CATEGORIES: [u8; 3] = [0, 2, 6];

impl Expectation {
    pub fn learn(archive: &Archive) -> Self {
        let window = window(archive);
        let reports = archive.reports_by(|time| window.cycle_of(time));
        let gribs = archive.cycles.iter().filter(|(_, cycle)| !cycle.fields.is_clear());
        let times: BTreeSet<i64> =
            gribs.map(|(time, _)| time).chain(reports.keys()).copied().collect();
        let reports: Vec<_> = reports.into_values().map(|(_, by_category)| by_category).collect();
        let cycles = cycles(&times.into_iter().collect::<Vec<_>>());
        Self {
            cycles,
            fields: groups(archive),
            window,
            reports: least_reports(&reports),
            ..Self::default()
        }
    }
}

/// The times of day of the cycles, if the good deliveries themselves have no gap by them.
fn cycles(times: &[i64]) -> BTreeSet<i64> {
    let spacings: BTreeSet<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let cycles: BTreeSet<i64> = match spacings.first() {
        // Evenly spaced cycles are taken to go on around the clock.
        Some(&spacing) if spacings.len() == 1 && spacing >= 60 && DAY % spacing == 0 => {
            (times[0].rem_euclid(spacing)..DAY).step_by(spacing as usize).collect()
        }
        _ => times.iter().map(|time| time.rem_euclid(DAY)).collect(),
    };
    let has_gap = times.windows(2).any(|pair| missing_between(&cycles, pair[0], pair[1]).is_some());
    if has_gap { BTreeSet::new() } else { cycles }
}

/// Fields that only some times of day have, such as the long steps of 00 UTC, are due only then.
fn groups(archive: &Archive) -> Vec<Group> {
    let mut by_time_of_day: BTreeMap<i64, FixedBitSet> = BTreeMap::new();
    let mut all = FixedBitSet::new();
    for (time, cycle) in archive.cycles.iter().filter(|(_, cycle)| !cycle.fields.is_clear()) {
        by_time_of_day.entry(time.rem_euclid(DAY)).or_default().union_with(&cycle.fields);
        all.union_with(&cycle.fields);
    }
    let mut by_cycles: BTreeMap<BTreeSet<i64>, Vec<usize>> = BTreeMap::new();
    for field in all.ones() {
        let having = by_time_of_day.iter().filter(|(_, fields)| fields.contains(field));
        let is_always = having.clone().count() == by_time_of_day.len();
        by_cycles
            .entry(having.filter(|_| !is_always).map(|(&time, _)| time).collect())
            .or_default()
            .push(field);
    }
    let groups = |(cycles, fields): (BTreeSet<i64>, Vec<usize>)| {
        let blocks = blocks::blocks(&archive.catalogue, fields.into_iter());
        blocks.into_iter().map(move |block| Group {
            block,
            cycles: cycles.clone(),
            is_optional: false,
        })
    };
    by_cycles.into_iter().flat_map(groups).collect()
}

/// The shortest window that holds each file's reports whole.
fn window(archive: &Archive) -> Window {
    let candidates = [1, 3, 6, 12, 24].into_iter().flat_map(|hours| {
        [true, false].map(|is_centred| Window { length: hours * 3600, is_centred })
    });
    let holds_each_file = |window: &Window| {
        let mut spans = archive.files.iter().filter_map(|file| file.report_times);
        spans.all(|(first, last)| window.cycle_of(first) == window.cycle_of(last))
    };
    candidates.into_iter().find(holds_each_file).unwrap_or_default()
}

/// What every good cycle has: nine tenths of the fewest subsets, and the stations common to all.
fn least_reports(cycles: &[BTreeMap<u8, Reports>]) -> BTreeMap<u8, Reports> {
    let categories: BTreeSet<u8> = cycles.iter().flat_map(|cycle| cycle.keys().copied()).collect();
    let least = |category: u8| {
        let each = cycles.iter().map(|cycle| cycle.get(&category).cloned().unwrap_or_default());
        let common = each.reduce(|a, b| Reports {
            subsets: a.subsets.min(b.subsets),
            stations: &a.stations & &b.stations,
        });
        let Reports { subsets, stations } = common.unwrap_or_default();
        let stations =
            if FIXED_CATEGORIES.contains(&category) { stations } else { BTreeSet::new() };
        (category, Reports { subsets: subsets - subsets / 10, stations })
    };
    categories.into_iter().map(least).collect()
}
