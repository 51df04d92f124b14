//! Learns from the files' modification times by when each step is there.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::qa::delivery::Delivery;
use crate::qa::expect::schedule::{DAY, Due, HOUR};
use crate::qa::state::archive::Archive;

/// Only so many of the newest cycles count, so an archive may begin with a backfill.
const MOST_CYCLES: usize = 48;
const ROUNDING: i64 = 300;
/// A step is left out of the line if that makes it due no more than this much later.
const SLACK: i64 = 900;

/// For each cycle and step, when the last of its files changed.
pub type Arrivals = BTreeMap<i64, BTreeMap<i64, i64>>;

pub fn arrivals(archive: &Archive, delivery: &Delivery<'_>) -> Arrivals {
    let (mut arrivals, mut steps) = (Arrivals::new(), HashMap::new());
    for (&time, cycle) in delivery.cycles.iter().rev().take(MOST_CYCLES) {
        for part in cycle.parts.iter().map(|&part| &archive.parts[part]) {
            let Some(changed) = archive.files[part.file].changed else { continue };
            let slots =
                archive.layouts[part.layout].iter().map(|&(_, slot)| archive.slots[slot as usize]);
            let of_part = || slots.map(|slot| slot.end.unwrap_or(0)).collect::<BTreeSet<_>>();
            for &step in &*steps.entry(part.layout).or_insert_with(of_part) {
                let last = arrivals.entry(time).or_default().entry(step).or_insert(changed);
                *last = changed.max(*last);
            }
        }
    }
    arrivals
}

fn median(numbers: impl Iterator<Item = i64>) -> i64 {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers.get(numbers.len() / 2).copied().unwrap_or(0)
}

/// In a live delivery each cycle comes about as long after its reference time as the others. In a
/// copy or a backfill, all come at once. `lags` are reference times with those delays.
fn is_live(lags: &[(i64, i64)]) -> bool {
    let (older, newer) = (&lags[..lags.len() / 2], &lags[lags.len().div_ceil(2)..]);
    let middle = |half: &[(i64, i64)]| {
        (median(half.iter().map(|it| it.0)), median(half.iter().map(|it| it.1)))
    };
    let ((then, old_lag), (lately, new_lag)) = (middle(older), middle(newer));
    let tolerance = if lags.len() == 2 { 4 } else { 3 };
    (old_lag - new_lag).abs() * tolerance <= lately - then && old_lag.min(new_lag) > -HOUR
}

/// Leaves out the points that a straight line between their neighbours serves as well.
fn thinned(points: &[(i64, i64)]) -> Due {
    let (mut due, mut from) = (Due([points[0]].into()), 0);
    while from + 1 < points.len() {
        let serves = |to: &usize| {
            let line = Due([points[from], points[*to]].into());
            points[from..*to]
                .iter()
                .all(|&(step, lag)| (-ROUNDING..=SLACK).contains(&(line.of(step) - lag)))
        };
        from = (from + 1..points.len()).take_while(serves).last().unwrap_or(from + 1);
        due.0.insert(points[from].0, points[from].1);
    }
    if due.last() - due.first() <= SLACK { Due([(0, due.last())].into()) } else { due }
}

pub fn learn(arrivals: &Arrivals, now: i64, said: &mut Vec<String>) -> Option<Due> {
    let first_lag =
        |(&time, steps): (&i64, &BTreeMap<i64, i64>)| Some((time, steps.values().min()? - time));
    let mut lags: Vec<_> = arrivals.iter().rev().take(MOST_CYCLES).filter_map(first_lag).collect();
    lags.reverse();
    // Failing all, the newer half may be live, and so on down to a handful.
    let tails = std::iter::successors(Some(&lags[..]), |lags| {
        (lags.len() >= 8).then(|| &lags[lags.len() / 2..])
    });
    let Some(lags) = tails.into_iter().find(|lags| lags.len() >= 2 && is_live(lags)) else {
        let why = if lags.len() < 2 {
            "one cycle's times show no pattern"
        } else {
            "the files' times do not look like a live delivery"
        };
        said.push(format!("`due` was not learnt, since {why}; edit the line or give --max-age, or a feed that stops will pass"));
        return None;
    };
    let spacing = median(lags.windows(2).map(|pair| pair[1].0 - pair[0].0));
    let mut by_step: BTreeMap<i64, Vec<i64>> = BTreeMap::new();
    for (time, steps) in arrivals.range(lags[0].0..) {
        // Steps of months differ from cycle to cycle, and come together anyway.
        let key = |step: i64| if spacing >= 28 * DAY { 0 } else { step };
        steps.iter().for_each(|(&step, changed)| {
            by_step.entry(key(step)).or_default().push(changed - time)
        });
    }
    let point = |(step, lags): (i64, Vec<i64>)| {
        // A file that was fetched again days later says nothing about the feed.
        let limit = median(lags.iter().copied()) + (2 * spacing).max(DAY / 2);
        let lag = lags.into_iter().filter(|&lag| lag <= limit).max().unwrap_or(0);
        let margin = (spacing * 3 / 2).clamp(HOUR / 2, 5 * HOUR / 2).max(spacing / 10).max(lag / 4);
        (step, (lag + margin + ROUNDING - 1).div_euclid(ROUNDING) * ROUNDING)
    };
    let due = thinned(&by_step.into_iter().map(point).collect::<Vec<_>>());
    if now - lags[lags.len() - 1].0 > due.last() + (30 * DAY).max(3 * spacing) {
        said.push(
            "`due` was not learnt, since the feed has had nothing new for over a month".into(),
        );
        return None;
    }
    Some(due)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn learnt(changed: impl Fn(i64, i64) -> i64) -> Option<Due> {
        let steps =
            |time| (0..=24).step_by(6).map(|step| (step * HOUR, changed(time, step))).collect();
        let arrivals =
            (0..12).map(|cycle| cycle * 6 * HOUR).map(|time| (time, steps(time))).collect();
        learn(&arrivals, 4 * DAY, &mut Vec::new())
    }

    #[test]
    fn only_a_live_delivery_teaches_when_steps_are_due() {
        let due = learnt(|time, step| time + 2 * HOUR + step * 600).unwrap();
        assert_eq!(due.0, [(0, 9 * HOUR / 2), (DAY, 17 * HOUR / 2)].into());
        let nightly = learnt(|time, _| (time / DAY + 1) * DAY).unwrap();
        assert_eq!(nightly.0, [(0, 30 * HOUR)].into());
        assert!(learnt(|_, _| 4 * DAY).is_none());
        assert!(learnt(|time, _| 3 * DAY + time / 20).is_none(), "a slow backfill");
    }
}
