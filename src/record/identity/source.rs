//! From whom a field is: the centre, the model and the experiment.

use super::Part;
use crate::grib::edition2::{Field, date};
use crate::grib::local::{Local, write_code};
use crate::record::{Body, Record, Value};
use crate::tables::codes::Codes;
use crate::tables::local::Key;
use crate::tables::templates::Block;

/// The name of a local section's key in the source.
fn name_of(key: Key) -> Option<&'static str> {
    Some(match key {
        Key::DataOrigin | Key::SuiteName | Key::LcwfvSuiteName => "origin",
        Key::OriginatingCentreOfAnalysis => "origin",
        Key::SystemNumber => "system",
        Key::MethodNumber => "method",
        Key::Dataset => "dataset",
        Key::Activity => "activity",
        Key::Experiment => "experiment",
        Key::Generation => "generation",
        Key::Model | Key::MarsModel => "model",
        Key::Realization => "realization",
        Key::Resolution => "resolution",
        Key::Georef => "georef",
        Key::ReferenceDate | Key::DateOfModelVersion => "model_version",
        Key::OffsetToEndOf4DvarWindow => "anoffset",
        _ => return None,
    })
}

fn coded(name: &'static str, table: Codes, code: u16) -> Part {
    let mut word = String::new();
    write_code(table, code, &mut word);
    Part::text(name, word)
}

/// Adds a part, unless it is marked as missing or is there already.
fn add(part: Part, parts: &mut Vec<Part>) {
    let is_missing = matches!(
        (part.name, &part.value),
        ("model_version", Value::Integer(0 | 0xffff_ffff)) | (_, Value::Integer(0xffff))
    );
    if !is_missing && parts.iter().all(|known| known.name != part.name) {
        parts.push(part);
    }
}

fn add_of_local(local: &Local<'_>, parts: &mut Vec<Part>) {
    for slot in local.slots() {
        if let Some(part) = name_of(slot.key).and_then(|name| Part::of_key(name, local, slot.key)) {
            add(part, parts);
        }
    }
}

fn add_of_product(field: &Field<'_>, parts: &mut Vec<Part>) {
    if let status @ 1..=254 = field.identification.production_status {
        parts.push(Part::integer("status", status));
    }
    if let Some([_, background @ 1..=254, _]) = field.product.process() {
        parts.push(Part::integer("background", background));
    }
    if let Some([process, centre, _]) = field.post_processing() {
        add(Part::integer("input_centre", centre), parts);
        add(Part::integer("input_process", process), parts);
    }
    if let Some((_, version)) = field.product.block(Block::Reforecast).and_then(|at| date(at).ok())
    {
        add(Part::integer("model_version", version.date_number()), parts);
    }
}

impl Record<'_> {
    /// The centre's number for the model.
    pub fn process(&self) -> Option<u8> {
        match self.body {
            Body::Grib1(field) => Some(field.product.process),
            _ => Some(self.grib2()?.product.process()?[2]),
        }
    }

    /// GRIB2's code table 4.3: an analysis, a forecast, an error, an increment.
    pub fn process_type(&self) -> Option<u8> {
        Some(self.grib2()?.product.process()?[0]).filter(|&kind| kind != 255)
    }

    /// The whole source. A part that the field does not state is left out.
    pub fn source(&self) -> Vec<Part> {
        let (centre, subcentre) = self.centres();
        let mut parts =
            vec![Part::integer("centre", centre), Part::integer("subcentre", subcentre)];
        parts.extend(self.process().map(|process| Part::integer("process", process)));
        parts.extend(self.process_type().map(|kind| Part::integer("process_type", kind)));
        if let Some(mars) = self.mars() {
            parts.extend([
                coded("class", Codes::MarsClass, mars.class),
                coded("stream", Codes::MarsStream, mars.stream),
                coded("type", Codes::MarsType, mars.kind),
                Part::text("expver", mars.experiment.escape_ascii().to_string()),
            ]);
        }
        parts.extend(self.source_details());
        parts
    }

    /// The parts of the source that have no column of their own. Most fields have none.
    pub fn source_details(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        self.grib2().inspect(|field| add_of_product(field, &mut parts));
        for local in [self.project(), self.local()].iter().flatten() {
            add_of_local(local, &mut parts);
        }
        parts
    }

    pub fn write_source_details(&self, out: &mut String) {
        Part::write_all(&self.source_details(), out);
    }
}
