//! Pairs latitudes with longitudes.

use super::lanes::{Lanes, to_visit};
use super::noted::Noted;
use crate::base::decimal::Decimal;
use crate::bufr::bits::Numbers;
use crate::bufr::walk::{Outcome, Pass};

/// Angles are kept as integers with this many decimals of a degree.
const DECIMALS: i16 = 9;

/// A position as a report states it, which may be partly missing or impossible.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position([Option<i64>; 2]);

fn decimal(angle: i64) -> Decimal {
    // Nearly all angles have five decimals or fewer, and one division drops the other zeros.
    if angle % 10_000 == 0 {
        Decimal::new(angle / 10_000, 4 - DECIMALS)
    } else {
        Decimal::new(angle, -DECIMALS)
    }
}

impl Position {
    pub fn latitude(self) -> Option<Decimal> {
        self.0[0].map(decimal)
    }

    pub fn longitude(self) -> Option<Decimal> {
        self.0[1].map(decimal)
    }

    /// The latitude and the longitude, each unless it is missing.
    pub fn degrees(self) -> [Option<f64>; 2] {
        self.0.map(|angle| Some(angle? as f64 / 1e9))
    }

    pub(super) fn is_whole(self) -> bool {
        self.0.iter().all(Option::is_some)
    }
}

/// The least and the greatest latitude, and then longitude.
pub(super) fn bounds(positions: impl Iterator<Item = Position>) -> [Option<Decimal>; 4] {
    let mut ranges = [(i64::MAX, i64::MIN); 2];
    for Position(angles) in positions {
        for (range, angle) in ranges.iter_mut().zip(angles) {
            *range = angle.map_or(*range, |angle| (range.0.min(angle), range.1.max(angle)));
        }
    }
    let [latitudes, longitudes] =
        ranges.map(|(low, high)| (low <= high).then(|| (decimal(low), decimal(high))).unzip());
    [latitudes.0, latitudes.1, longitudes.0, longitudes.1]
}

#[derive(Default)]
pub(super) struct Places {
    pub noted: Noted<Position>,
    /// A latitude or a longitude that waits for the other.
    waiting: [Option<Lanes<Option<i64>>>; 2],
}

impl Places {
    pub fn begin(&mut self) {
        self.noted.clear();
        self.waiting = [None, None];
    }

    pub fn set(&mut self, is_longitude: bool, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        let half = usize::from(is_longitude);
        if self.waiting[half].is_some() {
            self.note(pass)?;
        }
        let angle = numbers.with_decimals(DECIMALS);
        let lane = |subset| Ok(numbers.get(subset).map(&angle));
        self.waiting[half] = Some(Lanes::build(numbers.stored().len(), lane)?);
        if self.waiting[1 - half].is_some() { self.note(pass) } else { Ok(()) }
    }

    pub fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        if self.waiting.iter().any(Option::is_some) {
            self.note(pass)?;
        }
        self.noted.end_subsets(pass)
    }

    fn note(&mut self, pass: &mut Pass) -> Outcome {
        let halves = std::mem::take(&mut self.waiting).map(Option::unwrap_or_default);
        let count = to_visit(halves.iter().all(Lanes::is_shared), pass)?;
        self.noted.add(count, |subset| Ok(Position(halves.each_ref().map(|it| it.get(subset)))))
    }
}
