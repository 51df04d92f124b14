//! Every field of a run, sorted into variables, at about 60 bytes a field.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::axes::{Parts, Pool, Row};
use super::cf::Names;
use super::cube::{self, Members, Style, Variable};
use super::gather::{CubeKey, Note, Noted};
use super::horizontal;
use super::tree::{Access, Place, Reader, Source, Tree};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::record::job::Event;
use crate::source::{Input, Location};
use crate::{Level, source};

/// The attribute that repeats the first findings, for those who only get the references.
pub const FINDINGS: &str = "gribnote_findings";
const FINDINGS_KEPT: usize = 50;

type Set<T> = IndexSet<T, FxBuildHasher>;

pub struct Inventory {
    reader: Reader,
    cubes: IndexMap<CubeKey, Members, FxBuildHasher>,
    levels: Set<Level>,
    parts: Set<Parts>,
    sources: Vec<Source>,
    input: Option<Arc<Input>>,
    /// Whether the last of `sources` belongs to `input`.
    has_source: bool,
    /// By parameter and reason: the first such field, and how many there are.
    unserved: IndexMap<(String, String), (Finding, u64)>,
    /// The first findings about the inputs, and how many there were.
    damage: Vec<Finding>,
    damage_count: usize,
}

/// What an inventory comes to.
pub struct Built {
    pub tree: Tree,
    /// About the cubes. Those about the inputs went by as events.
    pub findings: Vec<Finding>,
}

fn intern<T: Hash + Eq>(set: &mut Set<T>, value: T) -> u32 {
    set.insert_full(value).0 as u32
}

impl Inventory {
    pub fn new(reader: Reader) -> Self {
        let (cubes, levels, parts, sources, input, has_source, unserved) = Default::default();
        let (damage, damage_count) = Default::default();
        Self {
            reader,
            cubes,
            levels,
            parts,
            sources,
            input,
            has_source,
            unserved,
            damage,
            damage_count,
        }
    }

    /// Takes the events of a [`super::Gather`].
    pub fn take(&mut self, event: Event<Vec<Note>>) {
        match event {
            Event::Start(input) => (self.input, self.has_source) = (Some(input), false),
            Event::Batch(notes) => notes.into_iter().for_each(|note| self.add(note)),
            Event::Finding(finding) => {
                self.damage_count += 1;
                self.damage.extend((self.damage.len() < FINDINGS_KEPT).then_some(finding));
            }
            _ => {}
        }
    }

    fn add(&mut self, Note { entry, offset, outcome }: Note) {
        let Some(input) = self.input.clone() else { return };
        let placed = outcome.and_then(|noted| {
            let source = self.source(&input, noted.has_ranges, entry.as_deref());
            Ok((source.map_err(|reason| (String::new(), reason))?, noted))
        });
        match placed {
            Ok((source, noted)) => self.place(source, noted),
            Err(why) => {
                let fault = Fault::new(offset, Rule::NotServed, "");
                let first = || (fault.within(&input.name, entry.as_deref()), 0);
                self.unserved.entry(why).or_insert_with(first).1 += 1;
            }
        }
    }

    /// The index of the source of a field of this input, or why it cannot be read again.
    fn source(
        &mut self,
        input: &Input,
        has_ranges: bool,
        entry: Option<&str>,
    ) -> Result<u32, String> {
        let access = Access::new(has_ranges, entry);
        if !(self.has_source && self.sources.last().is_some_and(|last| last.access == access)) {
            let source = Source::of(input, access)?;
            if self.reader != Reader::Engine {
                can_be_saved(&source, input)?;
            }
            self.sources.push(source);
            self.has_source = true;
        }
        Ok(self.sources.len() as u32 - 1)
    }

    fn place(&mut self, source: u32, noted: Noted) {
        let Noted { cube, grid, quantity, parameter, time, step, member, .. } = noted;
        let place = Place { source, ..noted.place };
        let (level, parts) =
            (intern(&mut self.levels, noted.level), intern(&mut self.parts, noted.parts));
        let members = self.cubes.entry(cube).or_insert_with(|| Members {
            grid,
            sample: place,
            variables: IndexMap::default(),
        });
        let variable = members.variables.entry(quantity);
        let rows = &mut variable.or_insert_with(|| Variable { parameter, rows: Vec::new() }).rows;
        rows.push(Row { time, step, member, level, parts, place });
    }

    /// Lays the fields out. Without `squeezes`, an axis of one element stays a dimension.
    pub fn finish(mut self, squeezes: bool) -> Built {
        let mut findings = Vec::new();
        for ((word, reason), (mut finding, count)) in self.unserved {
            let fields = text::count(count, if word == "BUFR" { "message" } else { "field" });
            let of = if word.is_empty() { word } else { format!(" of {word}") };
            finding.fault.detail = format!("left out {fields}{of}, from here on: {reason}");
            findings.push(finding);
        }
        let pool = Pool {
            levels: self.levels.into_iter().collect(),
            parts: self.parts.into_iter().collect(),
            sources: self.sources.into(),
        };
        self.cubes.sort_unstable_keys();
        let grids: Set<_> = self.cubes.keys().map(|key| key.grid).collect();
        let (style, mut names) = (Style { reader: self.reader, squeezes }, Names::default());
        let mut room = horizontal::MOST_SAVED_POINTS;
        let build = |(key, members): (CubeKey, Members)| {
            let name = names.take_first_free(&[key.name(grids.len() > 1)]);
            let Members { grid, sample, .. } = &members;
            let mut coordinates = grid.axes();
            match grid.places(*sample, &pool.sources, self.reader, &mut room) {
                Ok(places) => coordinates.extend(places),
                Err(reason) => {
                    let detail = format!("{name} has no latitudes and longitudes: {reason}");
                    let fault = Fault::new(sample.offset, Rule::NotServed, detail);
                    findings.push(pool.sources[sample.source as usize].finding(fault));
                }
            }
            cube::build(name, &key, members, coordinates, style, &pool, &mut findings)
        };
        let mut cubes: Vec<_> = self.cubes.into_iter().map(build).collect();
        cubes.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        let mut tree = Tree { cubes, ..Tree::default() };
        tree.attributes.insert("Conventions".into(), "CF-1.11".into());
        let all = findings.iter().chain(&self.damage);
        let mut lines: Vec<_> = all.take(FINDINGS_KEPT).map(Finding::to_string).collect();
        if let more @ 1.. = findings.len() + self.damage_count - lines.len() {
            lines.push(format!("and {more} more"));
        }
        if !lines.is_empty() {
            tree.attributes.insert(FINDINGS.into(), lines.join("\n").into());
        }
        Built { tree, findings }
    }
}

fn can_be_saved(source: &Source, input: &Input) -> Result<(), String> {
    let reason = match (&source.access, &input.location) {
        (Access::Sequential { .. }, Location::File(_)) => {
            "a compressed input has no byte range to refer to; unpack it, or open it with engine=\"gribnote\""
        }
        (Access::Sequential { .. }, _) => {
            "it is compressed or its server gives no ranges, so there is no byte range to refer to; engine=\"gribnote\" opens it"
        }
        _ if source.address.to_str().is_none() => {
            "a reference cannot hold a path that is not UTF-8"
        }
        _ if source::is_url(&source.address) && source.address != *source.name() => {
            "its URL has a query or a password, which may be a secret and is not saved; give the bucket's own URL, or open it with engine=\"gribnote\""
        }
        _ => return Ok(()),
    };
    Err(reason.to_owned())
}
