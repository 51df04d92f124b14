//! GRIB1: octets 10 to 12 of the product definition section, as in `grib1:100,1,244`.

use std::fmt;

use super::scale::Scale;
use super::table3::{self, Contents, Type, bare, layer, number};
use super::text::integers;
use crate::level::kind::{ABSENT, Kind, centre};
use crate::level::{Level, LevelError};
use crate::tables::levels::{Family, Takes};

/// Octets 10 to 12, which print as `100,1,244`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grib1Octets(pub(crate) [u8; 3]);

impl fmt::Display for Grib1Octets {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [code, high, low] = self.0;
        write!(out, "{code},{high},{low}")
    }
}

impl Level {
    /// Decodes octets 10 to 12 of a GRIB1 product definition that `centre` sent.
    ///
    /// ```
    /// use gribnote::Level;
    /// assert_eq!(Level::from_grib1([210, 0, 40], 98).to_string(), "0.4 hPa");
    /// assert_eq!(Level::from_grib1([210, 0, 0], 7).to_string(), "boundary layer cloud top level");
    /// ```
    pub fn from_grib1(octets: [u8; 3], centre: u16) -> Self {
        let [code, high, low] = octets;
        if code == ABSENT {
            return Self::NONE;
        }
        let Some((row, table)) = find_type(code, centre) else {
            return decode(unknown_type(code), high, low);
        };
        let mut level = decode(row, high, low).defined_by(table).sent_by(centre);
        if let (112, 255, centre::ECMWF, Some(bottom)) = (code, low, centre, &mut level.surfaces[1])
        {
            bottom.value = None;
        }
        level
    }

    /// The lowest GRIB1 type that holds the level exactly.
    pub(crate) fn grib1_octets(&self) -> Option<Grib1Octets> {
        let (row, [first, second]) = table3::lowest(table3::WMO.iter().copied(), self)
            .or_else(|| table3::lowest(local_type_of(self.first()?.kind), self))?;
        let [high, low] = match row.contents {
            Contents::Layer(..) => [first as u8, second as u8],
            _ if first < 0 => (0x8000 | first.unsigned_abs() as u16).to_be_bytes(),
            _ => (first as u16).to_be_bytes(),
        };
        Some(Grib1Octets([row.code, high, low]))
    }
}

fn decode(row: Type, high: u8, low: u8) -> Level {
    let both = i64::from(u16::from_be_bytes([high, low]));
    row.level(match row.contents {
        Contents::Layer(..) => [high.into(), low.into()],
        Contents::Signed(_) if both >= 0x8000 => [0x8000 - both, 0],
        _ => [both, 0],
    })
}

/// The type that a code has in this centre's files, and whose table says so.
pub(super) fn find_type(code: u8, centre: u16) -> Option<(Type, &'static str)> {
    let wmo = table3::wmo_type(code).map(|row| (row, "WMO"));
    wmo.or_else(|| centre_type(code, centre)).or_else(|| Some((ncep_type(code)?, "NCEP")))
}

fn centre_type(code: u8, centre: u16) -> Option<(Type, &'static str)> {
    let (family, table) = match centre {
        centre::ECMWF => (Family::EcmwfGrib1, "ECMWF"),
        centre::JMA => (Family::JmaGrib1, "JMA"),
        centre::DWD => (Family::DwdGrib1, "DWD"),
        _ => return None,
    };
    if code == 210 && centre != centre::DWD {
        return Some((number(code, Kind::PRESSURE, Scale::SI, "Pa"), table));
    }
    let kind = Kind { family, code: code.into() };
    let row = match kind.row()?.takes {
        Takes::Nothing => bare(code, kind),
        _ => number(code, kind, Scale::SI, ""),
    };
    Some((row, table))
}

/// NCEP's GRIB1 codes are its GRIB2 codes, but for these few.
fn ncep_type(code: u8) -> Option<Type> {
    let kind = Kind::shared(code.into());
    match code {
        126 => Some(number(code, Kind::PRESSURE, Scale::SI, "Pa")),
        216 => Some(bare(code, Kind::shared(11))),
        217 => Some(bare(code, Kind::shared(12))),
        235 => Some(number(code, Kind::OCEAN_ISOTHERM, Scale::TENTHS_OF_CELSIUS, "1/10 °C")),
        236 => Some(layer(code, Kind::OCEAN_LAYER, Scale::power(1), "dam")),
        241 => Some(number(code, Kind::SEQUENCE, Scale::SI, "")),
        ..=201 | 218 | 221 => None,
        _ => kind.row().map(|_| bare(code, kind)),
    }
}

fn unknown_type(code: u8) -> Type {
    number(code, Kind { family: Family::UnknownGrib1, code: code.into() }, Scale::SI, "")
}

/// The local type for a kind that WMO's table lacks. Pressure in Pa is never written, because
/// centres disagree on its code.
fn local_type_of(kind: Kind) -> Option<Type> {
    let code = u8::try_from(kind.code).ok()?;
    match (kind.family, code) {
        (Family::UnknownGrib1, _) => Some(unknown_type(code)),
        (Family::Shared, 11) => ncep_type(216),
        (Family::Shared, 12) => ncep_type(217),
        _ => centre_type(code, kind.centre()).map(|(row, _)| row).or_else(|| ncep_type(code)),
    }
}

/// Reads the three octets, or the type and octets 11 and 12 as one number.
pub(super) fn read(text: &str, centre: u16) -> Result<Level, LevelError> {
    let refusal = || {
        LevelError::new("a GRIB1 level is three octets, each from 0 to 255").suggesting([
            "grib1:100,1,244",
            "grib1:100,500",
            "grib1:101,50,100",
        ])
    };
    let octet = |number: i64| u8::try_from(number).map_err(|_| refusal());
    let contents = |code| find_type(code, centre).map(|(row, _)| row.contents);
    let octets = match integers(text).ok_or_else(refusal)?[..] {
        [code, high, low] => [octet(code)?, octet(high)?, octet(low)?],
        [code, both] => [octet(code)?, octet(both >> 8)?, octet(both & 0xff)?],
        [code] if matches!(contents(octet(code)?), Some(Contents::Nothing)) => [octet(code)?, 0, 0],
        _ => return Err(refusal()),
    };
    Ok(Level::from_grib1(octets, centre))
}
