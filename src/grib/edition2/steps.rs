//! The time that a GRIB2 field describes: its forecast time, and the interval of a statistic.

use super::{Product, date};
use crate::base::time::{Stated, Time};
use crate::grib::{Span, Steps};
use crate::tables::templates::Block;

/// A count of a unit of code table 4.4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    pub unit: u8,
    pub count: i64,
    is_missing: bool,
}

impl Amount {
    #[inline]
    fn read(octets: &[u8]) -> Option<Self> {
        let (unit, stated, sign) = match *octets {
            [unit, a, b, c, d] => (unit, u32::from_be_bytes([a, b, c, d]), 1 << 31),
            [unit, a, b] => (unit, u32::from_be_bytes([0, 0, a, b]), 1 << 15),
            _ => return None,
        };
        let size = i64::from(stated & !sign);
        let count = if stated & sign == 0 { size } else { -size };
        Some(Self { unit, count, is_missing: stated == sign | (sign - 1) })
    }

    pub fn seconds_from(self, start: Option<Time>) -> Option<i64> {
        // Some centres write negative times in two's complement; nothing is 2^30 units ago.
        let count = if self.count < -(1 << 30) { -self.count - (1 << 31) } else { self.count };
        match self.unit {
            _ if self.is_missing => None,
            _ if count == 0 => Some(0),
            13 => Some(count),
            unit => Span::of(count, unit)?.seconds_from(start),
        }
    }
}

/// One statistic over time. Of several, the first is the outermost.
#[derive(Clone, Copy, Debug)]
pub struct TimeRange {
    /// Code table 4.10.
    pub statistic: u8,
    /// Code table 4.11: whether the reference time or the forecast time moves.
    pub increment_kind: u8,
    pub length: Amount,
    pub increment: Amount,
}

#[derive(Clone, Copy, Debug, Hash)]
pub struct Interval<'a> {
    pub end: Option<Stated>,
    /// How many values the statistic had to do without.
    pub missing: u32,
    ranges: &'a [u8],
}

impl<'a> Interval<'a> {
    /// Without its end, it is the same in every run.
    pub fn undated(self) -> Self {
        Self { end: None, ..self }
    }

    pub fn count(&self) -> usize {
        self.ranges.len() / 12
    }

    pub fn range(&self, index: usize) -> Option<TimeRange> {
        let octets = self.ranges.chunks_exact(12).nth(index)?;
        let (length, increment) = (Amount::read(&octets[2..7])?, Amount::read(&octets[7..])?);
        Some(TimeRange { statistic: octets[0], increment_kind: octets[1], length, increment })
    }

    pub fn ranges(&self) -> impl Iterator<Item = TimeRange> + use<'a> {
        let interval = *self;
        (0..self.count()).filter_map(move |index| interval.range(index))
    }

    /// The step at which the outermost range ends, going by its length.
    pub fn end_by_length(&self, reference: Option<Time>, start: i64) -> Option<i64> {
        let start_time = reference.and_then(|reference| reference.plus_seconds(start));
        Some(start + self.range(0)?.length.seconds_from(start_time)?)
    }

    /// The step of the stated end.
    pub fn end_by_date(&self, reference: Option<Time>) -> Option<i64> {
        Some(self.end?.time()?.seconds_since(reference?))
    }
}

impl<'a> Product<'a> {
    pub fn forecast_time(&self) -> Option<Amount> {
        Amount::read(&self.block(Block::ForecastTime)?[3..])
    }

    pub fn interval(&self) -> Option<Interval<'a>> {
        let (end, rest) = match self.block(Block::Interval) {
            Some(block) => (Some(date(block).ok()?.1), &block[8..]),
            None => (None, self.block(Block::Range)?),
        };
        let (missing, ranges) = rest.split_first_chunk()?;
        Some(Interval { end, missing: u32::from_be_bytes(*missing), ranges })
    }

    pub fn steps(&self, reference: Option<Time>) -> Steps {
        let start = self.forecast_time().and_then(|time| time.seconds_from(reference));
        let end = match self.interval() {
            // The stated end also covers nested ranges, so it stands unless it cannot be right.
            Some(interval) => {
                let by_length = start.and_then(|start| interval.end_by_length(reference, start));
                let is_possible = |&end: &i64| start.is_none_or(|start| end >= start);
                interval.end_by_date(reference).filter(is_possible).or(by_length)
            }
            None if self.is_cut => None,
            None => start,
        };
        Steps { start, end }
    }

    /// When the field holds. Observations have no forecast time, and hold at the reference time.
    pub fn holds_at_reference_time(&self) -> bool {
        self.layout.is_some_and(|blocks| !blocks.contains(&Block::ForecastTime))
    }

    /// The statistic that ecCodes reports: that of the innermost range.
    pub fn statistic(&self) -> Option<u8> {
        match self.interval() {
            Some(interval) => Some(interval.range(interval.count().checked_sub(1)?)?.statistic),
            None => self.block(Block::LocalTimeStatistic).map(|block| block[0]),
        }
    }

    /// ecCodes' word. Its classic names tell a mean over days from a mean over steps.
    pub fn step_type(&self, is_classic: bool) -> Option<&'static str> {
        let Some(statistic) = self.statistic() else {
            let is_instant = self.layout.is_some() && !self.is_cut && self.interval().is_none();
            return is_instant.then_some("instant");
        };
        let innermost = self.interval().and_then(|all| all.range(all.count() - 1));
        match statistic {
            0 if is_classic && innermost.is_some_and(|range| range.increment_kind == 1) => {
                Some("avgd")
            }
            _ => statistic_word(statistic),
        }
    }
}

/// ecCodes' word for a statistic of code table 4.10.
pub fn statistic_word(code: u8) -> Option<&'static str> {
    let words = [
        "avg", "accum", "max", "min", "diff", "rms", "sd", "cov", "sdiff", "ratio", "stdanom",
        "sum",
    ];
    Some(match code {
        100 => "severity",
        101 => "mode",
        102 => "index",
        255 => "instant",
        _ => words.get(usize::from(code))?,
    })
}
