//! Lists the rows of each level table, in that table's own codes and units.

use super::dballe::{self, Version};
use super::grib1;
use super::text::{nearest, squash};
use super::wxp::{self, Form};
use crate::level::LevelError;
use crate::level::kind::{ABSENT, Kind, centre};
use crate::tables::levels::{Family, LevelType};

/// One row of a listed table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TableRow {
    pub(crate) code: u16,
    /// Only WXP's table has keywords.
    pub(crate) keyword: Option<String>,
    pub(crate) meaning: String,
    pub(crate) unit: Option<&'static str>,
}

/// The names that [`list`] knows.
pub(crate) const TABLE_NAMES: [&str; 13] = [
    "grib1",
    "grib2",
    "dballe",
    "dballe-7.19",
    "dballe-2007",
    "wxp",
    "ncep",
    "ecmwf",
    "dwd",
    "ncep-grib1",
    "ecmwf-grib1",
    "dwd-grib1",
    "jma-grib1",
];

/// The rows of one table. `ncep` is WMO's table 4.5 with NCEP's codes; other centres' tables
/// hold only their own codes.
pub(crate) fn list(table: &str) -> Result<Vec<TableRow>, LevelError> {
    Ok(match squash(table).as_str() {
        "grib1" => grib1_rows("WMO", centre::UNKNOWN),
        "grib2" | "wmo" => grib2_rows(Family::Shared, &["WMO"]),
        "dballe" => dballe_rows(Version::Current),
        "dballe-7.19" => dballe_rows(Version::V7_19),
        "dballe-2007" => dballe_2007_rows(),
        "wxp" | "wxp-code" => wxp_rows(),
        "ncep" => grib2_rows(Family::Shared, &["WMO", "NCEP"]),
        "ecmwf" => grib2_rows(Family::Ecmwf, &["ECMWF"]),
        "dwd" => grib2_rows(Family::Dwd, &["DWD"]),
        "ncep-grib1" => grib1_rows("NCEP", centre::NCEP),
        "ecmwf-grib1" => grib1_rows("ECMWF", centre::ECMWF),
        "dwd-grib1" => grib1_rows("DWD", centre::DWD),
        "jma-grib1" | "jma" => grib1_rows("JMA", centre::JMA),
        other => {
            let reason = format!("`{other}` is not one of the tables {}", TABLE_NAMES.join(", "));
            return Err(
                LevelError::new(reason).suggesting(nearest(other, TABLE_NAMES.map(String::from)))
            );
        }
    })
}

fn row(code: impl Into<u16>, meaning: impl Into<String>, unit: &'static str) -> TableRow {
    let unit = Some(unit).filter(|unit| !unit.is_empty());
    TableRow { code: code.into(), keyword: None, meaning: meaning.into(), unit }
}

fn meaning(kind: Kind, is_layer: bool, order: &str) -> String {
    let name = kind.row().map_or("", LevelType::name);
    if is_layer { format!("{name}: a layer, {order}") } else { name.to_owned() }
}

fn grib1_rows(table: &str, sender: u16) -> Vec<TableRow> {
    let types = (0..ABSENT).filter_map(|code| grib1::find_type(code, sender));
    let own = types.filter(|&(_, owner)| owner == table).map(|(each, _)| each);
    own.map(|each| row(each.code, meaning(each.kind, each.is_layer(), "top first"), each.unit))
        .collect()
}

fn grib2_rows(family: Family, tables: &[&str]) -> Vec<TableRow> {
    let is_listed = |each: &&LevelType| each.family == family && tables.contains(&each.table());
    let unit = |each: &LevelType| match Kind::of(each) {
        Kind::OCEAN_ISOTHERM => "1/10 °C",
        Kind::OCEAN_LAYER => "dam",
        _ => each.unit().unwrap_or(""),
    };
    let types = LevelType::all().iter().filter(is_listed);
    types.map(|each| row(each.code, each.name(), unit(each))).collect()
}

fn dballe_rows(version: Version) -> Vec<TableRow> {
    let is_listed =
        |each: &&LevelType| each.family == Family::Shared && dballe::lists(each.code, version);
    let unit = |each: &LevelType| match dballe::unit(each.code) {
        Some((_, unit)) => unit,
        None if Kind::of(each) == Kind::TOP_OF_ATMOSPHERE => "satellite channel",
        None => each.unit().unwrap_or(""),
    };
    let types = LevelType::all().iter().filter(is_listed);
    types.map(|each| row(each.code, each.name(), unit(each))).collect()
}

fn dballe_2007_rows() -> Vec<TableRow> {
    let mut rows = grib1_rows("WMO", centre::UNKNOWN);
    rows.extend([
        row(
            Kind::CLOUDS.code,
            "Clouds, where l1 is 0: l2 is 0 general, 1 low, 2 middle, 3 high",
            "",
        ),
        row(Kind::CLOUDS.code, "SYNOP cloud group: l1 is its number, from 1 to 4", ""),
        row(Kind::STATION.code, "Station information", ""),
    ]);
    rows
}

fn wxp_rows() -> Vec<TableRow> {
    let keyed = |keyword: &str, row| TableRow { keyword: Some(keyword.to_owned()), ..row };
    let mut rows: Vec<_> = (wxp::KEYWORDS.iter())
        .map(|each| {
            let (numbers, is_layer) = match each.form {
                Form::Alone => ("", false),
                Form::Number(_) => ("LLL", false),
                Form::Layer(_) => ("LLL-UUU", true),
            };
            let meaning = meaning(each.kind, is_layer, "bottom first");
            keyed(&format!("{numbers}{}", each.word), row(each.code, meaning, each.unit))
        })
        .collect();
    rows.extend([
        keyed("none", row(0_u8, "No level", "")),
        keyed("snd", row(0_u8, "Sounding", "")),
        keyed("sfc[LLL]", row(1_u8, "Surface with a layer for lifting parcels", "mb")),
        keyed("190-UUUmb", row(101_u8, "Layer from the ground to a pressure", "10 mb")),
        keyed("LLL-UUUmb", row(101_u8, "The same, with a parcel layer of LLL - 200", "10 mb")),
    ]);
    rows.sort_by_key(|row| row.code);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_table_has_its_count_of_rows() {
        let counts = TABLE_NAMES.map(|name| list(name).unwrap().len());
        assert_eq!(counts, [37, 87, 68, 66, 40, 44, 129, 2, 14, 39, 5, 1, 4]);
    }

    #[test]
    fn a_type_is_listed_in_each_table_s_own_unit() {
        let unit =
            |table, code| list(table).unwrap().into_iter().find(|row| row.code == code)?.unit;
        assert_eq!([unit("dballe", 235), unit("ncep", 235)], [Some("K/10"), Some("1/10 °C")]);
        assert_eq!([unit("dballe", 103), unit("grib2", 103)], [Some("mm"), Some("m")]);
    }

    #[test]
    fn a_misspelt_table_is_refused_with_the_right_name() {
        assert_eq!(list("dbale").unwrap_err().suggestions()[0], "dballe");
    }
}
