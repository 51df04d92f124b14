//! A run's totals in the text format that Prometheus' node exporter collects from a folder.

use super::Totals;
use crate::base::text::put;
use crate::finding::rule::{Rule, Severity};
use crate::qa::Grades;

/// `now` and `newest` are seconds since 1970. Every rule that is on has a series, also at zero.
pub fn render(
    totals: &Totals,
    grades: &Grades,
    newest: Option<i64>,
    now: i64,
    seconds: f64,
) -> String {
    let mut out = String::new();
    let mut gauge = |name: &str, help: &str, series: &[(String, f64)]| {
        put!(&mut out, "# HELP gribnote_{name} {help}\n# TYPE gribnote_{name} gauge\n");
        series
            .iter()
            .for_each(|(labels, value)| put!(&mut out, "gribnote_{name}{labels} {value}\n"));
    };
    let single = |value: f64| [(String::new(), value)];
    let of_rule = |&rule: &Rule| {
        let labels = format!("{{rule=\"{rule}\",severity=\"{}\"}}", grades.of(rule).name());
        (labels, totals.by_rule.get(&rule).map_or(0.0, |(count, _)| *count as f64))
    };
    let findings: Vec<_> =
        Rule::ALL.iter().filter(|&&rule| grades.is_on(rule)).map(of_rule).collect();
    let files = [
        ("read", totals.files_read),
        ("unchanged", totals.files_unchanged),
        ("arriving", totals.files_arriving),
    ];
    let files = files.map(|(state, count)| (format!("{{state=\"{state}\"}}"), count as f64));
    let is_sound = totals.count(Severity::Error, grades) == 0;
    gauge(
        "check_success",
        "1 if the last check found no error, new or old.",
        &single(is_sound.into()),
    );
    gauge("check_findings", "Findings of the last check, new or old.", &findings);
    gauge("check_files", "Files with messages, and files left alone as still arriving.", &files);
    gauge("check_fields", "GRIB fields in those files.", &single(totals.fields as f64));
    gauge("check_duration_seconds", "How long the last check took.", &single(seconds));
    gauge("check_last_run_timestamp_seconds", "When the last check started.", &single(now as f64));
    if let Some(newest) = newest {
        gauge(
            "newest_reference_timestamp_seconds",
            "The newest reference time.",
            &single(newest as f64),
        );
    }
    out
}
