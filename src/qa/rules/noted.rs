//! A finding on its way to the report, and the setting in which cycles are judged.

use std::collections::BTreeSet;

use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::qa::expect::Expectation;
use crate::qa::state::archive::Archive;
use crate::qa::state::scope::Scope;

/// Clocks differ, and a cycle's first files may be a little early.
const CLOCK_TOLERANCE: i64 = 3600;

#[derive(Clone)]
pub struct Noted {
    pub finding: Finding,
    pub scope: Scope,
    /// What is wrong, in words without a date. Findings with one cause make one line.
    pub cause: Option<String>,
}

impl From<Finding> for Noted {
    fn from(finding: Finding) -> Self {
        Self { scope: Scope::of(&finding), finding, cause: None }
    }
}

/// What is known of the files that were left alone as still arriving.
#[derive(Default)]
pub struct Arriving {
    /// The cycles that they add to, by source. BUFR has no source.
    pub cycles: BTreeSet<(Option<String>, i64)>,
    /// Whether one of them does not yet show what it will hold.
    pub has_unknown: bool,
}

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub archive: &'a Archive,
    pub expectation: Option<&'a Expectation>,
    pub arriving: &'a Arriving,
    /// Whether an input could not be listed, which explains an empty archive well enough.
    pub has_failed_listing: bool,
    /// Seconds since 1970.
    pub now: i64,
}

/// Reference times after this are wrongly dated. They are not the newest cycle, and open no gap.
pub fn horizon(now: i64) -> i64 {
    now.saturating_add(CLOCK_TOLERANCE)
}

impl Setting<'_> {
    pub fn is_version_1(&self) -> bool {
        self.expectation.is_some_and(|file| file.is_version_1)
    }

    /// A finding about a feed. Without a file to blame, it names the expectation file.
    pub fn finding(&self, feed: &str, file: Option<usize>, rule: Rule, detail: &str) -> Finding {
        let own = self.expectation.map_or("", |file| &file.name);
        let has_several = self.expectation.is_some_and(|file| file.feeds.len() > 1);
        let fault = match has_several && !feed.is_empty() {
            true => Fault::new(0, rule, format_args!("{feed}: {detail}")),
            false => Fault::new(0, rule, detail),
        };
        fault.within(file.map_or(own, |file| &self.archive.files[file].name), None)
    }
}
