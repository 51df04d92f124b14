//! Gathers the fields of a cycle whose values are wrong for one cause into one finding.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::noted::Noted;
use super::wording::{kind_key, listed, slot_words};
use crate::base::text::{self, put};
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::qa::state::archive::Archive;
use crate::qa::state::catalogue::Catalogue;
use crate::qa::state::facts::Slot;
use crate::qa::state::sample::Sample;
use crate::qa::state::scope::Scope;

/// More parameters than this that break one rule in one cycle have one cause.
const MOST_PARAMETERS: usize = 3;

/// Fields of one cycle that break one rule.
#[derive(Serialize, Deserialize)]
pub struct Suspect {
    pub path: String,
    entry: Option<String>,
    offset: u64,
    pub rule: Rule,
    detail: String,
    cause: String,
    axes: [Vec<u32>; 3],
    pub time: i64,
    /// The hashes of the first few descriptions, and the ends of all steps.
    pub descriptions: Vec<u64>,
    pub steps: BTreeSet<Option<i64>>,
}

impl Suspect {
    pub fn noted(&self, feed: &str) -> Noted {
        let scope = Scope::of_cycles(self.rule.name(), feed, self.time, self.time);
        Noted {
            finding: Fault::new(self.offset, self.rule, &self.detail)
                .within(&self.path, self.entry.as_deref()),
            scope: Scope { axes: self.axes.clone(), ..scope },
            cause: Some(format!("{feed} {}", self.cause)),
        }
    }
}

/// One field in the archive's numbers.
#[derive(Clone, Copy)]
pub struct Field {
    pub part: usize,
    pub description: u32,
    pub slot: u32,
    pub sample: Sample,
}

/// One for each parameter, or one for all if many have gone wrong together.
pub fn gather(
    archive: &Archive,
    catalogue: &Catalogue,
    time: i64,
    rule: Rule,
    fields: &[(Field, String)],
) -> Vec<Suspect> {
    let parameter = |field: &Field| &catalogue.kind(catalogue.kind_of(field.description)).parameter;
    let names: BTreeSet<_> = fields.iter().map(|(field, _)| parameter(field)).collect();
    let is_one = rule == Rule::RepeatedData || names.len() > MOST_PARAMETERS;
    let mut alike: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for each in fields {
        alike.entry(if is_one { "" } else { parameter(&each.0) }).or_default().push(each);
    }
    alike.into_values().map(|fields| suspect(archive, catalogue, time, rule, &fields)).collect()
}

fn suspect(
    archive: &Archive,
    catalogue: &Catalogue,
    time: i64,
    rule: Rule,
    fields: &[&(Field, String)],
) -> Suspect {
    let (first, why) = fields[0];
    let slots: BTreeSet<Slot> =
        fields.iter().map(|(it, _)| archive.slots[it.slot as usize]).collect();
    let descriptions: indexmap::IndexSet<u32> =
        fields.iter().map(|(it, _)| it.description).collect();
    let kinds =
        descriptions.iter().map(|&description| catalogue.kind(catalogue.kind_of(description)));
    let names: BTreeSet<_> = kinds.clone().map(|kind| kind.parameter.clone()).collect();
    let files: BTreeSet<_> = fields.iter().map(|(it, _)| archive.parts[it.part].file).collect();
    let (part, cause) = (&archive.parts[first.part], listed(names, 6));
    let subject = catalogue.kind(catalogue.kind_of(first.description)).words();
    let mut detail = format!("{subject}{}: {why}", slot_words(archive.slots[first.slot as usize]));
    if fields.len() > 1 {
        let more = text::count(fields.len() as u64 - 1, "more field");
        put!(&mut detail, "; likewise {more} of {cause}");
    }
    if files.len() > 1 {
        put!(&mut detail, ", in {}", text::count(files.len() as u64, "file"));
    }
    let hashes =
        descriptions.iter().take(6).filter_map(|&it| archive.descriptions.get_index(it as usize));
    Suspect {
        path: archive.files[part.file].name.clone(),
        entry: part.entry.as_deref().map(String::from),
        offset: first.sample.offset,
        rule,
        detail,
        cause,
        axes: [
            Scope::axis(kinds.map(kind_key)),
            Scope::axis(slots.iter().map(|slot| format!("{:?}", slot.end))),
            Scope::axis(slots.iter().map(|slot| format!("{:?}", slot.member))),
        ],
        time,
        descriptions: hashes.map(|(&hash, _)| hash).collect(),
        steps: slots.iter().map(|slot| slot.end).collect(),
    }
}
