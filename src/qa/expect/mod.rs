//! The expectation file: what a good delivery holds, free of dates.

pub mod blocks;
mod learn;
mod ranges;
mod read;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use self::blocks::Block;
use super::state::facts::Reports;
use crate::finding::rule::{Rule, Severity};

/// The format's version. Every later release reads every earlier version.
const VERSION: i64 = 1;
pub const DAY: i64 = 86_400;

#[derive(Default)]
pub struct Expectation {
    /// The file's path, for findings that belong to no input.
    pub name: String,
    /// Reference times as seconds after midnight. Without any, gaps between cycles are allowed.
    pub cycles: BTreeSet<i64>,
    pub fields: Vec<Group>,
    pub window: Window,
    /// By BUFR category: the least number of subsets, and the stations that must report.
    pub reports: BTreeMap<u8, Reports>,
    pub rules: BTreeMap<Rule, Severity>,
}

pub struct Group {
    pub block: Block,
    /// The times of day at which it is due; without any, at all.
    pub cycles: BTreeSet<i64>,
    pub is_optional: bool,
}

/// Observations carry their own times, so a cycle of them is a window of time.
#[derive(Clone, Copy)]
pub struct Window {
    pub length: i64,
    /// Whether the window lies around its cycle's time, or starts there.
    pub is_centred: bool,
}

impl Default for Window {
    fn default() -> Self {
        Self { length: 6 * 3600, is_centred: true }
    }
}

impl Window {
    pub fn cycle_of(self, time: i64) -> i64 {
        let shifted = time + if self.is_centred { self.length / 2 } else { 0 };
        shifted - shifted.rem_euclid(self.length)
    }
}

impl Expectation {
    pub fn parameter_names(&self) -> BTreeSet<String> {
        self.fields.iter().flat_map(|group| group.block.parameters.iter().cloned()).collect()
    }
}
