//! Names, units and NCEP's abbreviations of GRIB parameters.

use super::codes::{DWD, ECMWF, NCEP};
use super::{Text, rows_from};

include!(concat!(env!("OUT_DIR"), "/parameters.rs"));

#[derive(Clone, Copy, Debug, Default)]
pub struct Parameter {
    pub abbrev: Option<&'static str>,
    pub name: Option<&'static str>,
    pub units: Option<&'static str>,
}

/// A code, with its abbreviation, name and units.
type Row = ([u8; 4], [Text; 3]);

fn find(rows: &[Row], index: &[u16], code: [u8; 4]) -> Option<Parameter> {
    let key = |code| u32::from_be_bytes(code).into();
    let (_, texts) = rows_from(rows, index, key(code), |row| key(row.0)).first()?;
    let texts = texts.map(|text| Some(text.within(TEXT)).filter(|text| !text.is_empty()));
    let [abbrev, name, units] = texts;
    Some(Parameter { abbrev, name, units })
}

/// Whether a discipline, category or number lies in the range for local use.
pub fn is_local(code: [u8; 3]) -> bool {
    code.iter().any(|part| (192..=254).contains(part))
}

/// Looks a GRIB2 code up under each owner whose table may have it: the WMO, or else the centre.
fn by_owner<T>(centre: u16, code: [u8; 3], look_up: impl Fn([u8; 4]) -> Option<T>) -> Option<T> {
    let [discipline, category, number] = code;
    let owners: &[u8] = match centre {
        _ if !is_local(code) => &[0],
        // NOAA's offices use NCEP's table beside their own.
        8 | 9 => &[8, 7],
        59 => &[7],
        161 => &[161, 7],
        _ => &[u8::try_from(centre).ok().filter(|&centre| centre != 0)?],
    };
    owners.iter().find_map(|&owner| look_up([owner, discipline, category, number]))
}

pub fn grib2(centre: u16, code: [u8; 3]) -> Option<Parameter> {
    by_owner(centre, code, |code| find(&GRIB2, &GRIB2_INDEX, code))
}

/// Every code that has this abbreviation in a centre's files.
pub fn grib2_codes(centre: u16, abbrev: &str) -> Vec<[u8; 3]> {
    let named = GRIB2.iter().filter(|(_, texts)| texts[0].within(TEXT) == abbrev);
    let mut codes: Vec<_> = named.map(|&([_, code @ ..], _)| code).collect();
    codes.retain(|&code| grib2(centre, code).is_some_and(|found| found.abbrev == Some(abbrev)));
    codes.sort_unstable();
    codes.dedup();
    codes
}

/// What version 0.1 gave as the abbreviation, where that was another. Empty if it gave none.
pub fn former_abbreviation(centre: u16, code: [u8; 3]) -> Option<&'static str> {
    let former = |code| FORMER.iter().find(|row| row.0 == code).map(|row| row.1);
    by_owner(centre, code, |code| find(&GRIB2, &GRIB2_INDEX, code).map(|_| former(code)))?
}

/// A GRIB1 parameter by NCEP's operational table, whose first half is the WMO's.
pub fn grib1_ncep(number: u8) -> Option<Parameter> {
    find(&GRIB1, &GRIB1_INDEX, [NCEP as u8, 0, 2, number])
}

/// The key of the centre's own GRIB1 table, as wgrib chooses it.
fn grib1_own_table(centre: u16, subcentre: u16, version: u8) -> Option<[u8; 3]> {
    let key = match (centre, subcentre, version) {
        (NCEP, 1, ..=3) | (NCEP, _, 132) => [7, 1, 2],
        (NCEP, 14, ..=3) => [7, 14, 2],
        (NCEP, _, ..=3) => [7, 0, 2],
        (146, ..) => [DWD as u8, 0, version],
        (NCEP | 46 | DWD | ECMWF, ..) => [centre as u8, 0, version],
        _ => return None,
    };
    let next = GRIB1.get(GRIB1.partition_point(|row| row.0[..3] < key[..]))?;
    (next.0[..3] == key).then_some(key)
}

/// A GRIB1 parameter by the centre's own table. The outer `None` says that there is no such table.
pub fn grib1_own(
    centre: u16,
    subcentre: u16,
    version: u8,
    number: u8,
) -> Option<Option<Parameter>> {
    let [centre, subcentre, version] = grib1_own_table(centre, subcentre, version)?;
    Some(find(&GRIB1, &GRIB1_INDEX, [centre, subcentre, version, number]))
}
