//! `gribnote check`.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::xxh3_64;

use super::failure::{self, Failure};
use super::listing::{self, Style};
use super::reading::{self, Session};
use super::{Outcome, Verdict, say};
use crate::base::text;
use crate::finding::Finding;
use crate::finding::rule::{Rule, Severity};
use crate::output::destination::Destination;
use crate::qa::Grades;
use crate::qa::expect::Expectation;
use crate::qa::report::{Reporter, html, metrics};
use crate::qa::rules::cycle::Expected;
use crate::qa::rules::worker::Inspect;
use crate::qa::run::{Audit, Policy, Stop};
use crate::qa::state::archive::Archive;
use crate::qa::state::{FACTS_VERSION, State};
use crate::record::{BufrMode, Value};
use crate::select;
use crate::source::Request;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// PATH: byte N: RULE: what is wrong
    Text,
    /// One JSON object a finding
    Jsonl,
}

#[derive(clap::Args)]
#[command(mut_arg("names", |names| names.required_unless_present("list_rules")), after_help = "\
Examples:
  gribnote check /data/incoming
  gribnote check /data/gfs --expect expect.toml --max-age 12h --html report.html
  gribnote check /data/gfs --state qa.db --new-only --settle 5min --metrics gribnote.prom
  gribnote check --list-rules

It prints nothing if nothing is wrong. Errors give exit status 1; warnings do not.")]
pub struct Args {
    /// Judge each reference time by a file from `gribnote learn`
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    expect: Option<PathBuf>,

    /// Report `late` if the newest reference time is older than this: 12h, 2d
    #[arg(long, value_name = "DURATION", value_parser = select::duration)]
    max_age: Option<i64>,

    /// The findings' format
    #[arg(long, short, default_value = "text")]
    format: Format,

    /// Print every rule with its severity and remedy
    #[arg(long, help_heading = "Rules")]
    list_rules: bool,

    /// Make warnings errors
    #[arg(long, help_heading = "Rules")]
    strict: bool,

    /// Turn these rules off
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Rule::named, help_heading = "Rules")]
    off: Vec<Rule>,

    /// Make these rules warnings
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Rule::named, help_heading = "Rules")]
    warn: Vec<Rule>,

    /// Make these rules errors
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Rule::named, help_heading = "Rules")]
    error: Vec<Rule>,

    /// Remember files in this SQLite database, and reread only new and changed ones
    #[arg(long, value_name = "FILE", help_heading = "Cron")]
    state: Option<PathBuf>,

    /// Report, and fail on, only findings that no earlier run reported
    #[arg(long, requires = "state", help_heading = "Cron")]
    new_only: bool,

    /// Leave alone a file that changed within this time: 5min
    #[arg(long, value_name = "DURATION", value_parser = select::duration, help_heading = "Cron")]
    settle: Option<i64>,

    /// Write Prometheus metrics, for the node exporter's textfile collector
    #[arg(long, value_name = "FILE", help_heading = "Cron")]
    metrics: Option<PathBuf>,

    /// Write a page with the verdict, the findings and a picture of coverage
    #[arg(long, value_name = "FILE", help_heading = "Cron")]
    html: Option<PathBuf>,

    #[command(flatten)]
    reading: reading::Args,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Output(error) => Self::writing("standard output", &error),
            Stop::State(reason) => Self::Because(reason),
        }
    }
}

fn read_expectation(path: &Path) -> Result<Expectation, Failure> {
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(Expectation::LARGEST_FILE + 1).read_to_end(&mut bytes));
    read.map_err(|error| Failure::reading(path, &error))?;
    Ok(Expectation::read(&bytes, &text::from_path(path))?)
}

impl Args {
    fn grades(&self, expectation: Option<&Expectation>) -> Grades {
        let mut changed =
            expectation.map(|expectation| expectation.rules.clone()).unwrap_or_default();
        for (rules, severity) in [
            (&self.warn, Severity::Warning),
            (&self.error, Severity::Error),
            (&self.off, Severity::Off),
        ] {
            changed.extend(rules.iter().map(|&rule| (rule, severity)));
        }
        Grades { changed, is_strict: self.strict }
    }

    fn policy(&self, grades: &Grades) -> Policy {
        let rules: Vec<_> = Rule::ALL.iter().filter(|&&rule| grades.is_on(rule)).collect();
        let settings = format!(
            "{} {FACTS_VERSION} {rules:?} {}",
            env!("CARGO_PKG_VERSION"),
            self.reading.fingerprint()
        );
        Policy {
            now: SystemTime::now()
                .duration_since(UNIX_EPOCH)
                .map_or(0, |since| since.as_secs() as i64),
            settle: self.settle,
            requests: self.reading.inputs.requests.into(),
            // An index lists every field, so it cannot be held against a selection.
            checks_indexes: grades.is_on(Rule::StaleIndex) && self.reading.selects_all(),
            settings: xxh3_64(settings.as_bytes()),
        }
    }

    pub fn run(self) -> Outcome {
        let expectation = self.expect.as_deref().map(read_expectation).transpose()?;
        let (grades, is_json) = (self.grades(expectation.as_ref()), self.format == Format::Jsonl);
        if self.list_rules {
            return list_rules(&grades, is_json);
        }
        [&self.metrics, &self.html]
            .into_iter()
            .flatten()
            .try_for_each(|path| failure::spare_messages(path))?;
        let out = failure::open(None)?;
        let state = self.state.as_deref().map(State::open).transpose()?;
        let (policy, first_name) = (self.policy(&grades), self.reading.inputs.first_name());
        let (request, mut session) = self.reading.prepare(BufrMode::Data, &out)?;
        let (current, totals, printed) = Default::default();
        let earlier = state.as_ref().map(State::reported).transpose()?;
        let reporter = Reporter {
            grades: &grades,
            is_json,
            is_new_only: self.new_only,
            earlier,
            current,
            totals,
            printed,
        };
        let names = expectation.as_ref().map(Expectation::parameter_names);
        let archive =
            Archive::new(names.is_some() || self.html.is_some(), names.unwrap_or_default());
        let mut audit = Audit::new(policy, reporter, archive, state);

        let expected =
            expectation.as_ref().map(|file| Expected::new(file, &mut audit.archive.catalogue));
        let late =
            |audit: &Audit<'_>| self.max_age.and_then(|age| audit.lateness(age, &first_name));
        match report(&mut audit, &mut session, request, expected.as_ref(), late, out) {
            // The reader has gone, but a delivery that failed must not pass for sound.
            Err(Failure::ClosedPipe) => return Ok(verdict(&audit)),
            outcome => outcome?,
        }
        if !is_json {
            audit.reporter.closing_lines().iter().for_each(say);
        }

        let (totals, now) = (&audit.reporter.totals, audit.policy.now);
        if let Some(path) = &self.metrics {
            let newest = audit.archive.newest.map(|(time, _)| time);
            write_file(path, &metrics::render(totals, &grades, newest, now, session.seconds()))?;
        }
        if let Some(path) = &self.html {
            write_file(
                path,
                &html::render(totals, &grades, &audit.archive, expected.as_ref(), now),
            )?;
        }
        let verdict = verdict(&audit);
        audit.close()?;
        session.close();
        Ok(verdict)
    }
}

/// Reads what must be read, and prints every finding.
fn report(
    audit: &mut Audit<'_>,
    session: &mut Session,
    request: Request,
    expected: Option<&Expected<'_>>,
    late: impl FnOnce(&Audit<'_>) -> Option<Finding>,
    mut out: Destination,
) -> Result<(), Failure> {
    let to_read = audit.plan(request.inputs())?;
    session.run(to_read.into_iter(), &Inspect { judges: true }, |event, progress| {
        Ok(audit.consume(event, &mut progress.beside(&mut out))?)
    })?;
    audit.catch_up(&mut out)?;
    let mut findings = audit.archive.thin_files();
    findings.extend(
        expected
            .iter()
            .flat_map(|due| due.judge(&audit.archive, audit.is_any_arriving(), audit.horizon())),
    );
    findings.extend(late(audit));
    failure::finish(out, |out| {
        findings.into_iter().try_for_each(|finding| audit.reporter.report(finding, out))
    })
}

fn verdict(audit: &Audit<'_>) -> Verdict {
    if audit.reporter.printed_count(Severity::Error) > 0 { Verdict::Faulty } else { Verdict::Sound }
}

fn write_file(path: &Path, text: &str) -> Result<(), Failure> {
    failure::finish(failure::open(Some(path))?, |out| out.write_all(text.as_bytes()))
}

fn list_rules(grades: &Grades, is_json: bool) -> Outcome {
    let row = |&rule: &Rule| {
        [rule.name(), grades.of(rule).name(), rule.meaning(), rule.remedy()]
            .map(|text| Some(Value::Text(text.into())))
    };
    let (titles, style) = (
        ["rule", "severity", "meaning", "remedy"],
        if is_json { Style::Jsonl } else { Style::Table },
    );
    listing::print(titles, Rule::ALL.iter().map(row), style, |title| title != "meaning")
}
