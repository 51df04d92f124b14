//! What a GRIB1 field is called, by ecCodes' concepts and by the parameter tables.

use super::Product;
use crate::tables::codes::{ECMWF, NCEP};
use crate::tables::concepts::{Era, Key, LocalSet, Match, Table};
use crate::tables::parameters::{self, Parameter};

impl Product<'_> {
    pub fn value_of(&self, key: Key) -> Option<i32> {
        let [kind, top, bottom] = self.level;
        let is_layer =
            matches!(kind, 101 | 104 | 106 | 108 | 110 | 112 | 114 | 116 | 120 | 121 | 128 | 141);
        let level = |of_layer: u8| {
            if is_layer { of_layer.into() } else { u16::from_be_bytes([top, bottom]) }
        };
        Some(match key {
            Key::Centre => self.centre.into(),
            Key::SubCentre => self.subcentre.into(),
            Key::IndicatorOfTypeOfLevel => kind.into(),
            Key::Level | Key::TopLevel => level(top).into(),
            Key::BottomLevel => level(bottom).into(),
            Key::TimeRangeIndicator => self.time_range.into(),
            Key::IsAccumulation => (self.step_type() == Some("accum")).into(),
            _ => return None,
        })
    }

    fn best(&self, table: Table, centre: u16) -> Option<Match> {
        let (code, set) = ([0, self.table_version, self.number], LocalSet::Centre(centre));
        table.best(code, set, Era::Classic, |key| self.value_of(key))
    }

    /// ecCodes' parameter. Like ecCodes, it tries ECMWF's tables for any centre's local number.
    pub fn concept(&self) -> Option<Match> {
        self.best(Table::Grib1Names, self.centre).or_else(|| self.best(Table::Grib1Names, ECMWF))
    }

    pub fn step_type(&self) -> Option<&'static str> {
        self.best(Table::Grib1StepTypes, self.centre)?.word()
    }

    /// The parameter by a table that is known to be the field's own.
    pub fn parameter(&self) -> Option<Parameter> {
        let Self { centre, subcentre, table_version, number, .. } = *self;
        let borrows_ecmwf = subcentre == ECMWF && table_version >= 128;
        let owner = if borrows_ecmwf { ECMWF } else { centre };
        let own = || parameters::grib1_own(owner, subcentre, table_version, number).flatten();
        if owner == NCEP {
            return own();
        }
        if table_version <= 3 && number < 128 {
            return parameters::grib1_ncep(number);
        }
        match self.best(Table::Grib1Names, owner).filter(|concept| concept.name().is_some()) {
            Some(concept) => Some(Parameter {
                abbrev: concept.abbrev(),
                name: concept.name(),
                units: concept.units(),
            }),
            // Another centre's abbreviation is not NCEP's.
            None => own().map(|parameter| Parameter { abbrev: None, ..parameter }),
        }
    }
}
