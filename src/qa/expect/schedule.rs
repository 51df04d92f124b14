//! When a feed has cycles, and when their steps are due.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, Datelike};

pub const HOUR: i64 = 3600;
pub const DAY: i64 = 24 * HOUR;
pub const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// Whether a list that restricts something, unless it is empty, lets this through.
pub fn allows<T: Ord>(list: &BTreeSet<T>, item: T) -> bool {
    list.is_empty() || list.contains(&item)
}

/// The weekday (Monday is 0), the day of the month and the month of an instant.
pub fn date_of(time: i64) -> [u32; 3] {
    let date = DateTime::from_timestamp(time, 0).unwrap_or_default();
    [date.weekday().num_days_from_monday(), date.day(), date.month()]
}

#[derive(Clone, Default)]
pub struct Schedule {
    /// Reference times as seconds after midnight. Without any, gaps between cycles are allowed.
    pub times: BTreeSet<i64>,
    pub weekdays: BTreeSet<u32>,
    pub days: BTreeSet<u32>,
    pub months: BTreeSet<u32>,
}

/// Consecutive cycles.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub count: u64,
    pub first: i64,
    pub last: i64,
}

impl Schedule {
    pub fn is_daily(&self) -> bool {
        self.weekdays.is_empty() && self.days.is_empty() && self.months.is_empty()
    }

    fn has_day(&self, midnight: i64) -> bool {
        self.is_daily() || {
            let [weekday, day, month] = date_of(midnight);
            allows(&self.weekdays, weekday)
                && allows(&self.days, day)
                && allows(&self.months, month)
        }
    }

    /// The cycles strictly between two instants.
    pub fn between(&self, after: i64, before: i64) -> Option<Stretch> {
        let (earliest, latest) = self.times.first().zip(self.times.last())?;
        let days = (after.div_euclid(DAY)..=before.div_euclid(DAY)).map(|day| day * DAY);
        let of_day = |midnight: i64| {
            let (from, to) = ((after + 1 - midnight).max(0), (before - midnight).min(DAY));
            let (count, first, last) = match (from, to) {
                (0, DAY) => (self.times.len(), earliest, latest),
                _ => {
                    let times = self.times.range(from..to.max(from));
                    (times.clone().count(), times.clone().next()?, times.clone().next_back()?)
                }
            };
            Some(Stretch { count: count as u64, first: midnight + first, last: midnight + last })
        };
        let each = days.filter(|&midnight| self.has_day(midnight)).filter_map(of_day);
        each.reduce(|all, day| Stretch { count: all.count + day.count, last: day.last, ..all })
    }
}

/// By when, after its reference time, each of these steps has arrived. Those between lie on a
/// straight line, and those beyond are like the nearest. All are seconds.
#[derive(Clone, Default)]
pub struct Due(pub BTreeMap<i64, i64>);

impl Due {
    pub fn of(&self, step: i64) -> i64 {
        match (self.0.range(..=step).next_back(), self.0.range(step..).next()) {
            (Some((&from, &early)), Some((&to, &late))) if from < to => {
                let share = (step - from) as f64 / (to - from) as f64;
                early + (share * (late - early) as f64) as i64
            }
            (before, after) => before.or(after).map_or(0, |(_, &lag)| lag),
        }
    }

    pub fn first(&self) -> i64 {
        self.0.values().copied().min().unwrap_or(0)
    }

    pub fn last(&self) -> i64 {
        self.0.values().copied().max().unwrap_or(0)
    }
}

/// Observations carry their own times, so a cycle of them is a window of time.
#[derive(Clone, Copy)]
pub struct Window {
    pub length: i64,
    /// Whether the window lies around its cycle's time, or starts there.
    pub is_centred: bool,
}

impl Default for Window {
    fn default() -> Self {
        Self { length: 6 * HOUR, is_centred: true }
    }
}

impl Window {
    pub fn cycle_of(self, time: i64) -> i64 {
        let shifted = time + if self.is_centred { self.length / 2 } else { 0 };
        shifted - shifted.rem_euclid(self.length)
    }
}
