//! Reports findings: as lines while the run goes on, and as metrics and a page at its end.

mod coverage;
pub mod html;
pub mod metrics;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use super::Grades;
use crate::base::text;
use crate::finding::Finding;
use crate::finding::rule::{Rule, Severity};
use crate::output::json;
use crate::record::Value;

/// The page shows this many findings of a rule, and counts the rest.
const MOST_SHOWN: usize = 500;

/// What a run found, whether or not it was new.
#[derive(Default)]
pub struct Totals {
    pub files_read: u64,
    pub files_unchanged: u64,
    pub files_arriving: u64,
    pub fields: u64,
    /// Each broken rule's count, and its first findings.
    pub by_rule: BTreeMap<Rule, (u64, Vec<Finding>)>,
}

impl Totals {
    pub fn count(&self, severity: Severity, grades: &Grades) -> u64 {
        self.by_rule
            .iter()
            .filter(|(rule, _)| grades.of(**rule) == severity)
            .map(|(_, (count, _))| count)
            .sum()
    }
}

pub struct Reporter<'a> {
    pub grades: &'a Grades,
    pub is_json: bool,
    pub is_new_only: bool,
    /// The findings of earlier runs with their paths, if there is a state file.
    pub earlier: Option<HashMap<String, String>>,
    /// Those of this run, likewise.
    pub current: HashMap<String, String>,
    pub totals: Totals,
    pub printed: BTreeMap<Rule, u64>,
}

impl Reporter<'_> {
    pub fn report(&mut self, finding: Finding, out: &mut dyn Write) -> io::Result<()> {
        let rule = finding.fault.rule;
        let severity = self.grades.of(rule);
        if severity == Severity::Off {
            return Ok(());
        }
        // A warning that has become an error is news.
        let line =
            format!("{finding}{}", if severity == Severity::Warning { " (warning)" } else { "" });
        if !(self.is_new_only
            && self.earlier.as_ref().is_some_and(|earlier| earlier.contains_key(&line)))
        {
            *self.printed.entry(rule).or_default() += 1;
            match self.is_json {
                true => out.write_all(as_json(&finding, severity).as_bytes())?,
                false => writeln!(out, "{line}")?,
            }
        }
        if self.earlier.is_some() {
            self.current.insert(line, finding.path.clone());
        }
        let (count, shown) = self.totals.by_rule.entry(rule).or_default();
        *count += 1;
        if shown.len() < MOST_SHOWN {
            shown.push(finding);
        }
        Ok(())
    }

    pub fn printed_count(&self, severity: Severity) -> u64 {
        self.printed
            .iter()
            .filter(|(rule, _)| self.grades.of(**rule) == severity)
            .map(|(_, count)| count)
            .sum()
    }

    /// The count of what was printed, and each rule's remedy. Empty if nothing was printed.
    pub fn closing_lines(&self) -> Vec<String> {
        let [errors, warnings] = [Severity::Error, Severity::Warning]
            .map(|severity| text::count(self.printed_count(severity), severity.name()));
        let files = text::count(self.totals.files_read + self.totals.files_unchanged, "file");
        let count = format!(
            "{errors} and {warnings}{} in {files}",
            if self.is_new_only { " are new" } else { "" }
        );
        let remedies = self.printed.keys().map(|rule| format!("  {rule}: {}", rule.remedy()));
        [count].into_iter().chain(remedies).filter(|_| !self.printed.is_empty()).collect()
    }
}

fn as_json(finding: &Finding, severity: Severity) -> String {
    let fault = &finding.fault;
    json::line([
        ("path", Some(Value::Text(finding.path.as_str()))),
        ("entry", finding.entry.as_deref().map(Value::Text)),
        ("offset", i64::try_from(fault.offset).ok().map(Value::Integer)),
        ("rule", Some(Value::Text(fault.rule.name()))),
        ("severity", Some(Value::Text(severity.name()))),
        ("detail", Some(Value::Text(&fault.detail))),
        ("remedy", Some(Value::Text(fault.rule.remedy()))),
    ])
}
