//! What a field is: its parameter, and all else that sets it apart.

use super::{Body, Record};
use crate::base::text::put;
use crate::grib::Mars;
use crate::grib::edition1::{Extension, NcepEnsemble};
use crate::grib::edition2::Detail;
use crate::tables::concepts::Match;
use crate::tables::parameters::Parameter;

impl<'a> Record<'a> {
    pub fn parameter(&self) -> &Parameter {
        self.parameter.get_or_init(|| match self.body {
            Body::Grib1(field) => field.product.parameter().unwrap_or_default(),
            Body::Grib2(field) => field.parameter().unwrap_or_default(),
            Body::Bufr(_) => Parameter::default(),
        })
    }

    /// ecCodes' parameter.
    pub fn concept(&self) -> Option<Match> {
        *self.concept.get_or_init(|| match self.body {
            Body::Grib1(field) => field.product.concept(),
            Body::Grib2(field) => field.concept(),
            Body::Bufr(_) => None,
        })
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
        let own_word = || self.parameter().name.and(self.concept()?.word());
        let word = match self.grib1() {
            // Several of a centre's GRIB1 parameters may share one of NCEP's words.
            Some(field) if field.product.table_version > 3 && self.centres().0 != 7 => own_word(),
            _ => self.parameter().abbrev.or_else(own_word),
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

    /// Appends what else sets the field apart: a threshold, a percentile, a constituent.
    pub fn write_qualifier(&self, out: &mut String) {
        match (self.grib2(), self.grib1().map(|field| field.product.extension)) {
            (Some(field), _) => Detail::write_all(Detail::OF_QUALIFIER, field, ", ", out),
            (_, Some(Extension::Ncep(NcepEnsemble { kind: 2, .. }))) => {
                out.push_str("negative perturbation")
            }
            (_, Some(Extension::Ncep(ensemble @ NcepEnsemble { kind: 4.., .. }))) => {
                put!(out, "{}", ensemble.product_word().unwrap_or("ensemble"));
            }
            (_, Some(Extension::Ecmwf { mars: Mars { kind: 17, .. }, .. })) => {
                out.push_str("ens mean")
            }
            (_, Some(Extension::Ecmwf { mars: Mars { kind: 18, .. }, .. })) => {
                out.push_str("ens std dev")
            }
            _ => {}
        }
    }

    pub fn mars(&self) -> Option<Mars<'a>> {
        match self.body {
            Body::Grib1(field) => field.product.extension.mars(),
            Body::Grib2(field) => field.mars(),
            Body::Bufr(_) => None,
        }
    }
}
