//! Finds what is missing from a series that is otherwise even.

use std::collections::BTreeMap;

use crate::Time;
use crate::base::runs::Run;

/// In spacings, for a series of few times.
const LONGEST_GAP: u64 = 400;

fn distances(numbers: &[i64]) -> impl Iterator<Item = i64> {
    numbers.windows(2).map(|pair| pair[1] - pair[0])
}

fn frequencies(numbers: &[i64]) -> BTreeMap<i64, usize> {
    let mut counts = BTreeMap::new();
    distances(numbers).for_each(|distance| *counts.entry(distance).or_default() += 1);
    counts
}

/// What a spacing would put between two neighbours.
fn between(pair: &[i64], step: i64) -> Option<Run> {
    let distance = pair[1] - pair[0];
    (distance > step && distance % step == 0).then(|| Run {
        first: pair[0] + step,
        last: pair[1] - step,
        step,
    })
}

/// The gaps in ascending numbers that have one spacing, if they can be said to have one.
fn in_even_series(numbers: &[i64], natural: Option<i64>) -> Vec<Run> {
    let counts = frequencies(numbers);
    let leaves_most = |&step: &i64| {
        let span = numbers[numbers.len() - 1] - numbers[0];
        counts.keys().all(|distance| distance % step == 0) && span / step < 2 * numbers.len() as i64
    };
    let least = counts.keys().next().copied();
    let commonest = counts.iter().rev().max_by_key(|(_, count)| **count);
    let prevailing = commonest.filter(|&(_, &count)| count >= 2 && 2 * count >= numbers.len() - 1);
    let candidates = natural.filter(|_| least.is_some()).into_iter().chain(least);
    let step = candidates.into_iter().find(leaves_most).or(prevailing.map(|(step, _)| *step));
    step.map_or_else(Vec::new, |step| {
        numbers.windows(2).filter_map(|pair| between(pair, step)).collect()
    })
}

pub fn in_members(members: &[i64]) -> Vec<Run> {
    in_even_series(members, Some(1))
}

/// A forecast's steps grow wider as it goes on, so a gap is what is wider than a later spacing.
pub fn in_steps(steps: &[i64]) -> Vec<Run> {
    let counts = frequencies(steps);
    let recurring = |pair: &[i64]| Some(pair[1] - pair[0]).filter(|distance| counts[distance] > 1);
    let Some(last) = steps.windows(2).rev().find_map(recurring) else {
        return in_even_series(steps, None);
    };
    let mut spacing = last;
    let gaps = steps.windows(2).rev().filter_map(|pair| {
        spacing = recurring(pair).map_or(spacing, |distance| distance.min(spacing));
        between(pair, spacing)
    });
    let mut gaps: Vec<_> = gaps.collect();
    gaps.reverse();
    // Months from several starts, as a lagged ensemble has, are no even series.
    let is_uneven =
        gaps.len() >= 3 && gaps.iter().map(|gap| gap.count()).sum::<u64>() > steps.len() as u64;
    if is_uneven { Vec::new() } else { gaps }
}

/// The first and the last of some times that are missing in a row, and how many they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Absence {
    pub first: Time,
    pub last: Time,
    pub count: u64,
}

/// Times that all fall on one day of the month are counted in months.
pub fn in_times(times: &[Time]) -> Vec<Absence> {
    let Some(&start) = times.first() else { return Vec::new() };
    let month = |time: &Time| {
        let rough = (time.seconds_since(start) as f64 / 2_629_746.0).round() as i64;
        (start.plus_months(rough) == Some(*time)).then_some(rough)
    };
    let months: Option<Vec<_>> = times.iter().map(month).collect();
    let is_monthly = months.is_some();
    let numbers =
        months.unwrap_or_else(|| times.iter().map(|time| time.seconds_since(start)).collect());
    let time =
        |number| if is_monthly { start.plus_months(number) } else { start.plus_seconds(number) };
    let absence = |run: Run| {
        Some(Absence { first: time(run.first)?, last: time(run.last)?, count: run.count() })
    };
    // A far longer silence parts two archives, rather than being a gap in one.
    let is_gap = |run: &Run| run.count() <= LONGEST_GAP.max(10 * times.len() as u64);
    let gaps = in_even_series(&numbers, None);
    // A long pause that keeps coming back, as between each day's lagged members, is by design.
    let mut alike = BTreeMap::<u64, usize>::new();
    gaps.iter().for_each(|gap| *alike.entry(gap.count()).or_default() += 1);
    let is_pause = |run: &Run| run.count() > 20 && alike[&run.count()] >= 3;
    gaps.iter().copied().filter(|run| is_gap(run) && !is_pause(run)).filter_map(absence).collect()
}

/// The count that most of these have, if they are enough to tell.
fn usual(counts: &[u64]) -> Option<u64> {
    let mut sorted = counts.to_vec();
    sorted.sort_unstable();
    let middle = *sorted.get(sorted.len() / 2).filter(|_| sorted.len() >= 3)?;
    (2 * counts.iter().filter(|&&count| count == middle).count() > counts.len()).then_some(middle)
}

/// The times with fewer fields than most others of their hour, with both counts.
pub fn thin_times(counts: &BTreeMap<Time, u64>) -> Vec<(Time, u64, u64)> {
    let hour = |time: &Time| time.unix_seconds().rem_euclid(86_400);
    let mut by_hour = BTreeMap::<_, Vec<_>>::new();
    counts.iter().for_each(|(time, &count)| by_hour.entry(hour(time)).or_default().push(count));
    let of_all = usual(&counts.values().copied().collect::<Vec<_>>());
    // Two of one hour that agree show that the model does less at that hour.
    let of_hour = |own: &[u64]| match own {
        [a, b] if a == b => None,
        [_] | [_, _] => of_all,
        _ => usual(own),
    };
    let due: BTreeMap<_, _> = by_hour.iter().map(|(hour, own)| (*hour, of_hour(own))).collect();
    let thin = |(time, &count): (&Time, &u64)| {
        due[&hour(time)].filter(|&due| count < due).map(|due| (*time, count, due))
    };
    counts.iter().filter_map(thin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::time::Stated;

    fn shown(runs: Vec<Run>) -> String {
        runs.iter().map(Run::to_string).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn a_wider_spacing_is_no_gap_in_steps() {
        let cases: [(&[i64], &str); 10] = [
            (&[0, 1, 2, 3, 6, 9, 12, 18, 24], ""),
            (&[0, 3, 6, 12, 15, 18], "9"),
            (&[0, 3, 9, 15, 18, 21], "6, 12"),
            (&[0, 3, 6, 12, 18, 36, 42], "24..30/6"),
            (&[0, 6, 12, 24], "18"),
            (&[0, 6, 18], "12"),
            (&[0, 1, 24], ""),
            (&[744, 1416, 2160, 2880], ""),
            (&[6], ""),
            (&[696, 744, 864, 912, 1056, 1104, 2160, 2184, 2328, 2352], ""),
        ];
        for (steps, gaps) in cases {
            assert_eq!(shown(in_steps(steps)), gaps, "{steps:?}");
        }
    }

    #[test]
    fn the_rest_of_the_day_after_lagged_members_is_no_gap() {
        let time =
            |day, minute| Stated { year: 2026, month: 1, day, minute, ..Stated::default() }.time();
        let times = (1..6).flat_map(|day| [0, 6, 12, 18].map(|minute| time(day, minute)));
        assert_eq!(in_times(&times.flatten().collect::<Vec<_>>()), []);
    }

    #[test]
    fn members_count_by_one() {
        let gaps = |members: &[i64]| shown(in_members(members));
        assert_eq!(
            [gaps(&[0, 2]), gaps(&[0, 1, 2, 9]), gaps(&[100, 200]), gaps(&[])],
            ["1", "3..8", "", ""]
        );
    }

    #[test]
    fn days_and_months_are_missed_and_an_uneven_calendar_is_not() {
        let gaps = |days: &[(u8, u8)]| {
            let time =
                |&(month, day)| Stated { year: 2026, month, day, ..Stated::default() }.time();
            let gaps = in_times(&days.iter().filter_map(time).collect::<Vec<_>>());
            gaps.iter()
                .map(|gap| format!("{}+{}", &gap.first.to_string()[5..10], gap.count))
                .collect::<String>()
        };
        assert_eq!(gaps(&[(1, 30), (1, 31), (2, 2)]), "02-01+1");
        assert_eq!(gaps(&[(1, 1), (1, 2), (1, 3), (3, 1)]), "01-04+56");
        assert_eq!(gaps(&[(1, 1), (2, 1), (3, 1), (6, 1)]), "04-01+2");
        assert_eq!(gaps(&[(1, 1), (2, 1), (3, 1), (4, 1)]), "");
        assert_eq!(gaps(&[(1, 5), (1, 8), (1, 12), (1, 15), (1, 19)]), "");
        assert_eq!(gaps(&[(1, 1), (1, 2), (9, 9)]), "");
    }
}
