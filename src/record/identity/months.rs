//! The steps of monthly and seasonal products, whose length in hours changes with the calendar.

use crate::Time;
use crate::base::time::Stated;
use crate::record::{Body, Record};
use crate::tables::local::Key;

const DAY: i64 = 86_400;

/// Calendar months from the first whole month of a run. That month is `0..1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Months {
    pub start: i64,
    pub end: i64,
}

/// Months since the year 0.
fn month_of(time: Stated) -> i64 {
    i64::from(time.year) * 12 + i64::from(time.month) - 1
}

/// The first month that starts at this time or later.
fn next_whole_month(time: Stated) -> i64 {
    month_of(time) + i64::from((time.day, time.hour) != (1, 0))
}

/// The month that starts within a day of this time: a mean may stop at its last sample.
fn month_starting_near(time: Time) -> Option<i64> {
    let later = time.plus_seconds(DAY)?.stated();
    (later.day <= 2 || (later.day, later.clock_number()) == (3, 0)).then(|| month_of(later))
}

impl Record<'_> {
    /// The months that the field covers, if it is a monthly or seasonal product.
    #[inline]
    pub fn months(&self) -> Option<Months> {
        if let Some(month) = self.verifying_month() {
            let start = month - next_whole_month(self.reference_time()?.stated());
            return Some(Months { start, end: start + 1 });
        }
        let steps = self.steps();
        let (start, end) = (steps.start?, steps.end?);
        let is_counted_in_months = || match self.body {
            Body::Grib1(field) => matches!(field.product.time_unit, 3..=7),
            _ => self.grib2().is_some_and(|field| {
                let outer = field.product.interval().and_then(|interval| interval.range(0));
                let length = outer.map(|range| range.length).or(field.product.forecast_time());
                length.is_some_and(|length| matches!(length.unit, 3..=7))
            }),
        };
        if end - start < 26 * DAY && (end < 28 * DAY || !is_counted_in_months()) {
            return None;
        }
        let reference = self.reference_time()?;
        let [first, last] = [start, end].map(|step| reference.plus_seconds(step));
        if is_counted_in_months() {
            let since = |time: Time| month_of(time.stated()) - month_of(reference.stated());
            return Some(Months { start: since(first?), end: since(last?) });
        }
        // A sum since the start of a run covers a month only by chance.
        if start == 0 && self.step_type() == Some("accum") && !self.is_over_runs() {
            return None;
        }
        let (first, last) = (month_starting_near(first?)?, month_starting_near(last?)?);
        let base = next_whole_month(reference.stated()).min(first);
        (last > first).then_some(Months { start: first - base, end: last - base })
    }

    /// GRIB1's seasonal definitions state the month as 202603.
    fn verifying_month(&self) -> Option<i64> {
        let stated = self.grib1()?.product.extension.local()?.number(Key::VerifyingMonth)?;
        let (year, month) = (stated / 100, stated % 100);
        let is_near = (year - i64::from(self.stated_time().year)).abs() <= 100;
        (is_near && (1..=12).contains(&month)).then_some(year * 12 + month - 1)
    }

    /// Whether the statistic is over several runs, or over other statistics.
    fn is_over_runs(&self) -> bool {
        match self.body {
            Body::Grib1(field) => field.product.time_range >= 51,
            _ => self.grib2().and_then(|field| field.product.interval()).is_some_and(|all| {
                all.count() > 1 || all.ranges().any(|range| range.increment_kind == 1)
            }),
        }
    }
}
