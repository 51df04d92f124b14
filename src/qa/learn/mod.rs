//! Works out an expectation from the facts of good deliveries, and says what it could not learn.

mod due;
mod feeds;
mod fields;
mod margins;
mod reports;
mod schedule;
mod strays;
mod values;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::delivery::Delivery;
use super::expect::selector::Selector;
use super::expect::{Expectation, Feed};
use super::intake::Found;
use super::rules::copies;
use super::state::State;
use super::state::archive::{Archive, time_words};
use crate::base::text;
use crate::finding::rule::{Rule, Severity};

/// Warnings about a producer's habits, which nobody who receives the data can do anything about.
const HABITS: [Rule; 10] = [
    Rule::DuplicateField,
    Rule::IntervalMismatch,
    Rule::NoTimeRange,
    Rule::EmptyLayer,
    Rule::UnknownLocalCode,
    Rule::UnknownDescriptor,
    Rule::UnknownPacking,
    Rule::IncompleteReport,
    Rule::TimeMismatch,
    Rule::DuplicateMessage,
];

pub struct Lesson {
    pub expectation: Expectation,
    /// What was learnt and what was not, a line each.
    pub remarks: Vec<String>,
}

/// Without a `state`, which holds the values and the stations, only fields and cycles are learnt.
/// `found` are the findings in the files.
pub fn learn(
    archive: &Archive,
    state: Option<&State>,
    found: &[Found],
    now: i64,
) -> Result<Lesson, String> {
    let (mut expectation, mut remarks, mut most_cycles) = (Expectation::default(), Vec::new(), 0);
    let mut add = |feed: Feed, cycles: usize, said: Vec<String>| {
        remarks.extend(said.into_iter().map(|remark| format!("{}: {remark}", feed.name)));
        most_cycles = most_cycles.max(cycles);
        expectation.feeds.push(feed);
    };
    let mut sorted = feeds::sort(archive);
    // A source that has sent nothing but a land mask is no feed beside those that send weather.
    let is_static =
        |it: &feeds::Sorted| it.delivery.fixed_cycles(archive).len() == it.delivery.cycles.len();
    if !sorted.iter().all(is_static) {
        sorted.retain(|it| !is_static(it));
    }
    for feeds::Sorted { name, source, mut delivery } in sorted {
        let mut said = Vec::new();
        let feed = of_fields(archive, state, &mut delivery, source, now, &mut said)?;
        add(Feed { name, ..feed }, delivery.cycles.len(), said);
    }
    if !archive.reports.is_empty() {
        let mut said = Vec::new();
        let (feed, cycles) = reports::learn(archive, state, now, &mut said)?;
        add(feed, cycles, said);
    }
    for (rule, files) in habits(found, most_cycles) {
        let files = text::count(files as u64, "file");
        remarks.push(format!("{rule} is turned off, since {files} of these good ones have it"));
        expectation.rules.insert(rule, Severity::Off);
    }
    Ok(Lesson { expectation, remarks })
}

/// The warnings that come with about every cycle, and in how many files.
fn habits(found: &[Found], cycles: usize) -> impl Iterator<Item = (Rule, usize)> {
    let mut files: BTreeMap<Rule, HashSet<&str>> = BTreeMap::new();
    for Found { finding, .. } in found.iter().filter(|it| HABITS.contains(&it.finding.fault.rule)) {
        files.entry(finding.fault.rule).or_default().insert(&finding.path);
    }
    let counts = files.into_iter().map(|(rule, files)| (rule, files.len()));
    counts.filter(move |&(_, files)| files >= 2 && files * 2 >= cycles)
}

fn of_fields(
    archive: &Archive,
    state: Option<&State>,
    delivery: &mut Delivery<'_>,
    source: Selector,
    now: i64,
    said: &mut Vec<String>,
) -> Result<Feed, String> {
    for time in delivery.times_beside(archive) {
        delivery.cycles.remove(&time);
        said.push(format!(
            "{} was taken for static fields beside the feed, and no cycle",
            time_words(time)
        ));
    }
    let times: Vec<_> = delivery.cycles.keys().copied().collect();
    let schedule = schedule::learn(&times, said);
    let due = due::learn(&due::arrivals(archive, delivery), now, said);
    if let Some(time) = fields::unfinished(archive, delivery, now).filter(|_| due.is_some()) {
        delivery.cycles.remove(&time);
        said.push(format!(
            "the cycle of {} seems to be still arriving, and was left out",
            time_words(time)
        ));
    }
    let fields = fields::learn(archive, delivery, said);
    let norms = state.map(|state| values::learn(archive, delivery, state, said)).transpose()?;
    let used: HashSet<_> = fields.iter().filter_map(|group| group.block.like.grid).collect();
    let kinds = 0..delivery.catalogue.kind_count() as u32;
    let descriptions = kinds.filter_map(|kind| delivery.catalogue.description(kind, archive));
    let grids = descriptions.filter_map(|it| {
        Some((it.kind.grid.filter(|id| used.contains(id))?, it.grid_words.clone()))
    });
    let mut shapes = HashMap::new();
    let overlapping = delivery.cycles.values().filter(|cycle| {
        let is_designed = |(&copy, &(first, ..)): (&usize, &(usize, _, _))| {
            archive.parts[copy].layout != archive.parts[first].layout
        };
        *shapes
            .entry(cycle.shape)
            .or_insert_with(|| copies::overlaps(archive, cycle).iter().any(is_designed))
    });
    Ok(Feed {
        source,
        grids: grids.collect(),
        schedule,
        due,
        has_overlaps: overlapping.count() * 2 > delivery.cycles.len(),
        fields,
        norms: norms.unwrap_or_default(),
        ..Feed::default()
    })
}
