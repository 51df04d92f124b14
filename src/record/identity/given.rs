//! What the user's own tables call a field.

use crate::record::{Body, Record};
use crate::tables::codes::ECMWF;
use crate::tables::concepts::{Key, Match};
use crate::tables::given::Code;
use crate::tables::parameters::{self, Parameter};

impl Record<'_> {
    /// Its code if there are tables to ask, and whether the WMO leaves that code to the centre.
    fn given_code(&self) -> Option<(Code, bool)> {
        if self.place.tables.is_empty() {
            return None;
        }
        let (edition, numbers, is_local) = match self.body {
            Body::Grib1(field) => {
                let (table, number) = (field.product.table_version, field.product.number);
                (1, [0, table, number], table > 3 || number >= 128)
            }
            Body::Grib2(field) => (2, field.code()?, parameters::is_local(field.code()?)),
            Body::Bufr(_) => return None,
        };
        Some((Code { edition, centre: self.centres().0, numbers }, is_local))
    }

    fn value_of(&self, key: Key) -> Option<i32> {
        match self.body {
            Body::Grib1(field) => field.product.value_of(key),
            Body::Grib2(field) => field.value_of(key),
            Body::Bufr(_) => None,
        }
    }

    /// As in ecCodes, a row for one of the WMO's codes loses to one with more conditions.
    pub fn given_concept(&self) -> Option<Match> {
        let (code, is_local) = self.given_code()?;
        let of =
            |centre| self.place.tables.concept(Code { centre, ..code }, |it| self.value_of(it));
        let borrowed = || (self.centres().1 == ECMWF).then(|| of(ECMWF))?;
        let given = of(code.centre).or_else(borrowed)?;
        let is_closer = |other: Match| other.conditions() > given.conditions();
        (is_local || !self.built_in_concept().is_some_and(is_closer)).then_some(given)
    }

    /// The parameter by a table of wgrib or wgrib2.
    pub fn given_abbreviated(&self) -> Option<Parameter> {
        self.place.tables.parameter(self.given_code()?.0, |key| self.value_of(key))
    }

    pub(super) fn given_parameter(&self) -> Option<Parameter> {
        let (_, is_local) = self.given_code()?;
        self.given_abbreviated().or_else(|| {
            let (concept, built_in) = (self.given_concept()?, self.built_in_parameter());
            let name = concept.name().or(built_in.name).or(concept.word());
            let units = concept.units().or(built_in.units.filter(|_| concept.name().is_none()));
            // The built-in abbreviation may be that of another parameter under the same code.
            let abbrev = built_in.abbrev.filter(|_| name == built_in.name);
            (is_local || built_in.name.is_none()).then_some(Parameter { abbrev, name, units })
        })
    }
}
