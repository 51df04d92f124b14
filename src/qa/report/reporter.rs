//! Grades findings, keeps back those that are no news, and makes one line of those with one cause.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;

use crate::base::text::{self, put};
use crate::finding::Finding;
use crate::finding::rule::{Rule, Severity};
use crate::output::json;
use crate::qa::intake::Counts;
use crate::qa::rules::noted::Noted;
use crate::qa::state::archive::time_words;
use crate::qa::state::scope::Reported;
use crate::record::Value;

/// The page shows this many findings of a rule, and counts the rest.
const MOST_SHOWN: usize = 500;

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

/// A finding that is an error or a warning. It prints as `check` prints it.
pub struct Graded {
    pub finding: Finding,
    pub severity: Severity,
}

impl fmt::Display for Graded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{}{}",
            self.finding,
            if self.severity == Severity::Warning { " (warning)" } else { "" }
        )
    }
}

impl Graded {
    pub fn json_line(&self) -> String {
        let (finding, fault) = (&self.finding, &self.finding.fault);
        json::line([
            ("path", Some(Value::Text(finding.path.as_str()))),
            ("entry", finding.entry.as_deref().map(Value::Text)),
            ("offset", i64::try_from(fault.offset).ok().map(Value::Integer)),
            ("rule", Some(Value::Text(fault.rule.name()))),
            ("severity", Some(Value::Text(self.severity.name()))),
            ("detail", Some(Value::Text(&fault.detail))),
            ("remedy", Some(Value::Text(fault.rule.remedy()))),
        ])
    }
}

pub struct Reporter {
    pub grades: Grades,
    is_new_only: bool,
    /// What earlier runs reported, if there is a state file.
    pub earlier: Option<Reported>,
    pub current: Reported,
    /// Each broken rule's count and its first findings, new or not.
    pub by_rule: BTreeMap<Rule, (u64, Vec<Finding>)>,
    shown: BTreeMap<Rule, u64>,
}

/// The first finding of each cause, which also names the cycles of the others.
fn folded<'a>(findings: impl Iterator<Item = &'a Noted>) -> Vec<Finding> {
    let mut causes: IndexMap<(Rule, Result<&str, usize>), Vec<&Noted>> = IndexMap::new();
    for (index, noted) in findings.enumerate() {
        causes
            .entry((noted.finding.fault.rule, noted.cause.as_deref().ok_or(index)))
            .or_default()
            .push(noted);
    }
    let fold = |alike: Vec<&Noted>| {
        let mut finding = alike[0].finding.clone();
        let times: Vec<_> =
            alike[1..].iter().filter_map(|it| it.scope.cycles).map(|it| time_words(it.0)).collect();
        let detail = &mut finding.fault.detail;
        match &times[..] {
            [] => {}
            [only] => put!(detail, "; the same in the cycle of {only}"),
            [one, other] => put!(detail, "; the same in the cycles of {one} and {other}"),
            [.., last] => put!(
                detail,
                "; the same in {}, up to {last}",
                text::count(times.len() as u64, "more cycle")
            ),
        }
        finding
    };
    causes.into_values().map(fold).collect()
}

impl Reporter {
    pub fn new(grades: Grades, is_new_only: bool, earlier: Option<Reported>) -> Self {
        let (current, by_rule, shown) = Default::default();
        Self { grades, is_new_only, earlier, current, by_rule, shown }
    }

    /// Counts these findings, and returns those that are to be shown.
    pub fn report(&mut self, mut findings: Vec<Noted>) -> Vec<Graded> {
        findings.retain(|noted| self.grades.is_on(noted.finding.fault.rule));
        for Noted { finding, scope, .. } in &mut findings {
            // A warning that has become an error is news.
            scope.is_error = self.grades.of(finding.fault.rule) == Severity::Error;
            if self.earlier.is_some() {
                self.current.add(scope.clone(), finding.path.clone());
            }
        }
        for finding in folded(findings.iter()) {
            let (count, first) = self.by_rule.entry(finding.fault.rule).or_default();
            *count += 1;
            first.extend(Some(finding).filter(|_| first.len() < MOST_SHOWN));
        }
        let earlier = self.earlier.as_ref().filter(|_| self.is_new_only);
        let news =
            folded(findings.iter().filter(|it| !earlier.is_some_and(|all| all.covers(&it.scope))));
        news.iter().for_each(|finding| *self.shown.entry(finding.fault.rule).or_default() += 1);
        news.into_iter()
            .map(|finding| Graded { severity: self.grades.of(finding.fault.rule), finding })
            .collect()
    }

    /// New or not.
    pub fn count(&self, severity: Severity) -> u64 {
        let graded = self.by_rule.iter().filter(|(rule, _)| self.grades.of(**rule) == severity);
        graded.map(|(_, (count, _))| count).sum()
    }

    pub fn shown_count(&self, severity: Severity) -> u64 {
        let graded = self.shown.iter().filter(|(rule, _)| self.grades.of(**rule) == severity);
        graded.map(|(_, count)| count).sum()
    }

    /// The count of what was shown, and each rule's remedy. Empty if nothing was shown.
    pub fn closing_lines(&self, counts: &Counts) -> Vec<String> {
        let [errors, warnings] = [Severity::Error, Severity::Warning]
            .map(|severity| text::count(self.shown_count(severity), severity.name()));
        let (new, files) =
            (if self.is_new_only { " are new" } else { "" }, text::count(counts.files(), "file"));
        let depth = counts.depth().map(|depth| format!(" ({depth})")).unwrap_or_default();
        let count = format!("{errors} and {warnings}{new} in {files}{depth}");
        let remedies = self.shown.keys().map(|rule| format!("  {rule}: {}", rule.remedy()));
        [count].into_iter().chain(remedies).filter(|_| !self.shown.is_empty()).collect()
    }
}
