//! A check, with its options in the words of the command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::said::{Said, graded};
use crate::api::scanner::{Scanner, remarks};
use crate::finding::rule::{Rule, Severity};
use crate::pipeline::{self, Settings};
use crate::qa::audit::Audit;
use crate::record::BufrMode;
use crate::source::naming;
use crate::{qa, select};

/// The options of a check.
pub struct Check {
    /// An expectation file.
    pub expect: Option<PathBuf>,
    /// A state file.
    pub state: Option<PathBuf>,
    /// Whether to report only what no earlier run did.
    pub new_only: bool,
    /// Whether warnings are errors.
    pub strict: bool,
    /// A duration.
    pub max_age: Option<String>,
    /// A duration.
    pub settle: Option<String>,
    /// Whether to unpack fields. Without a choice, those of local files are.
    pub values: Option<bool>,
    /// The rules that are warnings, that are errors, and that are off.
    pub grades: [Vec<String>; 3],
}

impl Check {
    /// Runs it on the scanner's inputs.
    pub fn run(self, scanner: &Scanner, stop: &Arc<AtomicBool>) -> Result<Said, String> {
        if self.new_only && self.state.is_none() {
            return Err("new_only needs a state".into());
        }
        let mut grades = Vec::new();
        let severities = [Severity::Warning, Severity::Error, Severity::Off];
        for (names, severity) in self.grades.iter().zip(severities) {
            for name in names.iter().flat_map(|names| names.split(',')) {
                grades.push((Rule::named(name)?, severity));
            }
        }
        let duration = |text: Option<String>| text.as_deref().map(select::duration).transpose();
        let options = qa::Options {
            expectation: self.expect,
            state: self.state,
            is_new_only: self.new_only,
            is_strict: self.strict,
            max_age: duration(self.max_age)?,
            settle: duration(self.settle)?,
            values: self.values,
            grades,
            selection: scanner.fingerprint(),
            ..qa::Options::default()
        };
        let mut settings = Settings { stop: stop.clone(), ..scanner.settings(&[], BufrMode::Data) };
        let (request, expectation) = (scanner.request(), options.read_expectation()?);
        let first_name = naming::public_name(request.names.first().map(OsString::as_os_str));
        let (mut audit, to_read, job) =
            Audit::plan(&options, expectation.as_ref(), request.stamped_inputs(), &mut settings)?;
        // A stopped run must fail, or the state would remember half a file as whole, and findings
        // that nobody got as reported.
        let go_on = || match stop.load(Ordering::Relaxed) {
            true => Err("the check was stopped".to_owned()),
            false => Ok(()),
        };
        let mut found = Vec::new();
        pipeline::run(to_read.into_iter(), &settings, &job, |parcel| {
            go_on()?;
            let mut events = parcel.events.into_iter();
            events.try_for_each(|event| audit.consume(event).map(|new| found.extend(new)))
        })?;
        found.extend(audit.conclude(&first_name)?);
        go_on()?;
        audit.close()?;
        let findings = found.into_iter().map(|it| graded(it.finding, it.severity)).collect();
        Ok(Said { findings, remarks: remarks(&settings) })
    }
}
