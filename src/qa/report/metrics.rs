//! A run's totals in the text format that Prometheus' node exporter collects from a folder.
//!
//! The exporter serves all files of that folder as one page, and drops a series that two of them
//! have. So every series carries the feed's name.

use super::Reporter;
use crate::base::text::put;
use crate::finding::rule::{Rule, Severity};
use crate::qa::intake::Counts;
use crate::qa::rules::noted::{Setting, horizon};

const SUCCESS: &str = "1 if the last check found no error, new or old.";

/// Every rule that is on has a series, also at zero. `seconds` is how long the run took.
pub fn render(
    feed: &str,
    setting: Setting<'_>,
    reporter: &Reporter,
    counts: &Counts,
    seconds: f64,
) -> String {
    let (mut out, grades) = (String::new(), &reporter.grades);
    let mut gauge = |name: &str, help: &str, series: &[(String, f64)]| {
        put_gauge(&mut out, feed, name, help, series);
    };
    let single = |value: f64| [(String::new(), value)];
    let of_rule = |&rule: &Rule| {
        let labels = format!(",rule=\"{rule}\",severity=\"{}\"", grades.of(rule).name());
        (labels, reporter.by_rule.get(&rule).map_or(0.0, |(count, _)| *count as f64))
    };
    let findings: Vec<_> =
        Rule::ALL.iter().filter(|&&rule| grades.is_on(rule)).map(of_rule).collect();
    let files =
        [("read", counts.read), ("unchanged", counts.unchanged), ("arriving", counts.arriving)];
    let files = files.map(|(state, count)| (format!(",state=\"{state}\""), count as f64));
    let is_sound = reporter.count(Severity::Error) == 0;
    gauge("check_success", SUCCESS, &single(is_sound.into()));
    gauge("check_findings", "Findings of the last check, new or old.", &findings);
    gauge("check_files", "Files with messages, and files left alone as still arriving.", &files);
    gauge("check_fields", "GRIB fields in those files.", &single(counts.fields as f64));
    let with_values = single(counts.fields_with_values as f64);
    gauge("check_fields_with_values", "Those of the fields whose values were read.", &with_values);
    gauge("check_duration_seconds", "How long the last check took.", &single(seconds));
    gauge(
        "check_last_run_timestamp_seconds",
        "When the last check started.",
        &single(setting.now as f64),
    );
    if let Some((newest, _)) = setting.archive.newest(horizon(setting.now)) {
        gauge(
            "newest_reference_timestamp_seconds",
            "The newest reference time.",
            &single(newest as f64),
        );
    }
    out
}

/// What takes their place when a check could not run, so that the last success does not stand.
pub fn of_failure(feed: &str) -> String {
    let mut out = String::new();
    put_gauge(&mut out, feed, "check_success", SUCCESS, &[(String::new(), 0.0)]);
    out
}

fn put_gauge(out: &mut String, feed: &str, name: &str, help: &str, series: &[(String, f64)]) {
    let feed = feed.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
    put!(out, "# HELP gribnote_{name} {help}\n# TYPE gribnote_{name} gauge\n");
    for (labels, value) in series {
        put!(out, "gribnote_{name}{{feed=\"{feed}\"{labels}}} {value}\n");
    }
}
