//! One run of `check`: from a listing to its findings, its metrics, its page and its stored state.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::xxh3_64;

use super::delivery::Delivery;
use super::expect::Expectation;
use super::expect::norm::Norm;
use super::intake::{Found, Intake, Policy};
use super::report::page::{self, Judged};
use super::report::{Graded, Grades, Reporter, metrics};
use super::rules::feed::{self, FeedCheck};
use super::rules::history::History;
use super::rules::noted::{Noted, Setting};
use super::rules::worker::{Inspect, Sightings};
use super::rules::{age, copies, norm, siblings};
use super::state::{FACTS_VERSION, State};
use crate::finding::rule::{Rule, Severity};
use crate::pipeline::Settings;
use crate::record::BufrMode;
use crate::record::job::Event;
use crate::source::Listed;

#[derive(Clone, Default)]
pub struct Options {
    pub expectation: Option<PathBuf>,
    pub state: Option<PathBuf>,
    pub is_new_only: bool,
    pub is_strict: bool,
    /// Whether files that the state knows as unchanged are read all the same.
    pub rereads: bool,
    /// In seconds, like `settle`.
    pub max_age: Option<i64>,
    pub settle: Option<i64>,
    /// Whether values are read. Without a choice, those of local inputs are.
    pub values: Option<bool>,
    /// Changes to the rules' severities, which win over the expectation file's. The last counts.
    pub grades: Vec<(Rule, Severity)>,
    /// Any text that differs whenever the settings would make a file give other records.
    pub selection: String,
}

impl Options {
    pub fn read_expectation(&self) -> Result<Option<Expectation>, String> {
        self.expectation.as_deref().map(Expectation::open).transpose()
    }

    pub fn grades(&self, expectation: Option<&Expectation>) -> Grades {
        let mut changed = expectation.map(|file| file.rules.clone()).unwrap_or_default();
        changed.extend(self.grades.iter().copied());
        Grades { changed, is_strict: self.is_strict }
    }
}

/// Seconds since 1970.
pub fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() as i64)
}

/// The stages of `check`, around a pipeline that the caller runs: `plan`, `consume` for each
/// event, `conclude`, and `close` once every finding has reached its reader.
pub struct Audit<'a> {
    options: &'a Options,
    expectation: Option<&'a Expectation>,
    has_bufr_data: bool,
    intake: Intake,
    pub reporter: Reporter,
    /// One for each feed until the run concludes.
    deliveries: Vec<Delivery<'a>>,
    norms: Vec<HashMap<u32, Norm>>,
    judged: Vec<Judged<'a>>,
    /// The keys of the stored verdicts that are in use.
    verdicts: Vec<u64>,
}

impl<'a> Audit<'a> {
    /// Also returns the inputs that must be read, and the job for them.
    pub fn plan(
        options: &'a Options,
        expectation: Option<&'a Expectation>,
        listing: impl Iterator<Item = Listed>,
        settings: &mut Settings,
    ) -> Result<(Self, Vec<Listed>, Inspect), String> {
        // The job unpacks fields itself, input by input.
        settings.values = settings.selection.needs_values();
        let grades = options.grades(expectation);
        let state = options.state.as_deref().map_or_else(State::scratch, State::open)?;
        if state.lasts() {
            settings.selection.allow_empty();
        }
        let release = format!("{} {FACTS_VERSION}", env!("CARGO_PKG_VERSION"));
        let policy = Policy {
            now: now(),
            settle: options.settle,
            values: options.values,
            rereads: options.rereads,
            // An index lists every field, so it cannot be held against a selection.
            checks_indexes: grades.is_on(Rule::StaleIndex) && settings.selection.selects_all(),
            requests: settings.requests,
            selection: xxh3_64(options.selection.as_bytes()),
            release: xxh3_64(release.as_bytes()),
        };
        let earlier = state.lasts().then(|| state.reported()).transpose()?;
        let (intake, to_read, job) = Intake::plan(policy, state, listing)?;
        let mut deliveries = Delivery::of_feeds(expectation);
        let audit = Self {
            options,
            expectation,
            has_bufr_data: settings.bufr > BufrMode::Header,
            intake,
            reporter: Reporter::new(grades, options.is_new_only, earlier),
            norms: deliveries.iter_mut().map(norm::stated).collect(),
            deliveries,
            judged: Vec::new(),
            verdicts: Vec::new(),
        };
        Ok((audit, to_read, job))
    }

    /// Returns the findings that are to be shown now.
    pub fn consume(&mut self, event: Event<Sightings>) -> Result<Vec<Graded>, String> {
        self.intake.consume(event)?;
        Ok(self.report_files())
    }

    /// Whether the expectation file has a norm for this source's description.
    fn has_norm(&self, (source, description): &(String, u64)) -> bool {
        let feed = self.expectation.and_then(|file| file.feed_of(source));
        feed.zip(self.intake.archive.descriptions.get(description)).is_some_and(
            |(feed, description)| {
                let kind = self.deliveries[feed].catalogue.wanted_kind(description);
                kind.is_some_and(|kind| self.norms[feed].contains_key(&kind))
            },
        )
    }

    fn report_files(&mut self) -> Vec<Graded> {
        let mut found = std::mem::take(&mut self.intake.found);
        found.retain(|Found { doubted, .. }| !doubted.as_ref().is_some_and(|it| self.has_norm(it)));
        self.reporter.report(found.into_iter().map(|it| it.finding.into()).collect())
    }

    fn setting(&self) -> Setting<'_> {
        self.intake.setting(self.expectation)
    }

    /// Judges the cycles. `first_name` is the path to name if there is no data at all.
    pub fn conclude(&mut self, first_name: &str) -> Result<Vec<Graded>, String> {
        self.intake.catch_up()?;
        if !self.intake.is_done() {
            return Err("the check was stopped before it had read all inputs".into());
        }
        let mut shown = self.report_files();
        let (setting, state) = (self.intake.setting(self.expectation), &self.intake.state);
        let (mut deliveries, mut findings) = (std::mem::take(&mut self.deliveries), Vec::new());
        Delivery::sort(setting.archive, self.expectation, &mut deliveries);
        self.norms.resize_with(deliveries.len(), HashMap::new);
        for (mut delivery, norms) in deliveries.into_iter().zip(&self.norms) {
            let mut course = None;
            if let Some(feed) = delivery.feed {
                let check = FeedCheck {
                    setting,
                    feed,
                    delivery: &mut delivery,
                    reports_late: self.reporter.grades.is_on(Rule::Late),
                    has_bufr_data: self.has_bufr_data,
                    spans: Default::default(),
                };
                findings
                    .append(&mut course.insert(check.judge(state, &mut self.verdicts)?).findings);
            } else if self.expectation.is_some() {
                findings.extend(feed::judge_stranger(setting, &delivery));
            }
            let suspects =
                History::new(setting, &delivery, norms, state).judge(&mut self.verdicts)?;
            findings.extend(suspects.iter().map(|suspect| suspect.noted(delivery.name())));
            findings.extend(copies::judge_fields(setting.archive, &delivery));
            self.judged.push(Judged { delivery, course, suspects, norms: norms.clone() });
        }
        findings.extend(copies::judge_reports(setting.archive));
        // The expectation file says just what a thin file lacks, and whether it is meant to.
        if self.expectation.is_none_or(|file| file.is_version_1) {
            findings
                .splice(0..0, siblings::thin_files(setting.archive).into_iter().map(Noted::from));
        }
        if let Some(max_age) = self.options.max_age {
            let courses =
                self.judged.iter().filter_map(|it| it.delivery.feed.zip(it.course.as_ref()));
            findings.extend(age::judge(setting, courses.collect(), max_age, first_name));
        }
        shown.extend(self.reporter.report(findings));
        Ok(shown)
    }

    pub fn closing_lines(&self) -> Vec<String> {
        self.reporter.closing_lines(&self.intake.counts)
    }

    /// `seconds` is how long the run took.
    pub fn metrics(&self, feed: &str, seconds: f64) -> String {
        metrics::render(feed, self.setting(), &self.reporter, &self.intake.counts, seconds)
    }

    pub fn page(&self, title: &str) -> Result<String, String> {
        let Intake { counts, state, .. } = &self.intake;
        page::render(title, self.setting(), &self.reporter, counts, &self.judged, state)
    }

    /// Stores the state.
    pub fn close(self) -> Result<(), String> {
        let Reporter { earlier: Some(earlier), mut current, .. } = self.reporter else {
            return Ok(());
        };
        let Intake { unjudged, arriving, state, .. } = &self.intake;
        let waiting: Vec<_> =
            self.judged.iter().flat_map(|it| &it.course).flat_map(|it| &it.cycles).collect();
        let waiting =
            waiting.into_iter().filter(|(_, cycle)| cycle.is_arriving).map(|(&time, _)| time);
        let waiting: Vec<i64> =
            waiting.chain(arriving.cycles.iter().map(|cycle| cycle.1)).collect();
        // What this run could not judge stands as reported.
        for (scope, path) in earlier.iter() {
            let is_deferred = scope.cycles.is_some_and(|(first, last)| {
                waiting.iter().any(|time| (first..=last).contains(time))
            });
            if is_deferred || unjudged.contains(path) {
                current.add(scope.clone(), path.clone());
            }
        }
        self.intake.tidy()?;
        state.keep_verdicts(&HashSet::from_iter(self.verdicts))?;
        self.intake.state.close(&earlier, &current)
    }
}
