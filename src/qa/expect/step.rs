//! Steps and intervals as an expectation holds them: in seconds, or by the calendar.

use std::fmt;

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime};

use crate::base::runs::duration_words;
use crate::qa::state::facts::Slot;
use crate::select;

const MEAN_MONTH: i64 = 2_629_746;

/// The months from the year 0 to an instant's.
pub fn month_number(time: i64) -> i64 {
    let date = DateTime::from_timestamp(time, 0).unwrap_or_default();
    i64::from(date.year()) * 12 + i64::from(date.month0())
}

fn month_start(number: i64) -> i64 {
    let year = number.div_euclid(12).clamp(-100_000, 100_000) as i32;
    let date = NaiveDate::from_ymd_opt(year, number.rem_euclid(12) as u32 + 1, 1);
    date.unwrap_or_default().and_time(NaiveTime::MIN).and_utc().timestamp()
}

/// So many seconds after the reference time or, with `months`, after the end of a calendar month.
/// The month of the reference time is the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub months: i64,
    pub seconds: i64,
}

impl Step {
    pub fn plain(seconds: i64) -> Self {
        Self { months: 0, seconds }
    }

    /// A step as counted from the nearest end of a month, if that lies after the reference time.
    pub fn by_calendar(time: i64, seconds: i64) -> Option<Self> {
        let month = month_number(time + seconds + MEAN_MONTH / 2);
        let months = month - month_number(time);
        (months > 0).then(|| Self { months, seconds: time + seconds - month_start(month) })
    }

    /// Its seconds after this reference time.
    pub fn after(self, time: i64) -> i64 {
        match self.months {
            0 => self.seconds,
            months => month_start(month_number(time) + months) + self.seconds - time,
        }
    }

    /// `6 h`, `3 month`, `1 month - 6 h`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let Some((count, rest)) = text.split_once("month") else {
            return select::duration(text).map(Self::plain);
        };
        let rest = rest.trim_start_matches('s').trim().trim_start_matches('+');
        let seconds = if rest.is_empty() { Some(0) } else { select::duration(rest).ok() };
        let months = count.trim().parse::<u16>().ok().map(i64::from);
        let step = months.zip(seconds).map(|(months, seconds)| Self { months, seconds });
        step.ok_or(format!("`{text}` is not a step; write it like `3 month` or `1 month - 6 h`"))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = duration_words(self.seconds.abs());
        match (self.months, self.seconds) {
            (0, seconds) => out.write_str(&duration_words(seconds)),
            (months, 0) => write!(out, "{months} month"),
            (months, ..0) => write!(out, "{months} month - {size}"),
            (months, _) => write!(out, "{months} month + {size}"),
        }
    }
}

/// Where an interval starts, said in a way that holds for many steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Interval {
    None,
    FromStart,
    /// With `months`, it starts so many months before its step's, and `seconds` into that month.
    Length(Step),
}

/// A slot in words that hold for every cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub step: Option<Step>,
    pub interval: Interval,
    pub member: Option<u32>,
}

impl Place {
    pub fn of(slot: Slot, time: i64, is_by_calendar: bool) -> Self {
        let by_calendar = |seconds| Step::by_calendar(time, seconds).filter(|_| is_by_calendar);
        let step = slot.end.map(|end| by_calendar(end).unwrap_or(Step::plain(end)));
        let interval = match (slot.start, slot.end, step) {
            (Some(0), Some(_), _) => Interval::FromStart,
            (Some(start), Some(end), Some(step)) => {
                let month = month_number(time + start + MEAN_MONTH / 2);
                let months = month_number(time) + step.months - month;
                Interval::Length(match step.months > 0 && months > 0 {
                    true => Step { months, seconds: time + start - month_start(month) },
                    false => Step::plain(end - start),
                })
            }
            _ => Interval::None,
        };
        Self { step, interval, member: slot.member }
    }

    pub fn slot(self, time: i64) -> Slot {
        let start = self.step.and_then(|step| {
            let start = match self.interval {
                Interval::None => return None,
                Interval::FromStart => 0,
                Interval::Length(Step { months: 0, seconds }) => step.after(time) - seconds,
                Interval::Length(Step { months, seconds }) => {
                    month_start(month_number(time) + step.months - months) + seconds - time
                }
            };
            (start != step.after(time)).then_some(start)
        });
        Slot { end: self.step.map(|step| step.after(time)), start, member: self.member }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_gives_back_its_slot() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let [time, start, length] =
                [500_000, 3000, 3000].map(|most| random.i64(..most).abs() % most * 3600);
            let slot = Slot {
                end: Some(start + length),
                start: (length > 0).then_some(start),
                member: None,
            };
            let place = Place::of(slot, time, random.bool());
            assert_eq!(place.slot(time), slot, "{place:?}");
            assert_eq!(Step::parse(&place.step.unwrap().to_string()), Ok(place.step.unwrap()));
        }
    }

    #[test]
    fn months_have_their_own_lengths() {
        let [january, february] = [0, 1].map(|month| month_start(2024 * 12 + month));
        let step = Step::parse("1 months").unwrap();
        assert_eq!([step.after(january), step.after(february)], [31, 29].map(|days| days * 86_400));
    }
}
