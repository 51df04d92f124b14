//! What is remembered of one file. The state file stores this as JSON, so a change to these
//! types needs a new `state::FACTS_VERSION`.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::Level;
use crate::base::text::put;
use crate::record::Record;

#[derive(Default, Serialize, Deserialize)]
pub struct Facts {
    pub has_messages: bool,
    /// The entry, offset, rule and detail of each finding.
    pub findings: Vec<(Option<String>, u64, String, String)>,
    pub field_count: u64,
    /// Each kind of field as a line, which `Kind::parse` reads.
    pub kinds: Vec<String>,
    /// By reference time, in seconds since 1970.
    pub times: BTreeMap<i64, AtTime>,
}

impl Facts {
    /// Whether it is data or should have been, and not just something else in the folder.
    pub fn counts_as_file(&self) -> bool {
        self.has_messages || !self.findings.is_empty()
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct AtTime {
    /// Where the first message with this reference time is.
    pub offset: u64,
    /// Indexes into `kinds`, with the step and the member.
    pub fields: BTreeSet<(u32, Slot)>,
    /// BUFR, by data category.
    pub reports: BTreeMap<u8, Reports>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reports {
    pub subsets: u64,
    pub stations: BTreeSet<String>,
}

/// A field's place among those of its kind and reference time.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(from = "PackedSlot", into = "PackedSlot")]
pub struct Slot {
    pub end: Option<i64>,
    /// Only an interval has a start.
    pub start: Option<i64>,
    pub member: Option<u32>,
}

type PackedSlot = (Option<i64>, Option<i64>, Option<u32>);

impl From<PackedSlot> for Slot {
    fn from((end, start, member): PackedSlot) -> Self {
        Self { end, start, member }
    }
}

impl From<Slot> for PackedSlot {
    fn from(slot: Slot) -> Self {
        (slot.end, slot.start, slot.member)
    }
}

/// A quantity on a level.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind {
    pub parameter: String,
    /// Empty for an instant.
    pub statistic: String,
    pub qualifier: String,
    pub level: Level,
}

impl Kind {
    /// A record's statistic, qualifier, level and every name of its parameter, between tabs.
    pub fn line_of(record: &Record<'_>) -> String {
        let mut line = String::with_capacity(64);
        line.push_str(record.step_type().filter(|word| *word != "instant").unwrap_or_default());
        line.push('\t');
        record.write_qualifier(&mut line);
        put!(&mut line, "\t{}\t", record.level().unwrap_or(&Level::NONE));
        record.write_label(&mut line);
        line.push('\t');
        record.write_code(&mut line);
        let short_name = record.concept().and_then(|concept| concept.word());
        [short_name, record.parameter().abbrev]
            .iter()
            .flatten()
            .for_each(|name| put!(&mut line, "\t{name}"));
        line
    }

    /// Reads such a line. The parameter goes by the first of its names that `is_wanted`, so that
    /// an expectation file still matches after a new table has named one of its codes.
    pub fn parse(line: &str, is_wanted: impl Fn(&str) -> bool) -> Self {
        let mut cells = line.split('\t');
        let mut cell = || cells.next().unwrap_or_default();
        let (statistic, qualifier, level) =
            (cell().to_owned(), cell().to_owned(), cell().parse().unwrap_or(Level::NONE));
        let parameter =
            cells.clone().find(|name| is_wanted(name)).or(cells.next()).unwrap_or_default();
        Self { parameter: parameter.to_owned(), statistic, qualifier, level: level.canonical() }
    }

    /// The parameter with whatever qualifies it: `APCP (accum, prob >1)`.
    pub fn quantity(&self) -> String {
        qualified(&self.parameter, &[&self.statistic, &self.qualifier])
    }
}

pub fn qualified(name: &str, details: &[&str]) -> String {
    let details: Vec<_> = details.iter().copied().filter(|detail| !detail.is_empty()).collect();
    if details.is_empty() { name.to_owned() } else { format!("{name} ({})", details.join(", ")) }
}
