//! Holds each reference time against the expectation file.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::qa::expect::blocks::{self, listed};
use crate::qa::expect::{DAY, Expectation};
use crate::qa::state::archive::{Archive, Catalogue, Cycle, time_words};
use crate::qa::state::facts::{Kind, Reports, Slot};

/// A cycle that is wrong in more ways than this is simply another product.
const MOST_BLOCKS: usize = 100;

/// The expectation file in the catalogue's numbers.
pub struct Expected<'a> {
    expectation: &'a Expectation,
    /// The fields that are due at these times of day; no times stands for every cycle.
    due: BTreeMap<&'a BTreeSet<i64>, FixedBitSet>,
    allowed: FixedBitSet,
    steps: BTreeSet<i64>,
    members: BTreeSet<i64>,
}

impl<'a> Expected<'a> {
    pub fn new(expectation: &'a Expectation, catalogue: &mut Catalogue) -> Self {
        let (due, allowed, steps, members) = Default::default();
        let mut expected = Self { expectation, due, allowed, steps, members };
        for group in &expectation.fields {
            let (block, mut fields) = (&group.block, FixedBitSet::new());
            expected.steps.extend(block.steps.iter().flatten());
            expected
                .members
                .extend(block.members.iter().flatten().map(|&member| i64::from(member)));
            for (parameter, &level) in block
                .parameters
                .iter()
                .flat_map(|name| block.levels.iter().map(move |level| (name, level)))
            {
                let (statistic, qualifier) =
                    (block.shared.statistic.clone(), block.shared.qualifier.clone());
                let kind = catalogue.add_kind(Kind {
                    parameter: parameter.clone(),
                    statistic,
                    qualifier,
                    level,
                });
                for &end in &block.steps {
                    let start = end.and_then(|end| block.shared.interval.start_for(end));
                    block.members.iter().for_each(|&member| {
                        catalogue.add(kind, Slot { end, start, member }, &mut fields)
                    });
                }
            }
            expected.allowed.union_with(&fields);
            if !group.is_optional {
                expected.due.entry(&group.cycles).or_default().union_with(&fields);
            }
        }
        expected
    }

    /// The fields that a cycle with this reference time must have.
    pub fn due_at(&self, time: i64) -> FixedBitSet {
        let mut due = FixedBitSet::new();
        let applies =
            |cycles: &BTreeSet<i64>| cycles.is_empty() || cycles.contains(&time.rem_euclid(DAY));
        self.due
            .iter()
            .filter(|(cycles, _)| applies(cycles))
            .for_each(|(_, fields)| due.union_with(fields));
        due
    }

    /// `is_arriving` says that some file was left alone, so the newest cycle may not be whole yet.
    /// Cycles after `horizon` are wrongly dated, and open no gap.
    pub fn judge(&self, archive: &Archive, is_arriving: bool, horizon: i64) -> Vec<Finding> {
        let (expectation, mut findings) = (self.expectation, Vec::new());
        let gribs: BTreeMap<i64, &Cycle> = archive
            .cycles
            .iter()
            .filter(|(_, cycle)| !cycle.fields.is_clear())
            .map(|(&time, cycle)| (time, cycle))
            .collect();
        let bufrs = archive.reports_by(|time| expectation.window.cycle_of(time));
        let times: BTreeSet<i64> = gribs.keys().chain(bufrs.keys()).copied().collect();
        let newest = times.range(..=horizon).next_back();
        for time in &times {
            let (grib, bufr) = (gribs.get(time), bufrs.get(time));
            let first_file =
                grib.map(|cycle| cycle.first_file).or(bufr.map(|bufr| bufr.0)).unwrap_or(0);
            let mut report = |file: Option<usize>, rule: Rule, detail: String| {
                if !(is_arriving && Some(time) == newest && rule == Rule::MissingField) {
                    let fault = Fault::new(
                        0,
                        rule,
                        format_args!("{detail} in the cycle of {}", time_words(*time)),
                    );
                    findings
                        .push(fault.within(&archive.files[file.unwrap_or(first_file)].name, None));
                }
            };
            // Forecasts and observations keep different hours, so each is due only where it shows.
            if let Some(cycle) = grib {
                self.judge_fields(&archive.catalogue, *time, cycle, &mut report);
            }
            if let Some((_, reports)) = bufr {
                self.judge_reports(reports, &mut |rule, detail| report(None, rule, detail));
            }
        }
        let mut gap = |detail: String| {
            findings.push(Fault::new(0, Rule::MissingCycle, detail).within(&expectation.name, None))
        };
        let sound: Vec<i64> = times.range(..=horizon).copied().collect();
        let absences = [
            ("GRIB field", gribs.is_empty() && !self.due.is_empty()),
            ("BUFR report", bufrs.is_empty() && !expectation.reports.is_empty()),
        ];
        for (what, _) in absences.into_iter().filter(|&(_, is_absent)| is_absent && !is_arriving) {
            gap(format!("the inputs hold no {what} at all"));
        }
        for pair in sound.windows(2) {
            match missing_between(&expectation.cycles, pair[0], pair[1]) {
                Some((1, only, _)) => gap(format!("the cycle of {} is missing", time_words(only))),
                Some((count, first, last)) => {
                    gap(format!(
                        "{} are missing, from {} to {}",
                        text::count(count, "cycle"),
                        time_words(first),
                        time_words(last)
                    ));
                }
                None => {}
            }
        }
        findings
    }

    fn judge_fields(
        &self,
        catalogue: &Catalogue,
        time: i64,
        cycle: &Cycle,
        report: &mut impl FnMut(Option<usize>, Rule, String),
    ) {
        let due = self.due_at(time);
        let differences = [
            (Rule::MissingField, "missing", due.difference(&cycle.fields)),
            (Rule::UnexpectedField, "unexpected", cycle.fields.difference(&self.allowed)),
        ];
        for (rule, state, numbers) in differences {
            let blocks = blocks::blocks(catalogue, numbers);
            for block in blocks.iter().take(MOST_BLOCKS) {
                let file = block.steps.iter().find_map(|step| cycle.file_of_step.get(step));
                report(file.copied(), rule, block.sentence(state, &self.steps, &self.members));
            }
            if blocks.len() > MOST_BLOCKS {
                report(
                    None,
                    rule,
                    format!("{} more groups of fields are {state}", blocks.len() - MOST_BLOCKS),
                );
            }
        }
    }

    fn judge_reports(&self, found: &BTreeMap<u8, Reports>, report: &mut dyn FnMut(Rule, String)) {
        let due = &self.expectation.reports;
        for category in found.keys().filter(|category| !due.contains_key(category)) {
            report(Rule::UnexpectedField, format!("BUFR category {category} is unexpected"));
        }
        for (category, due) in due {
            let Some(found) = found.get(category) else {
                if due.subsets > 0 || !due.stations.is_empty() {
                    report(Rule::MissingField, format!("BUFR category {category} is missing"));
                }
                continue;
            };
            if found.subsets < due.subsets {
                let has = text::count(found.subsets, "report");
                report(
                    Rule::MissingField,
                    format!(
                        "BUFR category {category} has {has}, under the least of {},",
                        due.subsets
                    ),
                );
            }
            let absent: Vec<_> = due.stations.difference(&found.stations).cloned().collect();
            if !absent.is_empty() {
                let (noun, verb) =
                    if absent.len() == 1 { ("station", "is") } else { ("stations", "are") };
                let names = listed(absent.into_iter(), 20);
                report(
                    Rule::MissingField,
                    format!("{noun} {names} of BUFR category {category} {verb} missing"),
                );
            }
        }
    }
}

/// How many of these times of day fall strictly between two instants, and the first and the last.
pub fn missing_between(cycles: &BTreeSet<i64>, after: i64, before: i64) -> Option<(u64, i64, i64)> {
    // Numbering every cycle since 1970 makes a gap of centuries as quick as one of hours.
    let per_day = cycles.len() as i64;
    let count_before = |time: i64| {
        time.div_euclid(DAY) * per_day + cycles.range(..time.rem_euclid(DAY)).count() as i64
    };
    let time_of = |number: i64| {
        Some(
            number.div_euclid(per_day) * DAY
                + cycles.iter().nth(number.rem_euclid(per_day) as usize)?,
        )
    };
    let (first, end) = (count_before(after + 1), count_before(before));
    if first < end {
        Some(((end - first) as u64, time_of(first)?, time_of(end - 1)?))
    } else {
        None
    }
}
