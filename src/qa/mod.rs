//! Data QA. Workers judge each record, the consumer judges each file, and what is left of a file
//! is a small set of facts. Completeness is judged from those facts alone, so a run that takes
//! them from its state file finds the same as one that reads everything.

pub mod expect;
pub mod report;
pub mod rules;
pub mod run;
pub mod state;

use std::collections::BTreeMap;

use crate::finding::rule::{Rule, Severity};

/// Each rule's severity, after the user's changes.
#[derive(Clone, Debug, Default)]
pub struct Grades {
    pub changed: BTreeMap<Rule, Severity>,
    pub is_strict: bool,
}

impl Grades {
    pub fn of(&self, rule: Rule) -> Severity {
        match self.changed.get(&rule).copied().unwrap_or(rule.severity()) {
            Severity::Warning if self.is_strict => Severity::Error,
            severity => severity,
        }
    }

    pub fn is_on(&self, rule: Rule) -> bool {
        self.of(rule) != Severity::Off
    }
}
