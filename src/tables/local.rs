//! Local sections in ECMWF's manner as data: where their keys stand, and the MARS keys they give.
//!
//! `Key` has every key that `data/local_layouts.tsv` or `data/mars_rules.tsv` names, by ecCodes'
//! name. A new definition is a few lines of the first.

use super::codes::Codes;

include!(concat!(env!("OUT_DIR"), "/local.rs"));

/// Whose numbering a definition follows: ECMWF's in either edition, or a project's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Crra,
    Destine,
    Grib1,
    Grib2,
    Lcgcr,
    Tigge,
    Uerra,
    Wpmip,
}

#[derive(Debug)]
pub struct Layout {
    name: (Family, u16),
    pub slots: &'static [Slot],
    pub rules: &'static [Rule],
}

/// Where a key stands, from the octet after the definition's number.
#[derive(Debug)]
pub struct Slot {
    pub key: Key,
    pub when: &'static [Test],
    pub offset: u8,
    /// A list that comes first: the octets of an item, and the key that counts them.
    pub after: Option<(u8, Key)>,
    pub width: u8,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Unsigned,
    Signed,
    Text,
    /// The year in two octets, the month and the day.
    Date,
    /// The year of the century, month, day, hour, minute and century.
    CenturyDate,
    /// The hour and the minute.
    Clock,
    Coded(Codes),
}

#[derive(Debug)]
pub struct Test {
    key: Key,
    /// Whether the key must have one of the values, or must not.
    must: bool,
    /// Empty for any value.
    values: &'static [i64],
}

impl Test {
    pub fn all_hold(tests: &[Self], number: impl Fn(Key) -> Option<i64>) -> bool {
        tests.iter().all(|test| {
            let is_listed = |found| test.values.is_empty() || test.values.contains(&found);
            number(test.key).is_some_and(is_listed) == test.must
        })
    }
}

/// Gives a MARS key its value. An empty value takes the key away.
#[derive(Debug)]
pub struct Rule {
    pub when: &'static [Test],
    pub name: &'static str,
    pub value: &'static [Piece],
}

#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Text(&'static str),
    Value(Key, Style),
}

/// How a key's number is written.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    Plain,
    /// With zeros in front, to so many digits.
    Padded(usize),
    FirstOfMonth,
    /// With so many decimal places, of which three are kept.
    Scaled(u32),
    Thousands,
    UnderThousand,
    /// Seconds since another key's, in hours.
    HoursSince(Key),
}

pub fn layout(family: Family, number: u16) -> Option<&'static Layout> {
    let at = LAYOUTS.binary_search_by_key(&(family, number), |layout| layout.name);
    Some(&LAYOUTS[at.ok()?])
}

/// What MARS changes in the keys of a stream and type.
pub fn stream_rules(stream: u16, kind: u16) -> &'static [Rule] {
    STREAMS.binary_search_by_key(&[stream, kind], |row| row.0).map_or(&[], |at| STREAMS[at].1)
}

/// The name of every MARS key that a rule gives.
#[cfg(test)]
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    let lists = LAYOUTS.iter().map(|layout| layout.rules).chain(STREAMS.iter().map(|row| row.1));
    lists.flatten().map(|rule| rule.name)
}
