//! Learns what each cycle of BUFR reports holds: how many of each stream, and from which stations.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{due, schedule};
use crate::qa::expect::schedule::{DAY, HOUR, Window};
use crate::qa::expect::{Feed, Quota};
use crate::qa::rules::observations::{Stations, drop_stragglers, windows};
use crate::qa::state::State;
use crate::qa::state::archive::{Archive, Reports};

/// Land stations, soundings and radars stay put; ships and aircraft differ from day to day.
const FIXED_CATEGORIES: [u8; 3] = [0, 2, 6];

/// The shortest window that holds each file's reports, but for a few stragglers.
fn window(archive: &Archive) -> Window {
    let lengths = [1, 3, 6, 12, 24].into_iter().map(|hours| hours * HOUR);
    let mut candidates =
        lengths.flat_map(|length| [true, false].map(|is_centred| Window { length, is_centred }));
    let holds_each_file = |window: &Window| {
        archive.reports.chunk_by(|a, b| a.file == b.file).all(|file| {
            let mut counts: HashMap<i64, u64> = HashMap::new();
            file.iter()
                .for_each(|it| *counts.entry(window.cycle_of(it.time)).or_default() += it.count);
            counts.values().max().unwrap_or(&0) * 10 >= counts.values().sum::<u64>() * 9
        })
    };
    candidates.find(holds_each_file).unwrap_or_default()
}

/// When nine tenths of a window's reports were there.
fn arrival(archive: &Archive, reports: &[&Reports]) -> Option<i64> {
    let each: Option<Vec<_>> =
        reports.iter().map(|it| Some((archive.files[it.file].changed?, it.count))).collect();
    let (mut each, mut sum) = (each?, 0);
    each.sort_unstable();
    let total: u64 = each.iter().map(|(_, count)| count).sum();
    let is_enough = |(_, count): &(i64, u64)| {
        sum += count;
        sum * 10 >= total * 9
    };
    each.into_iter().find(is_enough).map(|(changed, _)| changed)
}

/// What one stream had in one cycle.
#[derive(Default)]
struct Share {
    count: u64,
    stations: BTreeSet<String>,
}

/// The fewest reports less a margin, and the stations that were in every cycle.
fn quota(shares: &[&Share]) -> Quota {
    let counts = || shares.iter().map(|share| share.count);
    let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let mut attendance: BTreeMap<&String, usize> = BTreeMap::new();
    shares
        .iter()
        .flat_map(|it| &it.stations)
        .for_each(|it| *attendance.entry(it).or_default() += 1);
    let present_in = |cycles: usize| {
        attendance.iter().filter(move |(_, count)| **count == cycles).map(|it| *it.0)
    };
    // As many as each cycle would have lacked, had it not been among the good ones.
    let lacked = |share: &&Share| {
        present_in(shares.len() - 1).filter(|it| !share.stations.contains(*it)).count()
    };
    let churn = shares.iter().map(lacked).max().unwrap_or(0);
    let stations: BTreeSet<_> = present_in(shares.len()).cloned().collect();
    let spare = if churn > 0 { (2 * churn + 1).max(stations.len() / 20) } else { 0 };
    Quota {
        least: fewest - (fewest / 10).max(most - fewest).min(fewest / 2),
        spare_stations: spare.min(stations.len() / 2),
        stations,
        ..Quota::default()
    }
}

/// Also returns the number of cycles.
pub fn learn(
    archive: &Archive,
    state: Option<&State>,
    now: i64,
    said: &mut Vec<String>,
) -> Result<(Feed, usize), String> {
    let window = window(archive);
    let mut windows = windows(archive, window);
    drop_stragglers(archive, &mut windows);
    let times: Vec<_> = windows.keys().copied().collect();
    let schedule = schedule::learn(&times, said);
    let arrivals =
        windows.iter().filter_map(|(&time, it)| Some((time, [(0, arrival(archive, it)?)].into())));
    let due = due::learn(&arrivals.collect(), now, said);
    // The first and the last window may be there only in part.
    let total = |reports: &Vec<&Reports>| reports.iter().map(|it| it.count).sum::<u64>();
    if let Some(fewest) =
        windows.values().skip(1).rev().skip(1).map(total).min().filter(|_| times.len() > 3)
    {
        let ends = [times[0], times[times.len() - 1]];
        windows.retain(|time, reports| !ends.contains(time) || total(reports) * 4 >= fewest * 3);
    }
    let mut stations = state.map(|state| Stations::new(archive, state));
    let mut streams: BTreeMap<_, BTreeMap<i64, Share>> = BTreeMap::new();
    for (&time, reports) in
        windows.iter().flat_map(|(time, all)| all.iter().map(move |it| (time, it)))
    {
        let stream = &archive.streams[reports.stream];
        let share = streams.entry(stream).or_default().entry(time).or_default();
        share.count += reports.count;
        if let Some(stations) =
            stations.as_mut().filter(|_| FIXED_CATEGORIES.contains(&stream.category))
        {
            share.stations.extend(stations.of(reports)?.iter().cloned());
        }
    }
    let times_of_day = |times: &mut dyn Iterator<Item = &i64>| {
        times.map(|it| it.rem_euclid(DAY)).collect::<BTreeSet<_>>()
    };
    let (all_day, none, mut reports) =
        (times_of_day(&mut windows.keys()), Share::default(), Vec::new());
    for (stream, shares) in streams {
        // Soundings are due at 00 and 12 UTC, and a few others come as they please.
        let most = shares.values().map(|share| share.count).max().unwrap_or(0);
        let at = |time_of_day: i64| {
            windows.keys().filter(move |time| time.rem_euclid(DAY) == time_of_day)
        };
        let is_regular = |&time_of_day: &i64| {
            at(time_of_day).all(|time| shares.get(time).is_some_and(|it| it.count * 4 >= most))
        };
        let regular: BTreeSet<i64> = all_day.iter().copied().filter(is_regular).collect();
        let has_pattern = !regular.is_empty() && regular.iter().all(|&time| at(time).count() > 1);
        let cycles = if has_pattern && regular != all_day { regular } else { BTreeSet::new() };
        let due = windows
            .keys()
            .filter(|time| cycles.is_empty() || cycles.contains(&time.rem_euclid(DAY)));
        let quota = quota(&due.map(|time| shares.get(time).unwrap_or(&none)).collect::<Vec<_>>());
        reports.push(Quota { stream: stream.clone(), cycles, ..quota });
    }
    Ok((
        Feed { name: "observations".into(), schedule, due, window, reports, ..Feed::default() },
        times.len(),
    ))
}
