//! Level types from every table, and the rules of ecCodes' `typeOfLevel`.

use super::Text;

include!(concat!(env!("OUT_DIR"), "/levels.rs"));

/// A space of code numbers. One number can mean different things in two families.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Family {
    /// WMO's GRIB2 table 4.5, with NCEP's local codes and DB-All.e's 256 to 265.
    Shared,
    Ecmwf,
    Dwd,
    EcmwfGrib1,
    DwdGrib1,
    JmaGrib1,
    Wxp,
    /// GRIB1 codes that no table explains.
    UnknownGrib1,
}

/// Whether a type has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Nothing,
    Optional,
    Needed,
}

/// One row of a table of level types.
pub(crate) struct LevelType {
    pub(crate) family: Family,
    pub(crate) code: u16,
    pub(crate) takes: Takes,
    table: Text,
    name: Text,
    unit: Text,
    words: [Text; 2],
}

impl LevelType {
    pub(crate) fn all() -> &'static [Self] {
        &TYPES
    }

    pub(crate) fn find(family: Family, code: u16) -> Option<&'static Self> {
        let found = TYPES.binary_search_by_key(&(family, code), |row| (row.family, row.code));
        TYPES.get(found.ok()?)
    }

    /// Who defines the type.
    pub(crate) fn table(&self) -> &'static str {
        self.table.within(TEXT)
    }

    pub(crate) fn name(&self) -> &'static str {
        self.name.within(TEXT)
    }

    pub(crate) fn unit(&self) -> Option<&'static str> {
        Some(self.unit.within(TEXT)).filter(|unit| !unit.is_empty())
    }

    /// What people say before and after the value.
    pub(crate) fn words(&self) -> [&'static str; 2] {
        self.words.map(|text| text.within(TEXT))
    }
}

/// What a [`Concept`] expects of a key whose bits are all ones.
pub(crate) const MISSING: u32 = u32::MAX;

/// One rule of ecCodes' `typeOfLevel`.
pub(crate) struct Concept {
    pub(crate) edition: u8,
    pub(crate) first_type: u8,
    /// The centre whose local definitions hold the rule.
    pub(crate) centre: Option<u16>,
    word: Text,
    /// What it expects of the first value and scale; the second type, scale and value; pressure
    /// being in Pa; the count of coordinate values; and the height coordinate being generalized.
    pub(crate) tests: [Option<u32>; 8],
}

impl Concept {
    pub(crate) fn all() -> &'static [Self] {
        &CONCEPTS
    }

    /// The rules for one type of first surface, in the order that ecCodes tries them.
    pub(crate) fn of_type(edition: u8, first_type: u8) -> impl Iterator<Item = &'static Self> {
        let key = |rule: &Self| (rule.edition, rule.first_type);
        let start = CONCEPTS.partition_point(|rule| key(rule) < (edition, first_type));
        CONCEPTS[start..].iter().take_while(move |rule| key(rule) == (edition, first_type))
    }

    pub(crate) fn word(&self) -> &'static str {
        self.word.within(TEXT)
    }
}
