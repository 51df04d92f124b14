//! The facts of all files together, with everything that they share held once and by number.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::database::State;
use super::facts::{Facts, Layout, Slot, Stream};
use super::kind::Description;
use super::sample::Sample;
use crate::Time;
use crate::finding::{Fault, Finding};

#[derive(Default)]
pub struct File {
    pub name: String,
    /// What the state calls it, if not by its name.
    pub key: Option<String>,
    /// Differs whenever its facts may differ. A pipe has none.
    pub fingerprint: Option<u64>,
    /// When it last changed, in seconds since 1970.
    pub changed: Option<i64>,
    /// Whether an earlier run knew it with other fields.
    pub is_rewritten: bool,
    pub field_count: u64,
    pub digest: Option<u64>,
}

impl File {
    pub fn key(&self) -> &str {
        self.key.as_ref().unwrap_or(&self.name)
    }
}

/// A `facts::Part` in the archive's numbers.
pub struct Part {
    pub file: usize,
    /// Its place among the file's parts.
    pub number: usize,
    pub entry: Option<Box<str>>,
    pub source: usize,
    pub time: i64,
    pub offset: u64,
    pub layout: usize,
    pub digest: u64,
    pub extras: u64,
}

/// A `facts::Reports` in the archive's numbers.
pub struct Reports {
    pub file: usize,
    pub number: usize,
    pub time: i64,
    pub stream: usize,
    pub count: u64,
}

#[derive(Default)]
pub struct Archive {
    pub files: Vec<File>,
    pub parts: Vec<Part>,
    pub reports: Vec<Reports>,
    pub sources: IndexSet<String, FxBuildHasher>,
    pub streams: IndexSet<Stream, FxBuildHasher>,
    pub descriptions: IndexMap<u64, Description, FxBuildHasher>,
    pub slots: IndexSet<Slot, FxBuildHasher>,
    /// Each field's description and slot.
    pub layouts: IndexMap<u64, Box<[(u32, u32)]>, FxBuildHasher>,
}

impl Archive {
    pub fn add_description(&mut self, hash: u64, line: &str) {
        self.descriptions.entry(hash).or_insert_with(|| Description::parse(line));
    }

    /// The number of a layout that is new to this run. The state has its descriptions.
    pub fn add_layout(
        &mut self,
        hash: u64,
        layout: &Layout,
        state: &State,
    ) -> Result<usize, String> {
        let mut fields = Vec::with_capacity(layout.len());
        for &(description, slot) in layout {
            let number = match self.descriptions.get_index_of(&description) {
                Some(number) => number,
                None => {
                    self.add_description(description, &state.description(description)?);
                    self.descriptions.len() - 1
                }
            };
            fields.push((number as u32, self.slots.insert_full(slot).0 as u32));
        }
        Ok(self.layouts.insert_full(hash, fields.into()).0)
    }

    /// The number of a layout, which the state supplies if this run has not met it.
    pub fn layout(&mut self, hash: u64, state: &State) -> Result<usize, String> {
        match self.layouts.get_index_of(&hash) {
            Some(number) => Ok(number),
            None => self.add_layout(hash, &state.layout(hash)?, state),
        }
    }

    pub fn add(&mut self, file: File, facts: Facts, state: &State) -> Result<(), String> {
        let (field_count, digest) = (facts.field_count, facts.digest);
        self.files.push(File { field_count, digest, ..file });
        let file = self.files.len() - 1;
        for (number, part) in facts.parts.into_iter().enumerate() {
            let layout = self.layout(part.layout, state)?;
            self.parts.push(Part {
                file,
                number,
                entry: part.entry.map(Into::into),
                source: self.sources.insert_full(part.source).0,
                time: part.time,
                offset: part.offset,
                layout,
                digest: part.digest,
                extras: part.extras,
            });
        }
        for (number, reports) in facts.reports.into_iter().enumerate() {
            let (time, count) = (reports.time, reports.count);
            let stream = self.streams.insert_full(reports.stream).0;
            self.reports.push(Reports { file, number, time, stream, count });
        }
        Ok(())
    }

    /// Each field of a part whose values were read: its description, its slot and its sample.
    pub fn samples<'a>(
        &'a self,
        part: &Part,
        state: &State,
    ) -> Result<impl Iterator<Item = (u32, u32, Sample)> + use<'a>, String> {
        let samples = state.samples(self.files[part.file].key(), part.number)?;
        let fields = self.layouts[part.layout].iter().zip(samples);
        let read = fields.filter(|(_, sample)| sample.is_read());
        Ok(read.map(|(&(description, slot), sample)| (description, slot, sample)))
    }

    /// The newest reference time up to `horizon`, and the first file that has it.
    pub fn newest(&self, horizon: i64) -> Option<(i64, usize)> {
        let fields = self.parts.iter().map(|part| (part.time, part.file));
        let all = fields.chain(self.reports.iter().map(|reports| (reports.time, reports.file)));
        all.filter(|&(time, _)| time <= horizon).min_by_key(|&(time, file)| (-time, file))
    }

    pub fn finding(&self, part: &Part, fault: Fault) -> Finding {
        fault.within(&self.files[part.file].name, part.entry.as_deref())
    }

    /// `a.tar(b.grib)`.
    pub fn name_of(&self, part: &Part) -> String {
        let name = &self.files[part.file].name;
        part.entry.as_ref().map_or_else(|| name.clone(), |entry| format!("{name}({entry})"))
    }
}

/// A time that facts hold as seconds, in words.
pub fn time_words(seconds: i64) -> String {
    Time::from_unix_seconds(seconds).map_or_else(|| seconds.to_string(), |time| time.to_string())
}
