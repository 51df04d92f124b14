//! The time that a GRIB1 field describes, by code tables 4 and 5.

use super::Product;
use crate::base::time::Time;
use crate::grib::{Span, Steps};
use crate::tables::codes::JMA;

impl Product<'_> {
    fn span(&self, count: i64) -> Option<Span> {
        match self.time_unit {
            13 => Some(Span::Seconds(count * 900)),
            14 => Some(Span::Seconds(count * 1800)),
            254 => Some(Span::Seconds(count)),
            unit => Span::of(count, unit),
        }
    }

    /// The steps as ecCodes gives them: P1 and P2 as they stand, and a month as 30 days.
    pub fn plain_steps(&self) -> Steps {
        let (p1, p2) = (i64::from(self.p1), i64::from(self.p2));
        let (start, end) = match (self.time_range, self.step_type()) {
            (10, _) => (p1 << 8 | p2, p1 << 8 | p2),
            (_, Some("instant")) => (p1, p1),
            (0, Some("accum")) => (0, p1),
            _ => (p1, p2),
        };
        let seconds = |count| match self.span(count) {
            _ if count == 0 => Some(0),
            Some(Span::Months(months)) => Some(months * 30 * 86_400),
            span => span?.seconds_from(None),
        };
        Steps { start: seconds(start), end: seconds(end) }
    }

    /// For a statistic over several products, the steps run from the first one to the last.
    pub fn steps(&self, reference: Option<Time>) -> Steps {
        let (p1, p2) = (i64::from(self.p1), i64::from(self.p2));
        let later = i64::from(self.averaged.saturating_sub(1));
        let hours = |hours: i64| later * hours * 3600;
        // The start and the end in the message's unit, and seconds to add to the end.
        let (start, end, shift) = match (self.time_range, self.centre) {
            // Some centres mark a sum since the start of the forecast only by its parameter.
            (0, _) if p1 > 0 && self.step_type() == Some("accum") => (0, p1, 0),
            // An analysis by nudging covers the time up to its reference time.
            (13, _) => ((p1 - p2).min(0), 0, 0),
            (0 | 1 | 11 | 14, _) if p2 > p1 && self.step_type() != Some("instant") => (p1, p2, 0),
            (0 | 1 | 11 | 14 | 117, _) => (p1, p1, 0),
            (2..=5, _) => (p1, p2, 0),
            (6, _) => (-p1, -p2, 0),
            (7, _) => (-p1, p2, 0),
            (10, _) => (p1 << 8 | p2, p1 << 8 | p2, 0),
            (51, _) => (0, p2, 0),
            (113..=116 | 118..=125, _) | (132, JMA) => (p1, p1 + later * p2, 0),
            (128, _) | (129, JMA) => (p1, p2, hours(24)),
            (130, centre) if centre != JMA => (p1, p2, hours(24)),
            (129..=131, _) => (p1, p2 + later * (p2 - p1), 0),
            (132..=136, _) => (p1, p2, 0),
            (137 | 138, _) => (p1, p2, hours(6)),
            (139 | 140, _) => (p1, p2, hours(12)),
            _ => return Steps::default(),
        };
        // Analyses at the reference time often leave the unit unset.
        let seconds =
            |count| if count == 0 { Some(0) } else { self.span(count)?.seconds_from(reference) };
        Steps { start: seconds(start), end: seconds(end).map(|end| end + shift) }
    }
}
