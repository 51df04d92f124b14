//! What is wrong with a level, for data QA.

use std::fmt;

use super::kind::Kind;
use super::{Level, Surface};
use crate::Decimal;
use crate::tables::levels::{Family, Takes};

/// One thing wrong with a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LevelFault {
    /// A code that WMO has given no meaning.
    ReservedType(u16),
    /// A code for local use that neither the centre's table nor NCEP's explains.
    UnknownLocalType(u16),
    /// This surface's type needs a value.
    MissingValue(Surface),
    /// This surface cannot exist, for the reason given.
    Impossible(Surface, &'static str),
    /// A layer between a surface and itself.
    NoThickness(Surface),
}

impl fmt::Display for LevelFault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReservedType(code) => write!(out, "level type {code} is reserved"),
            Self::UnknownLocalType(code) => write!(out, "local level type {code} is in no table"),
            Self::MissingValue(surface) => {
                write!(out, "level type {} needs a value, and has none ({surface})", surface.code())
            }
            Self::Impossible(surface, reason) => write!(out, "{surface} is impossible: {reason}"),
            Self::NoThickness(surface) => write!(out, "the layer starts and ends at {surface}"),
        }
    }
}

impl Level {
    /// Everything that is wrong with the level.
    pub(crate) fn faults(&self) -> impl Iterator<Item = LevelFault> + use<> {
        let [first, second] = self.surfaces;
        // The deepest soil layer of ECMWF's models has no bottom.
        let is_open_bottom = second == Some(Surface::bare(Kind::SOIL_DEPTH))
            && first.is_some_and(|top| top.kind == Kind::SOIL_DEPTH);
        let other = second.filter(|_| second != first && !is_open_bottom);
        let flat = first.filter(|surface| second == first && surface.value.is_some());
        [first.and_then(fault), other.and_then(fault), flat.map(LevelFault::NoThickness)]
            .into_iter()
            .flatten()
    }
}

fn fault(surface: Surface) -> Option<LevelFault> {
    let Surface { kind, value } = surface;
    match (kind.row(), value) {
        (None, _) if kind.is_local() => Some(LevelFault::UnknownLocalType(kind.code)),
        (None, _) => Some(LevelFault::ReservedType(kind.code)),
        (Some(row), None) => {
            (row.takes == Takes::Needed).then_some(LevelFault::MissingValue(surface))
        }
        (Some(_), Some(value)) => {
            Some(LevelFault::Impossible(surface, impossibility(kind, value)?))
        }
    }
}

fn impossibility(kind: Kind, value: Decimal) -> Option<&'static str> {
    let is_negative = value < Decimal::ZERO;
    let is_outside = |most| is_negative || value > most;
    match (kind.family == Family::Shared).then_some(kind.code)? {
        18 | 100 | 108 if is_negative => Some("a pressure is never negative"),
        100 | 108 if is_outside(Decimal::from(200_000)) => Some("the air's pressure is far less"),
        104 | 111 if is_outside(Decimal::new(11, -1)) => Some("it lies outside 0 to 1.1"),
        20 | 107 | 235 if is_negative => Some("it is below absolute zero"),
        13 | 19 if is_outside(Decimal::from(100)) => Some("it lies outside 0 to 100 %"),
        105 | 114 | 150..=152 | 168 if is_negative => Some("a level's number is never negative"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults(text: &str) -> Vec<String> {
        text.parse::<Level>().unwrap().faults().map(|fault| fault.to_string()).collect()
    }

    #[test]
    fn names_each_kind_of_fault() {
        let cases = [
            ("grib2:110,5", "level type 110 is reserved"),
            ("grib1:118,0,0", "level type 118 is reserved"),
            ("grib2:195", "local level type 195 is in no table"),
            ("grib2:103", "level type 103 needs a value, and has none (? m above ground)"),
            ("-5 hPa", "-5 hPa is impossible: a pressure is never negative"),
            ("50000 hPa", "50000 hPa is impossible: the air's pressure is far less"),
            ("0.5-1.2 sigma", "1.2 sigma is impossible: it lies outside 0 to 1.1"),
            ("500-500 hPa", "the layer starts and ends at 500 hPa"),
        ];
        for (text, fault) in cases {
            assert_eq!(faults(text), [fault]);
        }
    }

    #[test]
    fn passes_unusual_levels_that_centres_send() {
        let texts =
            ["1-? m below ground", "-20 m amsl", "-2 PVU", "1.1 sigma", "grib2:18", "0 hPa"];
        for text in texts {
            assert_eq!(faults(text), [""; 0], "{text}");
        }
    }
}
