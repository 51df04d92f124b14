//! `gribnote learn`.

use std::io::Write;
use std::path::PathBuf;

use super::{Outcome, Verdict, failure, reading, say};
use crate::base::text::Printable;
use crate::finding::rule::{Rule, Severity};
use crate::qa::intake::{Intake, Policy};
use crate::qa::state::State;
use crate::qa::{audit, learn};
use crate::record::BufrMode;

#[derive(clap::Args)]
#[command(mut_arg("values", |values| values.help(super::check::VALUES_HELP)), after_help = "\
Examples:
  gribnote learn /data/gfs -o expect.toml
  gribnote learn good.grib2 -w abbrev=TMP,UGRD,VGRD

Give it about three good days, where they arrived: it learns each feed's cycles, grids and fields,
the ranges of their values, and from the files' times when each step is due.")]
pub struct Args {
    /// Write to a file, which appears only when it is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Keep to the headers, and learn nothing about values
    #[arg(long, conflicts_with = "values", help_heading = "Reading")]
    no_values: bool,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let out = failure::open(self.output.as_deref())?;
        let values = super::check::values_choice(self.reading.values, self.no_values);
        let (request, mut session) = self.reading.prepare(BufrMode::Data, &out)?;
        session.settings.values = session.settings.selection.needs_values();
        let policy = Policy { now: audit::now(), values, ..Policy::default() };
        let (mut intake, to_read, job) =
            Intake::plan(policy, State::scratch()?, request.stamped_inputs())?;
        session.run(to_read.into_iter(), &job, |event, _| Ok(intake.consume(event)?))?;
        intake.catch_up()?;
        let Intake { archive, state, found, counts, policy, .. } = &intake;
        let errors = found
            .iter()
            .map(|it| &it.finding)
            .filter(|it| it.fault.rule.severity() == Severity::Error);
        let errors: Vec<_> = errors.inspect(|error| say(error)).collect();
        // An impossible header is worth a word, but loses nothing that could be learnt.
        let is_loss = |rule| {
            rule <= Rule::TooLarge
                || matches!(rule, Rule::BufrEndsEarly | Rule::BadBufr | Rule::BadData)
        };
        let verdict = if errors.iter().any(|it| is_loss(it.fault.rule)) {
            Verdict::Faulty
        } else {
            Verdict::Sound
        };
        let lesson = learn::learn(archive, Some(state), found, policy.now)?;
        if lesson.expectation.feeds.is_empty() {
            say("there is nothing to learn from, so nothing was written");
            return Ok(Verdict::Faulty);
        }
        failure::finish(out, |out| write!(out, "{}", lesson.expectation))?;
        lesson.remarks.iter().for_each(|remark| say(Printable(remark)));
        match counts.depth() {
            Some(depth) if counts.fields_with_values < counts.fields && values.is_none() => {
                say(format_args!(
                    "{depth}; to learn the ranges of what is behind URLs, download it all with --values"
                ))
            }
            Some(depth) if values == Some(false) => {
                say(format_args!("{depth}, so no ranges were learnt"))
            }
            Some(depth) => say(format_args!("{depth}, and their ranges learnt")),
            None => {}
        }
        if verdict == Verdict::Faulty {
            say("the delivery is not wholly good, so what was learnt may lack fields");
        }
        session.close();
        Ok(verdict)
    }
}
