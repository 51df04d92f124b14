//! One page that needs no other file and runs no script: the verdict, the findings, the coverage.

use super::Totals;
use super::coverage::{Cell, Coverage, Row};
use crate::base::runs::duration_words;
use crate::base::text::{self, Printable, put};
use crate::finding::rule::Severity;
use crate::qa::Grades;
use crate::qa::rules::cycle::Expected;
use crate::qa::state::archive::{Archive, time_words};

/// Limits on one part of the picture, which keep the page small whatever the archive holds.
const MOST_ROWS: usize = 1500;
const MOST_RUNS: usize = 30_000;
const AXIS_LABELS: usize = 10;

fn escaped(text: &str) -> String {
    html_escape::encode_quoted_attribute(&Printable(text).to_string()).into_owned()
}

pub fn render(
    totals: &Totals,
    grades: &Grades,
    archive: &Archive,
    expected: Option<&Expected<'_>>,
    now: i64,
) -> String {
    let [errors, warnings] =
        [Severity::Error, Severity::Warning].map(|severity| totals.count(severity, grades));
    let (class, verdict) = match (errors, warnings) {
        (0, 0) => ("sound", "All is well".to_owned()),
        (0, _) => ("warning", format!("Passed, with {}", text::count(warnings, "warning"))),
        _ => (
            "error",
            format!(
                "Failed: {} and {}",
                text::count(errors, "error"),
                text::count(warnings, "warning")
            ),
        ),
    };
    let mut page = format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content=\"width=device-width\">\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>gribnote check: {verdict}</title>\n<style>\n{}</style>\n<h1 class={class}>{verdict}</h1>\n",
        include_str!("page.css")
    );
    let out = &mut page;
    let files = text::count(totals.files_read + totals.files_unchanged, "file");
    put!(
        out,
        "<p>Checked {files} with {} at {}.",
        text::count(totals.fields, "GRIB field"),
        time_words(now)
    );
    archive
        .newest
        .inspect(|(time, _)| put!(out, " The newest reference time is {}.", time_words(*time)));
    if totals.files_arriving > 0 {
        put!(out, " Left alone as still arriving: {}.", text::count(totals.files_arriving, "file"));
    }
    out.push_str("</p>\n");
    findings(totals, grades, out);
    picture(&Coverage::new(archive, expected), expected.is_some(), out);
    page
}

fn findings(totals: &Totals, grades: &Grades, out: &mut String) {
    let mut rules: Vec<_> = totals.by_rule.iter().collect();
    rules.sort_by_key(|(rule, _)| std::cmp::Reverse(grades.of(**rule)));
    out.push_str(if rules.is_empty() { "" } else { "<h2>Findings</h2>\n" });
    for (&rule, (count, shown)) in rules {
        let (severity, open) = (grades.of(rule).name(), if *count <= 20 { " open" } else { "" });
        let heading = format!("<b class={severity}>{rule}</b>: {}", text::count(*count, severity));
        put!(
            out,
            "<details{open}><summary>{heading}</summary>\n<p>{} {}</p>\n<table>\n",
            escaped(rule.meaning()),
            escaped(rule.remedy())
        );
        for of_file in shown.chunk_by(|a, b| (&a.path, &a.entry) == (&b.path, &b.entry)) {
            let entry =
                of_file[0].entry.as_ref().map(|entry| format!("({entry})")).unwrap_or_default();
            let mut file = escaped(&format!("{}{entry}", of_file[0].path));
            for finding in of_file {
                let (offset, detail) = (finding.fault.offset, escaped(&finding.fault.detail));
                put!(out, "<tr><td>{}<td>byte {offset}<td>{detail}\n", std::mem::take(&mut file));
            }
        }
        out.push_str("</table>\n");
        if *count > shown.len() as u64 {
            put!(out, "<p>And {} more.</p>\n", text::thousands(count - shown.len() as u64));
        }
        out.push_str("</details>\n");
    }
}

fn picture(coverage: &Coverage<'_>, has_expectation: bool, out: &mut String) {
    if coverage.rows.is_empty() {
        return;
    }
    let basis = match has_expectation {
        true => "Each parameter and level against step, held against the expectation file.",
        false => {
            "Each parameter and level against step. With no expectation file, a hole is a step that most other rows have."
        }
    };
    put!(out, "<h2>Coverage</h2>\n<p>{basis}</p>\n<p><i class=whole></i>there");
    out.push_str(
        "<i class=partial></i>missing from some cycles or members<i class=hole></i>missing</p>\n",
    );
    let (gapped, whole): (Vec<_>, Vec<_>) = coverage.rows.iter().partition(|row| row.has_gaps());
    for (rows, title, is_open) in
        [(&gapped, "with holes", true), (&whole, "without holes", whole.len() <= 400)]
    {
        if !rows.is_empty() {
            let (open, count) =
                (if is_open { " open" } else { "" }, text::count(rows.len() as u64, "row"));
            put!(out, "<details{open}><summary>{count} {title}</summary>\n");
            part(rows, &coverage.steps, out);
            out.push_str("</details>\n");
        }
    }
}

fn part(rows: &[&Row<'_>], steps: &[i64], out: &mut String) {
    out.push_str("<div class=\"row axis\"><span>step</span><div>");
    for labelled in steps.chunks(steps.len().div_ceil(AXIS_LABELS)) {
        put!(out, "<i style=flex-grow:{}>{}</i>", labelled.len(), duration_words(labelled[0]));
    }
    out.push_str("</div></div>\n");
    let mut drawn_runs = 0;
    for (index, row) in rows.iter().enumerate() {
        drawn_runs += row.runs.len();
        if index == MOST_ROWS || drawn_runs > MOST_RUNS {
            return put!(
                out,
                "<p>And {} more rows.</p>\n",
                text::thousands((rows.len() - index) as u64)
            );
        }
        let label = escaped(&format!("{} at {}", row.kind.quantity(), row.kind.level));
        put!(out, "<div class=row><span title=\"{label}\">{label}</span><div>");
        for &(cell, first, last) in &row.runs {
            put!(out, "<i style=flex-grow:{}", last - first + 1);
            let (from, to) = (duration_words(steps[first]), duration_words(steps[last]));
            let span = if first == last { from } else { format!("{from} to {to}") };
            match cell {
                Cell::Blank => {}
                Cell::Whole => put!(out, " class=whole title=\"{span}\""),
                Cell::Partial(lacking, due) => {
                    put!(out, " class=partial title=\"{span}: {lacking} of {due} missing\"")
                }
                Cell::Hole => put!(out, " class=hole title=\"{span}: missing\""),
            }
            out.push_str("></i>");
        }
        out.push_str("</div></div>\n");
    }
}
