//! Decides which sources make one feed, and names the feeds.
//!
//! One model may sign its fields in several ways: GFS has one process number for step 0 and
//! another for the rest, and an ensemble's control has a type of its own.

use std::collections::{BTreeSet, HashSet};

use indexmap::IndexMap;

use crate::qa::delivery::Delivery;
use crate::qa::expect::selector::{Selector, parts};
use crate::qa::state::archive::Archive;
use crate::tables::codes::Codes;

/// The parts in which the sources of one feed may differ.
const VARYING: [&str; 3] = ["process", "process_type", "type"];

pub struct Sorted {
    pub name: String,
    pub source: Selector,
    pub delivery: Delivery<'static>,
}

/// What some sources have sent.
#[derive(Default)]
struct Sent {
    sources: Vec<String>,
    parts: Vec<usize>,
    times: BTreeSet<i64>,
    files: HashSet<usize>,
    steps: HashSet<Option<i64>>,
    fields: HashSet<(u32, u32)>,
}

fn part<'a>(source: &'a str, name: &str) -> Option<&'a str> {
    parts(source).find(|part| part.0 == name).map(|part| part.1)
}

fn without(source: &str, names: &[&str]) -> String {
    let kept = parts(source).filter(|part| !names.contains(&part.0));
    kept.map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

impl Sent {
    fn selector_with(&self, other: &Self) -> Selector {
        Selector::of(
            &self.sources.iter().chain(&other.sources).map(String::as_str).collect::<Vec<_>>(),
        )
    }

    fn belongs_with(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|sent| sent.sources[0].as_str());
        // The first and the last cycle may be there in part.
        let has_same_cycles = self.times.symmetric_difference(&other.times).count()
            <= self.times.len().min(other.times.len()).saturating_sub(1).min(2);
        let is_one_run = part(own, "process") == part(others, "process")
            || self.steps.is_disjoint(&other.steps)
            || !self.files.is_disjoint(&other.files);
        without(own, &VARYING) == without(others, &VARYING)
            && has_same_cycles
            && is_one_run
            // Otherwise one would hide the other's holes.
            && self.fields.is_disjoint(&other.fields)
    }

    fn join(&mut self, other: Self) {
        self.sources.extend(other.sources);
        self.parts.extend(other.parts);
        self.times.extend(other.times);
        self.files.extend(other.files);
        self.steps.extend(other.steps);
        self.fields.extend(other.fields);
    }
}

fn by_source(archive: &Archive) -> IndexMap<String, Sent> {
    // A reforecast names the date of its model, which moves on with every cycle.
    let lasting: Vec<_> =
        archive.sources.iter().map(|source| without(source, &["model_version"])).collect();
    let (mut all, mut layouts) = (IndexMap::<String, Sent>::new(), HashSet::new());
    for (number, part) in archive.parts.iter().enumerate() {
        let source = &lasting[part.source];
        let sent = all
            .entry(source.clone())
            .or_insert_with(|| Sent { sources: vec![source.clone()], ..Sent::default() });
        sent.parts.push(number);
        sent.times.insert(part.time);
        sent.files.insert(part.file);
        if layouts.insert((source, part.layout)) {
            let fields = &archive.layouts[part.layout];
            sent.fields.extend(fields);
            sent.steps.extend(fields.iter().map(|&(_, slot)| archive.slots[slot as usize].end));
        }
    }
    all.sort_by(|a, one, b, other| other.fields.len().cmp(&one.fields.len()).then(a.cmp(b)));
    all
}

/// `kwbc-96`, or `ecmf-enfo`: short, and the same whenever the feed is learnt again.
fn name(source: &str, others: &[&str]) -> String {
    let centre = part(source, "centre").unwrap_or_default();
    let letters = centre.parse().ok().and_then(|code| Codes::CentreLetters.word(code));
    let model = |source| part(source, "stream").or(part(source, "process"));
    let mut words: Vec<String> =
        [letters.or(Some(centre)), model(source)].into_iter().flatten().map(String::from).collect();
    let mut rivals: Vec<_> = others
        .iter()
        .filter(|it| {
            **it != source && part(it, "centre") == Some(centre) && model(it) == model(source)
        })
        .collect();
    for (name, value) in parts(source) {
        if rivals.iter().any(|rival| part(rival, name) != Some(value)) {
            rivals.retain(|rival| part(rival, name) == Some(value));
            words.push(if value.parse::<i64>().is_ok() {
                format!("{name}{value}")
            } else {
                value.into()
            });
        }
    }
    words.join("-")
}

pub fn sort(archive: &Archive) -> Vec<Sorted> {
    let sent = by_source(archive);
    let (sources, mut feeds) = (Vec::from_iter(sent.keys().cloned()), Vec::<Sent>::new());
    for sent in sent.into_values() {
        let takes_no_other = |feed: &Sent| {
            let selector = feed.selector_with(&sent);
            let is_own =
                |source: &String| feed.sources.contains(source) || sent.sources.contains(source);
            sources.iter().all(|source| is_own(source) || !selector.matches(source))
        };
        match feeds.iter_mut().find(|feed| feed.belongs_with(&sent) && takes_no_other(feed)) {
            Some(feed) => feed.join(sent),
            None => feeds.push(sent),
        }
    }
    let chief: Vec<_> = feeds.iter().map(|feed| feed.sources[0].as_str()).collect();
    let mut names = HashSet::new();
    let sorted = feeds.iter().map(|feed| {
        let (mut delivery, mut numbers) = (Delivery::default(), feed.parts.clone());
        numbers.sort_unstable();
        numbers.into_iter().for_each(|part| delivery.add(archive, part));
        let mut name = name(&feed.sources[0], &chief);
        while !names.insert(name.clone()) {
            name.push('+');
        }
        Sorted { name, source: feed.selector_with(&Sent::default()), delivery }
    });
    sorted.collect()
}
