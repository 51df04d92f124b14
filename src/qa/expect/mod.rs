//! The expectation file: what good deliveries hold, free of dates.

pub mod blocks;
pub mod norm;
mod ranges;
mod read;
pub mod schedule;
pub mod selector;
pub mod step;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use self::blocks::Block;
use self::norm::Norms;
use self::schedule::{Due, Schedule, Window};
use self::selector::Selector;
use super::state::facts::Stream;
use crate::finding::rule::{Rule, Severity};
use crate::grib::geometry::GridId;

/// The format's version. Every later release reads every earlier version.
const VERSION: i64 = 2;

#[derive(Default)]
pub struct Expectation {
    /// The file's path, for findings that belong to no input.
    pub name: String,
    /// A hash of its text.
    pub fingerprint: u64,
    /// A file of version 1 is one feed, of any source and on any grid, whose fields go by the
    /// words of release 0.1. None of its cycles is ever excused.
    pub is_version_1: bool,
    pub feeds: Vec<Feed>,
    pub rules: BTreeMap<Rule, Severity>,
}

/// What one source delivers.
#[derive(Default)]
pub struct Feed {
    pub name: String,
    pub source: Selector,
    /// Each grid's words.
    pub grids: BTreeMap<GridId, String>,
    pub schedule: Schedule,
    pub due: Option<Due>,
    /// Cycles that are older than this, in seconds, may be deleted.
    pub retention: Option<i64>,
    /// Whether files of different content share fields by design.
    pub has_overlaps: bool,
    pub fields: Vec<Group>,
    pub norms: Vec<Norms>,
    pub window: Window,
    pub reports: Vec<Quota>,
}

pub struct Group {
    pub block: Block,
    /// The times of day at which it is due; without any, at all.
    pub cycles: BTreeSet<i64>,
    pub is_optional: bool,
}

/// What each cycle must have of one stream of BUFR reports.
#[derive(Default)]
pub struct Quota {
    pub stream: Stream,
    pub least: u64,
    pub stations: BTreeSet<String>,
    /// How many of the stations may be absent.
    pub spare_stations: usize,
    /// The times of day at which it is due; without any, at all.
    pub cycles: BTreeSet<i64>,
}

impl Quota {
    pub fn counts(&self, stream: &Stream) -> bool {
        fn fits<T: PartialEq>(wanted: &Option<T>, found: &Option<T>) -> bool {
            wanted.is_none() || wanted == found
        }
        let own = &self.stream;
        own.category == stream.category
            && fits(&own.ncep_type, &stream.ncep_type)
            && fits(&own.satellite, &stream.satellite)
            && fits(&own.instrument, &stream.instrument)
    }
}

impl Expectation {
    /// The feed whose `source` says the most about this one.
    pub fn feed_of(&self, source: &str) -> Option<usize> {
        let feeds = self.feeds.iter().enumerate();
        let takers = feeds.filter(|(_, feed)| self.is_version_1 || !feed.fields.is_empty());
        let matching = takers.filter(|(_, feed)| feed.source.matches(source));
        matching.min_by_key(|(_, feed)| std::cmp::Reverse(feed.source.0.len())).map(|(at, _)| at)
    }
}
