//! What is remembered of one file. The state file stores this as JSON, so a change to these
//! types needs a new `state::FACTS_VERSION`.

use serde::{Deserialize, Serialize};

use crate::finding::Fault;
use crate::finding::rule::Rule;

#[derive(Default, Serialize, Deserialize)]
pub struct Facts {
    pub has_messages: bool,
    pub has_values: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Stored>,
    pub field_count: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reports: Vec<Reports>,
    /// A hash of its messages' bytes, if they were all read.
    pub digest: Option<u64>,
}

impl Facts {
    /// Whether it is data or should have been, and not just something else in the folder.
    pub fn counts_as_file(&self) -> bool {
        self.has_messages || !self.findings.is_empty()
    }

    /// Each reference time, with where its first message is.
    pub fn times(&self) -> impl Iterator<Item = (i64, u64)> {
        let fields = self.parts.iter().map(|part| (part.time, part.offset));
        fields.chain(self.reports.iter().map(|reports| (reports.time, reports.offset)))
    }
}

/// A finding without its file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stored {
    pub entry: Option<String>,
    pub offset: u64,
    pub rule: Rule,
    pub detail: String,
    /// The source and the description of the field whose values it doubts. What was learnt of
    /// that field knows better.
    pub doubted: Option<(String, u64)>,
}

impl Stored {
    pub fn new(entry: Option<String>, Fault { offset, rule, detail }: Fault) -> Self {
        Self { entry, offset, rule, detail, doubted: None }
    }

    pub fn fault(&self) -> Fault {
        Fault::new(self.offset, self.rule, &self.detail)
    }
}

/// The fields of a file that have one source and one reference time.
#[derive(Clone, Serialize, Deserialize)]
pub struct Part {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
    /// `centre=7 process=96`.
    pub source: String,
    /// Seconds since 1970.
    pub time: i64,
    /// Where its first message is.
    pub offset: u64,
    /// The hash of its `Layout`.
    pub layout: u64,
    /// A hash of all its values, or 0 if none was read that varies.
    pub digest: u64,
    /// A hash of its fields' `extra_id`, or 0 if none has one.
    pub extras: u64,
}

/// A part's fields in their order, each as the hash of its description and its slot.
pub type Layout = Vec<(u64, Slot)>;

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

/// The BUFR reports of a file that have one typical time and one stream.
#[derive(Clone, Serialize, Deserialize)]
pub struct Reports {
    pub time: i64,
    pub offset: u64,
    pub stream: Stream,
    pub count: u64,
}

/// A kind of observation that can stop on its own. In an expectation, `None` stands for any.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Stream {
    pub category: u8,
    /// NCEP's word, such as ADPSFC.
    pub ncep_type: Option<String>,
    pub satellite: Option<u16>,
    pub instrument: Option<u16>,
}

/// What `--reread` holds a file against: its content when it first had this size and time.
#[derive(Clone, Serialize, Deserialize)]
pub struct Seal {
    /// A hash of the size, the modification time and the selection.
    pub stamp: u64,
    pub digest: u64,
    /// Where the content was first seen to differ, and whether `--reread` has confirmed it.
    pub breach: Option<(u64, bool)>,
}
