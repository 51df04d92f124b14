//! Puts times together from their parts.

use super::lanes::{Lanes, to_visit};
use super::noted::Noted;
use crate::base::time::{Stated, Time};
use crate::bufr::bits::Numbers;
use crate::bufr::header::full_year;
use crate::bufr::walk::{Outcome, Pass};

const HOUR: usize = 3;
/// In code table 008021. A drifting buoy states this time before that of its observation.
const LAST_KNOWN_POSITION: i64 = 26;

/// One statement of a time.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    /// `None` if it is missing, and an error if the calendar lacks it.
    pub time: Option<Result<Time, Stated>>,
    /// Whether the report says that this is not when it was observed.
    is_aside: bool,
}

/// The earliest and the latest.
pub(super) fn bounds(moments: impl Iterator<Item = Moment>) -> (Option<Time>, Option<Time>) {
    let times = moments.filter_map(|moment| moment.time?.ok()).map(|time| (time, time));
    times.reduce(|(first, last), (time, _)| (first.min(time), last.max(time))).unzip()
}

#[derive(Default)]
pub(super) struct Times {
    pub noted: Noted<Moment>,
    reference: Option<Time>,
    /// Year to second. A part holds until it, or a coarser one, is stated again.
    parts: [Lanes<Option<i64>>; 6],
    /// The time that has not been noted yet.
    open: Option<Statement>,
    is_aside: bool,
}

#[derive(Clone, Copy)]
struct Statement {
    coarsest: usize,
    finest: usize,
    is_aside: bool,
}

impl Times {
    /// Starts a message, whose offsets count from `reference`.
    pub fn begin(&mut self, reference: Option<Time>) {
        self.noted.clear();
        *self = Self { noted: std::mem::take(&mut self.noted), reference, ..Self::default() };
    }

    pub fn signify(&mut self, significance: &Numbers<'_>) {
        self.is_aside = significance.get(0) == Some(LAST_KNOWN_POSITION);
    }

    pub fn set(&mut self, part: usize, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        if self.open.is_some_and(|open| part <= open.finest) {
            self.note(pass)?;
        }
        self.parts[part] = Lanes::whole(numbers);
        for (finer, lanes) in self.parts.iter_mut().enumerate().skip(part + 1) {
            *lanes = Lanes::Shared((finer >= HOUR).then_some(0));
        }
        let begun = Statement { coarsest: part, finest: part, is_aside: self.is_aside };
        self.open.get_or_insert(begun).finest = part;
        Ok(())
    }

    pub fn offset(&mut self, unit_seconds: u16, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        self.note(pass)?;
        let reference = self.reference;
        let time = |value: i64| {
            let seconds = numbers.decimal(value.saturating_mul(unit_seconds.into())).rounded();
            reference?.plus_seconds(seconds?).map(Ok)
        };
        let moment = |subset| Moment { time: numbers.get(subset).and_then(time), is_aside: false };
        self.noted.add(numbers.stored().len(), |subset| Ok(moment(subset)))
    }

    pub fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        self.note(pass)?;
        (self.parts, self.is_aside) = Default::default();
        self.noted.end_subsets(pass)
    }

    /// When a report was observed.
    pub fn chief_of(&self, subset: usize) -> Option<Time> {
        let (moments, time) = (self.noted.of(subset), |moment: Moment| moment.time?.ok());
        let observed = moments.clone().filter(|moment| !moment.is_aside).find_map(time);
        observed.or_else(|| moments.clone().find_map(time))
    }

    fn note(&mut self, pass: &mut Pass) -> Outcome {
        let Some(Statement { coarsest, is_aside, .. }) = self.open.take() else { return Ok(()) };
        let count = to_visit(self.parts.iter().all(Lanes::is_shared), pass)?;
        let (mut previous, mut time) = ([None; 6], None);
        self.noted.add(count, |subset| {
            let parts = self.parts.each_ref().map(|lanes| lanes.get(subset));
            if parts != previous {
                // A day on its own may be a code: CLIMAT adds 50 to that of a repeated extreme.
                time = stated(parts).map(instant).filter(|time| time.is_ok() || coarsest == 0);
                previous = parts;
            }
            Ok(Moment { time, is_aside })
        })
    }
}

/// A missing minute or second is 0.
fn stated([year, month, day, hour, minute, second]: [Option<i64>; 6]) -> Option<Stated> {
    let small = |part: i64| u8::try_from(part).unwrap_or(u8::MAX);
    Some(Stated {
        year: full_year(year?.try_into().ok()?),
        month: small(month?),
        day: small(day?),
        hour: small(hour?),
        minute: small(minute.unwrap_or(0)),
        second: small(second.unwrap_or(0)),
    })
}

/// A leap second is the one before it, and 24:00 is the day's end.
fn instant(stated: Stated) -> Result<Time, Stated> {
    match stated {
        Stated { second: 60, .. } => Stated { second: 59, ..stated }.time(),
        Stated { hour: 24, minute: 0, second: 0, .. } => {
            Stated { hour: 0, ..stated }.time().and_then(|start| start.plus_seconds(86_400))
        }
        _ => stated.time(),
    }
    .ok_or(stated)
}
