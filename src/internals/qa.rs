//! `learn` and `check` on one input, without a terminal.

use crate::pipeline::{self, Settings};
use crate::qa::audit::{Audit, now};
use crate::qa::expect::Expectation;
use crate::qa::intake::{Intake, Policy};
use crate::qa::state::State;
use crate::qa::{Options, learn};
use crate::record::BufrMode;
use crate::source::{Input, Listed};

fn learnt(listing: impl Iterator<Item = Listed>, settings: &Settings) -> Result<String, String> {
    let (mut intake, to_read, job) = Intake::plan(Policy::default(), State::scratch()?, listing)?;
    pipeline::run(to_read.into_iter(), settings, &job, |parcel| {
        parcel.events.into_iter().try_for_each(|event| intake.consume(event))
    })?;
    Ok(learn::learn(&intake.archive, Some(&intake.state), &[], now())?.expectation.to_string())
}

/// Checks an input by an expectation file, or by what it teaches itself, and draws the page.
/// Returns the rules that are broken, or why the file is refused.
pub fn check(input: &Input, expectation: Option<&[u8]>) -> Result<Vec<&'static str>, String> {
    let listing = || [Ok(input.clone())].into_iter();
    let mut settings = Settings { bufr: BufrMode::Data, ..Settings::default() };
    let expectation = match expectation {
        Some(given) => Expectation::read(given, "expectation")?,
        None => Expectation::read(learnt(listing(), &settings)?.as_bytes(), "expectation")?,
    };
    let (options, mut findings) = (Options::default(), Vec::new());
    let (mut audit, to_read, job) =
        Audit::plan(&options, Some(&expectation), listing(), &mut settings)?;
    pipeline::run(to_read.into_iter(), &settings, &job, |parcel| {
        parcel
            .events
            .into_iter()
            .try_for_each(|event| audit.consume(event).map(|it| findings.extend(it)))
    })?;
    findings.extend(audit.conclude("memory")?);
    audit.page("memory")?;
    Ok(findings.iter().map(|graded| graded.finding.rule()).collect())
}
