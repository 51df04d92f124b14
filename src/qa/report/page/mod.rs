//! One page that needs no other file and runs no script: the verdict, each feed's calendar, plots
//! of the suspect fields, the findings and the coverage.

mod calendar;
mod coverage;
mod parts;
mod plots;

use std::collections::HashSet;

use self::calendar::Calendar;
pub use self::parts::Judged;
use self::parts::{escaped, short_time};
use super::Reporter;
use crate::base::text::{self, put};
use crate::finding::rule::{Rule, Severity};
use crate::qa::delivery::Delivery;
use crate::qa::expect::Expectation;
use crate::qa::intake::Counts;
use crate::qa::learn;
use crate::qa::rules::feed::FeedCheck;
use crate::qa::rules::noted::{Setting, horizon};
use crate::qa::state::State;

const MOST_FEEDS: usize = 24;

/// Errors that name a file, though what it holds is sound or is marked step by step.
const NO_DAMAGE: [Rule; 11] = [
    Rule::MissingField,
    Rule::MissingCycle,
    Rule::Late,
    Rule::UnexpectedField,
    Rule::WrongGrid,
    Rule::OutOfRange,
    Rule::MissingPoints,
    Rule::FlatField,
    Rule::ZeroBlock,
    Rule::ChangedStatic,
    Rule::RepeatedData,
];

pub fn render(
    title: &str,
    setting: Setting<'_>,
    reporter: &Reporter,
    counts: &Counts,
    judged: &[Judged<'_>],
    state: &State,
) -> Result<String, String> {
    let mut page = head(title, setting, reporter, counts);
    let out = &mut page;
    // With no expectation file, the picture shows the files against what they themselves teach.
    let taught = setting
        .expectation
        .is_none()
        .then(|| learn::learn(setting.archive, None, &[], setting.now));
    let taught = taught.transpose()?.map(|lesson| lesson.expectation);
    let inferred = taught.as_ref().map(|taught| judge_by(taught, setting)).transpose()?;
    let feeds = inferred.as_deref().unwrap_or(judged).iter();
    let feeds: Vec<_> = feeds
        .filter_map(|it| Some((it.delivery.feed?, &it.delivery, it.course.as_ref()?)))
        .collect();
    let errors =
        reporter.by_rule.iter().filter(|(rule, _)| reporter.grades.of(**rule) == Severity::Error);
    let damage = errors.filter(|(rule, _)| !NO_DAMAGE.contains(rule)).flat_map(|(_, (_, all))| all);
    let damaged: HashSet<_> = damage.map(|finding| finding.path.as_str()).collect();
    let mut suspects: Vec<_> = judged
        .iter()
        .flat_map(|it| &it.suspects)
        .filter(|it| reporter.grades.is_on(it.rule))
        .collect();
    suspects.sort_by_key(|suspect| suspect.time);
    for &(feed, delivery, course) in feeds.iter().take(MOST_FEEDS) {
        let name = if feed.name.is_empty() { "Cycles" } else { &feed.name };
        let grids = feed.grids.values().take(3).map(String::as_str).collect::<Vec<_>>().join("; ");
        put!(out, "<h2>{} <small>{}</small></h2>\n", escaped(name), escaped(&grids));
        Calendar { setting, feed, delivery, course, suspects: &suspects, damaged: &damaged }
            .draw(out);
    }
    if !feeds.is_empty() {
        out.push_str(
            "<p class=legend><i class=whole></i>there<i class=partial></i>partly missing<i class=hole></i>missing\
             <i class=faulty></i>there, but faulty<i class=excused></i>not due</p>\n",
        );
        taught.iter().for_each(|_| {
            out.push_str("<p>With no expectation file, a hole is what most like cycles have.</p>\n")
        });
    }
    if feeds.len() > MOST_FEEDS {
        put!(out, "<p>And {}.</p>\n", text::count((feeds.len() - MOST_FEEDS) as u64, "more feed"));
    }
    plots::draw(setting.archive, judged, &reporter.grades, state, out)?;
    findings(reporter, out);
    if feeds.iter().any(|(feed, ..)| !feed.fields.is_empty()) {
        out.push_str("<h2>Coverage</h2>\n<p>Each parameter and level against step, over all cycles that are there.</p>\n");
    }
    for &(feed, delivery, course) in feeds.iter().take(MOST_FEEDS) {
        coverage::draw(feed, delivery, course, setting.now, out);
    }
    Ok(page)
}

/// The cycles by an expectation that raises no findings.
fn judge_by<'a>(taught: &'a Expectation, setting: Setting<'_>) -> Result<Vec<Judged<'a>>, String> {
    let (mut deliveries, state) = (Delivery::of_feeds(Some(taught)), State::scratch()?);
    Delivery::sort(setting.archive, Some(taught), &mut deliveries);
    let setting = Setting { expectation: Some(taught), ..setting };
    let judge = |mut delivery: Delivery<'a>| {
        let course = delivery.feed.map(|feed| {
            let spans = Default::default();
            let check = FeedCheck {
                setting,
                feed,
                delivery: &mut delivery,
                reports_late: false,
                has_bufr_data: true,
                spans,
            };
            check.judge(&state, &mut Vec::new())
        });
        let mut course = course.transpose()?;
        // Nobody has said that more cycles are to come.
        course
            .iter_mut()
            .for_each(|it| it.gaps.retain(|(gap, _)| it.cycles.range(gap.last..).next().is_some()));
        Ok(Judged { delivery, course, suspects: Vec::new(), norms: Default::default() })
    };
    deliveries.into_iter().map(judge).collect()
}

fn head(title: &str, setting: Setting<'_>, reporter: &Reporter, counts: &Counts) -> String {
    let [errors, warnings] =
        [Severity::Error, Severity::Warning].map(|severity| reporter.count(severity));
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
    let title = escaped(title);
    let mut page = format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content=\"width=device-width\">\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}: {verdict}</title>\n<style>\n{}</style>\n<h1>{title} <span class={class}>{verdict}</span></h1>\n",
        include_str!("style.css")
    );
    let out = &mut page;
    let [files, fields] = [(counts.files(), "file"), (counts.fields, "GRIB field")]
        .map(|(count, noun)| text::count(count, noun));
    let depth = counts.depth().map(|depth| format!(" ({depth})")).unwrap_or_default();
    put!(out, "<p>Checked {files} with {fields}{depth} at {} UTC.", short_time(setting.now));
    if let Some((time, _)) = setting.archive.newest(horizon(setting.now)) {
        put!(out, " The newest reference time is {}.", short_time(time));
    }
    if counts.arriving > 0 {
        put!(out, " Left alone as still arriving: {}.", text::count(counts.arriving, "file"));
    }
    out.push_str("</p>\n");
    page
}

fn findings(reporter: &Reporter, out: &mut String) {
    let (grades, mut rules) = (&reporter.grades, Vec::from_iter(&reporter.by_rule));
    rules.sort_by_key(|(rule, _)| std::cmp::Reverse(grades.of(**rule)));
    out.push_str(if rules.is_empty() { "" } else { "<h2>Findings</h2>\n" });
    for (&rule, (count, shown)) in rules {
        let (severity, open) = (grades.of(rule).name(), if *count <= 20 { " open" } else { "" });
        let heading = format!("<b class={severity}>{rule}</b>: {}", text::count(*count, severity));
        let [meaning, remedy] = [rule.meaning(), rule.remedy()].map(escaped);
        put!(
            out,
            "<details{open}><summary>{heading}</summary>\n<p>{meaning} {remedy}</p>\n<table>\n"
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
