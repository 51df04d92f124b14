//! What goes into the judging of a feed, and what comes out of it.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::qa::delivery::Delivery;
use crate::qa::expect::Feed;
use crate::qa::expect::schedule::Stretch;
use crate::qa::expect::step::Step;
use crate::qa::rules::cycle::Comparison;
use crate::qa::rules::noted::{Noted, Setting};
use crate::qa::rules::observations::Observed;
use crate::qa::rules::wording::{Members, Steps};

/// One reference time of a feed, as it was found.
#[derive(Default)]
pub struct Standing {
    pub fields: Option<Rc<Comparison>>,
    pub reports: Option<Observed>,
    /// A file that adds to it is still arriving.
    pub is_arriving: bool,
    /// It is old enough to be deleted.
    pub is_retired: bool,
}

impl Standing {
    pub fn is_whole(&self) -> bool {
        self.fields.as_ref().is_none_or(|fields| fields.missing.is_clear())
            && self.reports.as_ref().is_none_or(|reports| reports.shortfalls.is_empty())
    }
}

/// What judging a feed gave.
#[derive(Default)]
pub struct Course {
    pub cycles: BTreeMap<i64, Standing>,
    /// Absent cycles, each with what its first should have held.
    pub gaps: Vec<(Stretch, Rc<Comparison>)>,
    pub is_late: bool,
    pub findings: Vec<Noted>,
}

impl Feed {
    /// When a step of a cycle must be there. Without `due`, it must be there with the first.
    pub fn deadline(&self, time: i64, step: Option<Step>) -> Option<i64> {
        self.due.as_ref().map(|due| time + due.of(step.map_or(0, |step| step.after(time))))
    }

    pub fn is_overdue(&self, time: i64, step: Option<Step>, now: i64) -> bool {
        self.deadline(time, step).is_none_or(|deadline| deadline <= now)
    }
}

pub struct FeedCheck<'a, 'b> {
    pub setting: Setting<'a>,
    pub feed: &'a Feed,
    pub delivery: &'a mut Delivery<'b>,
    /// Whether `late` is on. If not, the end of the newest cycle is missing like any other.
    pub reports_late: bool,
    /// Whether BUFR data was decoded, and so shows stations, satellites and types.
    pub has_bufr_data: bool,
    pub spans: RefCell<Spans>,
}

/// The steps and members of layouts, kept so that a hole in every cycle does not slow each run.
type Spans = HashMap<(usize, usize), (Steps, Members)>;
