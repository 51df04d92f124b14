//! Findings and remarks as plain values.

use crate::Finding;
use crate::finding::rule::Severity;

/// A finding's path, entry, offset, rule, severity and detail, and then the line that it prints as.
pub type Spelt = (String, Option<String>, u64, &'static str, &'static str, String, String);

/// What a run has to say beside its result.
#[derive(Default)]
pub struct Said {
    /// What is wrong with the inputs.
    pub findings: Vec<Spelt>,
    /// About the selection.
    pub remarks: Vec<String>,
}

pub(super) fn graded(finding: Finding, severity: Severity) -> Spelt {
    let (line, Finding { path, entry, fault }) = (finding.to_string(), finding);
    (path, entry, fault.offset, fault.rule.name(), severity.name(), fault.detail, line)
}

/// A finding, with the usual severity of its rule.
pub fn spell(finding: Finding) -> Spelt {
    let severity = finding.fault.rule.severity();
    graded(finding, severity)
}
