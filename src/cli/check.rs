//! `gribnote check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::{self, Failure};
use super::listing::{self, Style};
use super::{Outcome, Verdict, reading, say};
use crate::base::text;
use crate::finding::rule::{Rule, Severity};
use crate::qa::audit::Audit;
use crate::qa::report::{Grades, metrics};
use crate::qa::{Graded, Options};
use crate::record::{BufrMode, Value};
use crate::select;

pub const VALUES_HELP: &str = "Read the values behind URLs too, which downloads everything. Those of local inputs are read unless --no-values is given";

/// Without either flag, the input decides.
pub fn values_choice(values: bool, no_values: bool) -> Option<bool> {
    (values || no_values).then_some(values)
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// PATH: byte N: RULE: what is wrong
    Text,
    /// One JSON object a finding
    Jsonl,
}

#[derive(clap::Args)]
#[command(mut_arg("names", |names| names.required_unless_present("list_rules")), mut_arg("values", |values| values.help(VALUES_HELP)), after_help = "\
Examples:
  gribnote check /data/incoming
  gribnote check /data/gfs --expect expect.toml --html report.html
  gribnote check /data/gfs --expect expect.toml --state qa.db --new-only --settle 5min
  gribnote check /data/archive --state qa.db --reread
  gribnote check --list-rules

It prints nothing if nothing is wrong. Errors give exit status 1; warnings do not.")]
pub struct Args {
    /// Judge each feed's cycles, fields and values by a file from `gribnote learn`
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

    /// Read unchanged files again, and report data that changed under the same size and time
    #[arg(long, requires = "state", help_heading = "Cron")]
    reread: bool,

    /// Leave alone a file that changed within this time: 5min
    #[arg(long, value_name = "DURATION", value_parser = select::duration, help_heading = "Cron")]
    settle: Option<i64>,

    /// Write Prometheus metrics, for the node exporter's textfile collector
    #[arg(long, value_name = "FILE", help_heading = "Cron")]
    metrics: Option<PathBuf>,

    /// Write a page with the verdict, a calendar of cycles, plots of suspect fields and the findings
    #[arg(long, value_name = "FILE", help_heading = "Cron")]
    html: Option<PathBuf>,

    /// The name in the metrics' `feed` label and on the page [default: the metrics file's stem]
    #[arg(long, value_name = "NAME", help_heading = "Cron")]
    feed: Option<String>,

    /// Keep to the headers: far faster, but blind to damaged data and wrong values
    #[arg(long, conflicts_with = "values", help_heading = "Reading")]
    no_values: bool,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    fn options(&self) -> Options {
        let graded = [
            (&self.warn, Severity::Warning),
            (&self.error, Severity::Error),
            (&self.off, Severity::Off),
        ];
        let grades = graded
            .into_iter()
            .flat_map(|(rules, grade)| rules.iter().map(move |&rule| (rule, grade)));
        Options {
            expectation: self.expect.clone(),
            state: self.state.clone(),
            is_new_only: self.new_only,
            is_strict: self.strict,
            rereads: self.reread,
            max_age: self.max_age,
            settle: self.settle,
            values: values_choice(self.reading.values, self.no_values),
            grades: grades.collect(),
            selection: self.reading.fingerprint(),
        }
    }

    pub fn run(self) -> Outcome {
        let stem = self.metrics.as_deref().and_then(Path::file_stem);
        let feed = self.feed.clone().or(stem.map(|stem| text::from_path(stem.as_ref())));
        let feed = feed.unwrap_or_else(|| self.reading.inputs.first_name());
        let path = self.metrics.clone().filter(|_| !self.list_rules);
        let outcome = self.check(&feed);
        if let (Err(Failure::Because(_)), Some(path)) = (&outcome, path) {
            // The first failure is the one to tell.
            let _ = failure::spare_messages(&path)
                .and_then(|()| write_file(&path, &metrics::of_failure(&feed)));
        }
        outcome
    }

    fn check(self, feed: &str) -> Outcome {
        let (options, is_json) = (self.options(), self.format == Format::Jsonl);
        let expectation = options.read_expectation()?;
        if self.list_rules {
            return list_rules(&options.grades(expectation.as_ref()), is_json);
        }
        [&self.metrics, &self.html]
            .into_iter()
            .flatten()
            .try_for_each(|path| failure::spare_messages(path))?;
        let (mut out, first_name) = (failure::open(None)?, self.reading.inputs.first_name());
        let (request, mut session) = self.reading.prepare(BufrMode::Data, &out)?;
        let (mut audit, to_read, job) = Audit::plan(
            &options,
            expectation.as_ref(),
            request.stamped_inputs(),
            &mut session.settings,
        )?;
        let report = || {
            session.run(to_read.into_iter(), &job, |event, progress| {
                let printed =
                    print(&audit.consume(event)?, is_json, &mut progress.beside(&mut out));
                printed.map_err(|error| Failure::writing("standard output", &error))
            })?;
            let findings = audit.conclude(&first_name)?;
            failure::finish(out, |out| print(&findings, is_json, out))
        };
        match report() {
            // The reader has gone, but a delivery that failed must not pass for sound.
            Err(Failure::ClosedPipe) => return Ok(verdict(&audit)),
            outcome => outcome?,
        }
        if !is_json {
            audit.closing_lines().iter().for_each(say);
        }
        let has_holes = audit.reporter.by_rule.contains_key(&Rule::MissingField);
        if has_holes
            && verdict(&audit) == Verdict::Faulty
            && !session.settings.selection.selects_all()
        {
            say(
                "gribnote: what the selection leaves out counts as missing; give `learn` the same one",
            );
        }
        if let Some(path) = &self.metrics {
            write_file(path, &audit.metrics(feed, session.seconds()))?;
        }
        if let Some(path) = &self.html {
            write_file(path, &audit.page(feed)?)?;
        }
        let verdict = verdict(&audit);
        audit.close()?;
        session.close();
        Ok(verdict)
    }
}

fn print(findings: &[Graded], is_json: bool, out: &mut dyn Write) -> io::Result<()> {
    findings.iter().try_for_each(|finding| match is_json {
        true => out.write_all(finding.json_line().as_bytes()),
        false => writeln!(out, "{finding}"),
    })
}

fn verdict(audit: &Audit<'_>) -> Verdict {
    if audit.reporter.shown_count(Severity::Error) > 0 { Verdict::Faulty } else { Verdict::Sound }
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
