//! Hashes of a field's identity. They may change between releases, and so are not for storing.

use std::hash::Hash;

use super::digest::Digest;
use crate::grib::local::kind;
use crate::record::{Body, Record};
use crate::tables::codes::ECMWF;
use crate::tables::parameters;

impl Record<'_> {
    /// The same for two fields exactly if they are one field, however level and steps are scaled.
    pub fn identity_hash(&self) -> u128 {
        let (mut digest, steps) = (Digest::default(), self.steps());
        (self.centres(), self.process(), self.process_type(), self.mars()).hash(&mut digest);
        match self.body {
            Body::Grib1(field) => {
                digest.add(1, &[field.product.table_version, field.product.number])
            }
            Body::Grib2(field) => {
                let code = field.code().unwrap_or([field.discipline, 255, 255]);
                digest.add(2, &code);
                let local_table = field.identification.local_table_version;
                parameters::is_local(code).then_some(local_table).hash(&mut digest);
            }
            Body::Bufr(_) => {}
        }
        (self.level().map(|level| level.canonical()), self.grid_id()).hash(&mut digest);
        (self.reference_time(), steps.start, steps.end, self.step_type()).hash(&mut digest);
        (self.member(), self.source_details(), self.qualifier()).hash(&mut digest);
        self.add_extra(&mut digest);
        digest.wide()
    }

    /// The same for one field in GRIB1 and GRIB2, on any grid and whoever made it.
    pub fn quantity_hash(&self) -> u128 {
        let (mut digest, steps) = (Digest::default(), self.steps());
        let kind = self.mars().map(|mars| mars.kind);
        // ECMWF's parameters may have their level and statistic in them, which GRIB1 then leaves
        // unsaid. NCEP's abbreviations are what other centres keep between editions.
        let follows_ecmwf = matches!(self.centres(), (ECMWF, _) | (_, ECMWF));
        let concept = self.concept().filter(|concept| concept.id().is_some());
        let abbreviation = self.parameter().abbrev.filter(|_| !follows_ecmwf || concept.is_none());
        let mut code = String::new();
        match (abbreviation, concept.and_then(|concept| concept.id())) {
            (None, Some(id)) if follows_ecmwf || self.parameter().name.is_some() => {
                id.hash(&mut digest)
            }
            (Some(word), _) => word.hash(&mut digest),
            _ => self.write_code(&mut code),
        }
        let implied = concept.filter(|_| follows_ecmwf);
        let has_own_level = !implied.is_some_and(|concept| concept.implies_level());
        let level = self.level().filter(|_| has_own_level).map(|level| level.canonical());
        (code, level, self.stated_time()).hash(&mut digest);
        match self.months() {
            Some(months) => months.hash(&mut digest),
            None => {
                let is_said = |&start: &i64| implied.is_none() || start != 0;
                let start = steps.start.filter(|_| steps.start != steps.end).filter(is_said);
                (start, steps.end).hash(&mut digest);
            }
        }
        if implied.is_none() && steps.start != steps.end {
            // ecCodes has several words for a mean.
            let plain = |word: &'static str| if word.starts_with("avg") { "avg" } else { word };
            self.step_type().map(plain).hash(&mut digest);
        }
        // GRIB1 numbers a mean or a spread as member 0, and has one word for every spread.
        let derived = kind.filter(|&kind| matches!(kind, kind::MEAN | kind::SPREAD));
        (derived, self.member().filter(|_| derived.is_none())).hash(&mut digest);
        let mut parts = self.qualifier();
        parts.retain(|part| derived.is_none() || part.name != "derived");
        parts.sort_by_key(|part| part.name);
        parts.iter().for_each(|part| (part.name, &part.value).hash(&mut digest));
        digest.wide()
    }
}
