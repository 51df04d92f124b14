//! Instants in UTC, as messages state them and as records print them.

use std::fmt;

use chrono::{DateTime, Datelike, Months, NaiveDate, NaiveDateTime, Timelike};

/// An instant in UTC, to the second, in the years 0 to 9999.
///
/// It prints as `2026-01-15T06:00:00Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(NaiveDateTime);

/// A date and time as a message states it, which may be impossible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stated {
    pub year: i32,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl Stated {
    /// What a GRIB1 year and century of all ones come to.
    pub const NO_YEAR: i32 = 254 * 100 + 255;

    /// A climatology marks its year as missing, and may mark its day so too.
    pub fn has_no_year(self) -> bool {
        matches!(self.year, Self::NO_YEAR | 0xffff) && matches!(self.month, 1..=12)
    }

    /// The date as one number: 20260115.
    pub fn date_number(self) -> i64 {
        i64::from(self.year) * 10_000 + i64::from(self.month) * 100 + i64::from(self.day)
    }

    /// The hour and minute as one number: 630.
    pub fn clock_number(self) -> i64 {
        i64::from(self.hour) * 100 + i64::from(self.minute)
    }

    /// The month and day as MARS words a climatology's: `apr-01`, or `apr` for a whole month.
    pub fn day_of_any_year(self) -> Option<String> {
        let at = usize::from(self.month.checked_sub(1)?) * 3;
        let month = "janfebmaraprmayjunjulaugsepoctnovdec".get(at..at + 3)?;
        Some(if self.day == 255 { month.into() } else { format!("{month}-{:02}", self.day) })
    }

    /// The instant, unless the calendar has no such day or the day no such time.
    pub fn time(self) -> Option<Time> {
        let date = NaiveDate::from_ymd_opt(self.year, self.month.into(), self.day.into())?;
        Time::checked(date.and_hms_opt(self.hour.into(), self.minute.into(), self.second.into())?)
    }
}

impl fmt::Display for Stated {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second } = self;
        match self.has_no_year().then(|| self.day_of_any_year()).flatten() {
            Some(day) => write!(out, "{day} {hour:02}:{minute:02}"),
            None => write!(out, "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
        }
    }
}

impl Time {
    fn checked(time: NaiveDateTime) -> Option<Self> {
        (0..=9999).contains(&time.year()).then_some(Self(time))
    }

    /// Seconds since 1970-01-01T00:00:00Z.
    pub fn unix_seconds(self) -> i64 {
        self.0.and_utc().timestamp()
    }

    pub(crate) fn from_unix_seconds(seconds: i64) -> Option<Self> {
        Self::checked(DateTime::from_timestamp(seconds, 0)?.naive_utc())
    }

    pub(crate) fn stated(self) -> Stated {
        let [month, day, hour, minute, second] =
            [self.0.month(), self.0.day(), self.0.hour(), self.0.minute(), self.0.second()]
                .map(|part| part as u8);
        Stated { year: self.0.year(), month, day, hour, minute, second }
    }

    pub(crate) fn plus_seconds(self, seconds: i64) -> Option<Self> {
        Self::from_unix_seconds(self.unix_seconds().checked_add(seconds)?)
    }

    /// Moves along the calendar; a day that the month lacks becomes its last.
    pub(crate) fn plus_months(self, months: i64) -> Option<Self> {
        let count = Months::new(u32::try_from(months.unsigned_abs()).ok()?);
        Self::checked(if months < 0 {
            self.0.checked_sub_months(count)?
        } else {
            self.0.checked_add_months(count)?
        })
    }

    pub(crate) fn seconds_since(self, earlier: Self) -> i64 {
        self.unix_seconds() - earlier.unix_seconds()
    }

    /// The printed form as bytes, which spares writers the formatting machinery.
    pub(crate) fn text(self) -> [u8; 20] {
        let (time, year) = (self.0, self.0.year().unsigned_abs());
        let mut text = *b"0000-00-00T00:00:00Z";
        let pairs = [
            year / 100,
            year % 100,
            time.month(),
            time.day(),
            time.hour(),
            time.minute(),
            time.second(),
        ];
        for (at, pair) in [0, 2, 5, 8, 11, 14, 17].into_iter().zip(pairs) {
            text[at] += (pair / 10) as u8;
            text[at + 1] += (pair % 10) as u8;
        }
        text
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(str::from_utf8(&self.text()).map_err(|_| fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(year: i32, month: u8, day: u8) -> Option<Time> {
        Stated { year, month, day, hour: 6, ..Stated::default() }.time()
    }

    #[test]
    fn impossible_dates_have_no_instant() {
        assert_eq!([day(2026, 2, 29), day(2026, 13, 1), day(65535, 1, 1)], [None; 3]);
        assert_eq!(day(2024, 2, 29).unwrap().to_string(), "2024-02-29T06:00:00Z");
    }

    #[test]
    fn months_follow_the_calendar() {
        let start = day(2024, 1, 31).unwrap();
        assert_eq!(start.plus_months(1), day(2024, 2, 29));
        assert_eq!(start.plus_months(-13), day(2022, 12, 31));
        assert_eq!(start.plus_months(i64::MAX), None);
    }
}
