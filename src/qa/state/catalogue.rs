//! Numbers the distinct fields of one feed, free of their dates. A cycle is then a set of bits.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::archive::Archive;
use super::facts::Slot;
use super::kind::{Description, Kind};

#[derive(Default)]
pub struct Catalogue {
    /// Whether fields go by the words of release 0.1.
    has_released_words: bool,
    /// The parameters that the expectation names, by their lower case.
    spellings: HashMap<String, Vec<String>>,
    /// Each with the first description that was found to be it.
    kinds: IndexMap<Kind, Option<u32>, FxBuildHasher>,
    /// How many of the kinds are the expectation's.
    wanted: usize,
    fields: IndexSet<(u32, Slot), FxBuildHasher>,
    kind_of_description: FxHashMap<u32, u32>,
    fields_of_layout: FxHashMap<usize, Box<[u32]>>,
}

impl Catalogue {
    /// Fields that the `wanted` kinds stand for will go by those, however else they are known.
    pub fn new(wanted: impl Iterator<Item = Kind>, has_released_words: bool) -> Self {
        let kinds: IndexMap<_, _, _> = wanted.map(|kind| (kind, None)).collect();
        let mut spellings: HashMap<String, Vec<String>> = HashMap::new();
        for Kind { parameter, .. } in kinds.keys() {
            let known = spellings.entry(parameter.to_lowercase()).or_default();
            if !known.contains(parameter) {
                known.push(parameter.clone());
            }
        }
        Self { has_released_words, spellings, wanted: kinds.len(), kinds, ..Self::default() }
    }

    /// The kinds that an expectation may call a description by, the closest first. Any name of
    /// the parameter serves, so that the file still matches after a new table has named a code.
    pub fn readings(&self, description: &Description) -> Vec<Kind> {
        let mut own = description.kind.clone();
        if self.has_released_words {
            let qualifier = description.released_qualifier.clone();
            own = Kind { qualifier, grid: None, extra: None, ..own };
        }
        let spelt =
            description.names.iter().filter_map(|name| self.spellings.get(&name.to_lowercase()));
        let mut names: Vec<_> = spelt.flatten().collect();
        names.sort_by_key(|name| !description.names.contains(name));
        let own = &own;
        let places = [(own.grid, own.extra), (own.grid, None), (None, own.extra), (None, None)];
        let readings = places.into_iter().flat_map(|(grid, extra)| {
            names.iter().map(move |&name| Kind {
                parameter: name.clone(),
                grid,
                extra,
                ..own.clone()
            })
        });
        let parameter = names.first().map_or(&own.parameter, |name| name).clone();
        readings.chain([Kind { parameter, ..own.clone() }]).collect()
    }

    /// The expectation's kind for a description, if it has one.
    pub fn wanted_kind(&self, description: &Description) -> Option<u32> {
        let readings = self.readings(description);
        let mut known = readings.iter().filter_map(|kind| self.kinds.get_index_of(kind));
        known.find(|&kind| kind < self.wanted).map(|kind| kind as u32)
    }

    pub fn add_kind(&mut self, kind: Kind) -> u32 {
        let entry = self.kinds.entry(kind);
        let number = entry.index() as u32;
        entry.or_default();
        number
    }

    pub fn add_field(&mut self, kind: u32, slot: Slot) -> usize {
        self.fields.insert_full((kind, slot)).0
    }

    pub fn add_layout(&mut self, archive: &Archive, layout: usize) {
        if self.fields_of_layout.contains_key(&layout) {
            return;
        }
        let field = |&(number, slot): &(u32, u32)| {
            let (description, mut slot) =
                (&archive.descriptions[number as usize], archive.slots[slot as usize]);
            if self.has_released_words {
                slot.member = slot.member.or(description.released_member);
            }
            let kind = self.kind_of_description.get(&number).copied().unwrap_or_else(|| {
                let kind = self.wanted_kind(description).unwrap_or_else(|| {
                    let own = self.readings(description).pop();
                    self.add_kind(own.unwrap_or_else(|| description.kind.clone()))
                });
                self.kinds[kind as usize].get_or_insert(number);
                self.kind_of_description.insert(number, kind);
                kind
            });
            self.add_field(kind, slot) as u32
        };
        let fields = archive.layouts[layout].iter().map(field).collect();
        self.fields_of_layout.insert(layout, fields);
    }

    /// The fields of a layout that was added.
    pub fn fields_of(&self, layout: usize) -> &[u32] {
        &self.fields_of_layout[&layout]
    }

    pub fn union(&self, layouts: impl Iterator<Item = usize>) -> FixedBitSet {
        let mut fields = FixedBitSet::with_capacity(self.fields.len());
        let each = layouts.flat_map(|layout| self.fields_of(layout));
        each.for_each(|&field| fields.insert(field as usize));
        fields
    }

    /// The kind of a description in a layout that was added.
    pub fn kind_of(&self, description: u32) -> u32 {
        self.kind_of_description[&description]
    }

    pub fn kind_count(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, kind: u32) -> &Kind {
        self.kinds.get_index(kind as usize).map(|(kind, _)| kind).expect("kinds are never removed")
    }

    /// How a file describes a kind, if any file has it.
    pub fn description<'a>(&self, kind: u32, archive: &'a Archive) -> Option<&'a Description> {
        Some(&archive.descriptions[self.kinds[kind as usize]? as usize])
    }

    /// A field's kind and slot.
    pub fn field(&self, field: usize) -> (u32, Slot) {
        self.fields[field]
    }

    pub fn find(&self, kind: &Kind, slot: Slot) -> Option<usize> {
        self.fields.get_index_of(&(self.kinds.get_index_of(kind)? as u32, slot))
    }
}
