//! What a field is: the one notion of identity, for records, `learn`, `check` and `diff` alike.
//!
//! A field is its source, parameter, level, reference time and steps, statistic, member,
//! qualifier and grid. `extra_id` stands for the octets that set it apart and have no words.

mod digest;
mod extra;
mod given;
mod hash;
mod mars;
mod months;
mod nature;
mod part;
mod qualifier;
mod released;
mod source;
mod subjects;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use mars::MARS_KEYS;
pub use nature::Nature;
pub use part::Part;

use super::{Body, Record};
use crate::base::text::put;
use crate::grib::Mars;
use crate::grib::local::Local;
use crate::tables::concepts::Match;
use crate::tables::parameters::Parameter;

impl<'a> Record<'a> {
    pub fn parameter(&self) -> &Parameter {
        self.parameter
            .get_or_init(|| self.given_parameter().unwrap_or_else(|| self.built_in_parameter()))
    }

    fn built_in_parameter(&self) -> Parameter {
        match self.body {
            Body::Grib1(field) => field.product.parameter().unwrap_or_default(),
            Body::Grib2(field) => field.parameter().unwrap_or_default(),
            Body::Bufr(_) => Parameter::default(),
        }
    }

    /// ecCodes' parameter.
    pub fn concept(&self) -> Option<Match> {
        *self.concept.get_or_init(|| self.given_concept().or_else(|| self.built_in_concept()))
    }

    fn built_in_concept(&self) -> Option<Match> {
        match self.body {
            Body::Grib1(field) => field.product.concept(),
            Body::Grib2(field) => field.concept(),
            Body::Bufr(_) => None,
        }
    }

    /// Appends the parameter's numbers: `0.1.8` in GRIB2, table and number in GRIB1.
    pub fn write_code(&self, out: &mut String) {
        match self.body {
            Body::Grib1(field) => {
                put!(out, "{}.{}", field.product.table_version, field.product.number)
            }
            Body::Grib2(field) => match field.code() {
                Some([discipline, category, number]) => {
                    put!(out, "{discipline}.{category}.{number}")
                }
                None => out.push('?'),
            },
            Body::Bufr(report) => put!(out, "BUFR {}", report.header.data_category),
        }
    }

    /// Appends what people call the parameter: NCEP's word, else its centre's, else its numbers.
    pub fn write_label(&self, out: &mut String) {
        match self.given_abbreviated().and_then(|parameter| parameter.abbrev) {
            Some(word) => out.push_str(word),
            None => self.write_label_of(self.parameter(), || self.concept(), out),
        }
    }

    fn write_label_of(
        &self,
        parameter: &Parameter,
        concept: impl FnOnce() -> Option<Match>,
        out: &mut String,
    ) {
        let own_word = || parameter.name.and(concept()?.word());
        let word = match self.grib1() {
            // Several of a centre's GRIB1 parameters may share one of NCEP's words.
            Some(field) if field.product.table_version > 3 && self.centres().0 != 7 => own_word(),
            _ => parameter.abbrev.or_else(own_word),
        };
        match word {
            Some(word) => out.push_str(word),
            None => self.write_code(out),
        }
    }

    pub fn member(&self) -> Option<u32> {
        match self.body {
            Body::Grib1(field) => field.product.extension.member(),
            Body::Grib2(field) => Some(field.product.member()?.1),
            Body::Bufr(_) => None,
        }
    }

    pub fn mars(&self) -> Option<Mars<'a>> {
        match self.grib2() {
            Some(field) => field.mars(),
            None => self.local()?.mars,
        }
    }

    /// ECMWF's local definition, in either edition.
    fn local(&self) -> Option<Local<'a>> {
        match self.body {
            Body::Grib1(field) => field.product.extension.local(),
            Body::Grib2(field) => field.local(),
            Body::Bufr(_) => None,
        }
    }

    /// The part of GRIB2's section 2 that belongs to a project such as Destination Earth.
    fn project(&self) -> Option<Local<'a>> {
        self.grib2()?.project()
    }
}
