//! Puts times together from their parts, and keeps the earliest and the latest.

use super::lanes::{Lanes, to_visit};
use crate::base::time::{Stated, Time};
use crate::bufr::bits::Numbers;
use crate::bufr::header::full_year;
use crate::bufr::walk::{Outcome, Pass};

const HOUR: usize = 3;

#[derive(Default)]
pub(super) struct Times {
    pub bounds: Option<(Time, Time)>,
    reference: Option<Time>,
    /// Year to second. A part holds until it, or a coarser one, is stated again.
    parts: [Lanes<Option<i64>>; 6],
    /// The finest part of a time that has not been counted yet.
    finest: Option<usize>,
}

impl Times {
    /// Starts a message, whose offsets count from `reference`.
    pub fn after(reference: Option<Time>) -> Self {
        Self { reference, ..Self::default() }
    }

    pub fn set(&mut self, part: usize, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        if self.finest.is_some_and(|finest| part <= finest) {
            self.count(pass)?;
        }
        self.parts[part] = Lanes::whole(numbers);
        for (finer, lanes) in self.parts.iter_mut().enumerate().skip(part + 1) {
            *lanes = Lanes::Shared((finer >= HOUR).then_some(0));
        }
        self.finest = Some(part);
        Ok(())
    }

    pub fn offset(&mut self, unit_seconds: u16, numbers: &Numbers<'_>) {
        for value in numbers.stored().flatten() {
            let seconds = numbers.decimal(value.saturating_mul(unit_seconds.into())).rounded();
            self.include(self.reference.zip(seconds).and_then(|(at, by)| at.plus_seconds(by)));
        }
    }

    pub fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        if self.finest.take().is_some() {
            self.count(pass)?;
            self.parts = Default::default();
        }
        Ok(())
    }

    fn count(&mut self, pass: &mut Pass) -> Outcome {
        let mut previous = [None; 6];
        for subset in 0..to_visit(self.parts.iter().all(Lanes::is_shared), pass)? {
            let parts = self.parts.each_ref().map(|lanes| lanes.get(subset));
            if parts != previous {
                self.include(time(parts));
                previous = parts;
            }
        }
        Ok(())
    }

    fn include(&mut self, time: Option<Time>) {
        if let Some(time) = time {
            let (first, last) = self.bounds.unwrap_or((time, time));
            self.bounds = Some((first.min(time), last.max(time)));
        }
    }
}

/// A missing minute or second is 0, and a leap second is the one before it.
fn time([year, month, day, hour, minute, second]: [Option<i64>; 6]) -> Option<Time> {
    let small = |part: i64| u8::try_from(part).ok();
    Stated {
        year: full_year(year?.try_into().ok()?),
        month: small(month?)?,
        day: small(day?)?,
        hour: small(hour?)?,
        minute: small(minute.unwrap_or(0))?,
        second: small(second.map_or(0, |second| if second == 60 { 59 } else { second }))?,
    }
    .time()
}
