//! A field's MARS keys, as `grib_ls -m` gives them.
//!
//! Every field has a date, time, step, level and parameter. Its local definition, its template,
//! its stream and type, and its project then add keys, change them or take them away, in turn.

mod keys;
mod levels;
mod projects;
mod steps;
mod values;

use keys::Keys;
use values::Values;

use crate::grib::edition2::Field;
use crate::grib::local::write_code;
use crate::record::{Body, Record};
use crate::tables::codes::{Codes, JMA};
use crate::tables::concepts::{Era, Table};
use crate::tables::local::{self, Key};
use crate::tables::templates::Block;

/// Every MARS key that a field can have, in the order of an index line.
#[rustfmt::skip]
pub const MARS_KEYS: &[&str] = &[
    "domain", "date", "time", "expver", "class", "type", "stream", "step", "levelist", "levtype",
    "number", "hdate", "refdate", "year", "month", "offsetdate", "offsettime", "anoffset",
    "obscutoff", "fcmonth", "fcperiod", "timespan", "stattype", "range", "origin", "system",
    "method", "model", "configuration", "dataset", "activity", "experiment", "generation",
    "realization", "resolution", "georef", "tilescheme", "tile", "quantile", "direction",
    "frequency", "wavelength", "chem", "iteration", "diagnostic", "coeffindex", "reference",
    "opttime", "leadtime", "ident", "instrument", "channel", "obstype", "product", "section",
    "latitude", "longitude", "grid", "_leg_number", "param",
];

impl Keys<'_, '_> {
    fn set_labels(&mut self) {
        let Some(mars) = self.values.record.mars() else { return };
        self.word("expver", Some(&mars.experiment.escape_ascii().to_string()));
        let labels = [
            ("class", Codes::MarsClass, mars.class),
            ("type", Codes::MarsType, mars.kind),
            ("stream", Codes::MarsStream, mars.stream),
        ];
        for (name, table, code) in labels {
            let is_derived = self.values.local.and_then(|local| local.mars) != Some(mars);
            self.set(name, |_, out| {
                match code {
                    0 if is_derived => out.push_str("unknown"),
                    _ => write_code(table, code, out),
                }
                Some(())
            });
        }
    }

    fn fill(&mut self) {
        let Values { record, local, .. } = self.values;
        self.copy("date", Key::DataDate);
        self.copy("time", Key::DataTime);
        self.copy("step", Key::EndStep);
        self.set("levtype", |values, out| levels::write_type(values.record, out));
        self.set("levelist", |values, out| levels::write_number(values.record, out));
        self.set("param", |values, out| write_parameter(values.record, out));
        self.word("domain", local.map(|_| "g"));
        self.set_labels();
        for layout in [record.project(), local].iter().filter_map(|local| local.as_ref()?.layout) {
            self.apply(layout.rules);
        }
        record.grib2().inspect(|field| self.set_of_template(field));
        if let Some(mars) = local.and_then(|local| local.mars) {
            self.apply(local::stream_rules(mars.stream, mars.kind));
        }
        if let Some(field) = record.grib2() {
            self.set_of_era(field);
            self.set_of_project(field);
        }
    }

    fn set_of_template(&mut self, field: &Field<'_>) {
        let product = field.product;
        if matches!(field.identification.production_status, 4..=11) {
            let is_small = product.block(Block::Member).is_some();
            self.set("number", |values, out| {
                is_small.then(|| values.write(Key::PerturbationNumber, out))?
            });
        }
        if product.block(Block::Wave).is_some() {
            self.copy("direction", Key::DirectionNumber);
            self.copy("frequency", Key::FrequencyNumber);
            self.word("levtype", Some("sfc"));
        }
        if let Some(&[_, high, low, ..]) = product.block(Block::GeneralisedTile) {
            let code = u16::from_be_bytes([high, low]);
            self.set("tile", |_, out| {
                write_code(Codes::Tile, code, out);
                Some(())
            });
        }
        if let Some(run) = steps::run_of_local_time(self.values.record) {
            self.word("date", Some(&run.date_number().to_string()));
            self.word("time", Some(&format!("{:04}", run.clock_number())));
        }
    }

    /// The keys that came with ECMWF's names of master table 34.
    fn set_of_era(&mut self, field: &Field<'_>) {
        const ARTIFICIAL_INTELLIGENCE: u16 = 51;
        let (era, labels) = (field.era(), field.labels());
        if labels.is_some_and(|mars| mars.class == ARTIFICIAL_INTELLIGENCE) {
            self.copy("model", Key::ModelName);
        }
        if era == Era::Classic {
            return;
        }
        if era == Era::Chemistry {
            self.word("chem", field.mars_word(Table::MarsChemicals));
        }
        self.set("wavelength", |_, out| values::write_wavelength(field, out));
        self.set("timespan", |_, out| steps::time_span(field).map(|span| out.push_str(span)));
        let stream = labels.and_then(|mars| Codes::MarsStream.word(mars.stream));
        if matches!(stream, Some("sttd" | "stte" | "ldst" | "ldsb" | "sfmd" | "shmd" | "eest")) {
            self.word(
                "stattype",
                Some(steps::statistic_type(field).as_deref().unwrap_or("unknown")),
            );
        }
    }
}

/// `130` in GRIB2, and `130.128` in GRIB1.
fn write_parameter(record: &Record<'_>, out: &mut String) -> Option<()> {
    const JAPANESE_REANALYSIS: (u16, u16) = (JMA, 241);
    match record.body {
        Body::Grib1(field) if record.centres() != JAPANESE_REANALYSIS => {
            out.push_str(&format!("{}.{}", field.product.number, field.product.table_version));
        }
        Body::Bufr(_) => return None,
        _ => out
            .push_str(&record.concept().and_then(|concept| concept.id()).unwrap_or(0).to_string()),
    }
    Some(())
}

impl Record<'_> {
    fn some_mars_keys(&self, only: Option<&str>) -> Vec<(&'static str, String)> {
        let values = Values { record: self, local: self.local(), project: self.project() };
        let mut keys = Keys { values, only, found: Vec::new() };
        keys.fill();
        keys.found
    }

    /// The field's MARS keys with their values, in the order of `MARS_KEYS`.
    pub fn mars_keys(&self) -> Vec<(&'static str, String)> {
        let mut keys = self.some_mars_keys(None);
        keys.sort_by_cached_key(|key| MARS_KEYS.iter().position(|name| *name == key.0));
        keys
    }

    /// The steps as ecCodes reckons them.
    pub fn eccodes_steps(&self) -> crate::grib::Steps {
        steps::of(self)
    }

    pub fn mars_key(&self, name: &str) -> Option<String> {
        Some(self.some_mars_keys(Some(name)).pop()?.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_a_rule_is_listed() {
        let unlisted: Vec<_> =
            local::rule_names().filter(|name| !MARS_KEYS.contains(name)).collect();
        assert_eq!(unlisted, [""; 0]);
    }
}
