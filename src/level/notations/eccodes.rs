//! ecCodes' `typeOfLevel` and `level` keys, as in `isobaricInhPa,500`.

use super::grib1;
use super::grib2::{self, FixedSurface};
use super::text::{nearest, squash};
use crate::Decimal;
use crate::level::kind::{ABSENT, Kind, centre};
use crate::level::{Level, LevelError, Surface};
use crate::tables::levels::{Concept, MISSING, Takes};

/// The count of coordinate values that goes with a generalized height.
const GENERAL_HEIGHT_COORDINATES: u16 = 6;

/// ecCodes' `typeOfLevel` for octets 10 to 12, unless that is `unknown`.
pub(crate) fn grib1_type_of_level(octets: [u8; 3], centre: u16) -> Option<&'static str> {
    let [code, high, low] = octets;
    let mut keys = [0; 8];
    keys[0] = match u16::from_be_bytes([high, low]) {
        u16::MAX => MISSING,
        value => value.into(),
    };
    // In GRIB1, ECMWF's local words are every centre's last resort.
    best_word(1, code, centre, keys).or_else(|| best_word(1, code, centre::ECMWF, keys))
}

/// ecCodes' `typeOfLevel` for two fixed surfaces and the section's NV, unless that is `unknown`.
pub(crate) fn grib2_type_of_level(
    octets: [u8; 12],
    centre: u16,
    coordinate_values: u16,
) -> Option<&'static str> {
    grib2_word(FixedSurface::pair(octets), centre, coordinate_values)
}

fn grib2_word(surfaces: [FixedSurface; 2], centre: u16, coordinates: u16) -> Option<&'static str> {
    let [first, second] = surfaces;
    let scale = |fixed: FixedSurface| match fixed.factor {
        u8::MAX => MISSING,
        factor if factor & 0x7f == 0 => 0,
        factor => factor.into(),
    };
    // ecCodes turns to Pa below 1 hPa. It reads no sign, and overlooks a zero that is scaled.
    let is_in_pascals = first.number().is_some_and(|(_, power)| {
        Decimal::new(first.scaled.into(), power) < Decimal::from(100)
            && (first.scaled != 0 || power == 0)
    });
    let keys = [
        first.scaled,
        scale(first),
        second.code.into(),
        scale(second),
        second.scaled,
        is_in_pascals.into(),
        coordinates.into(),
        (u16::from(first.code) == Kind::GENERAL_HEIGHT.code).into(),
    ];
    best_word(2, first.code, centre, keys)
}

/// Of the rules that hold, ecCodes takes the one with most tests, and of those the last.
fn best_word(edition: u8, code: u8, centre: u16, keys: [u32; 8]) -> Option<&'static str> {
    Concept::of_type(edition, code)
        .filter(|rule| rule.centre.is_none_or(|owner| owner == centre))
        .filter(|rule| rule.tests.iter().zip(keys).all(|(test, key)| test.is_none_or(|n| n == key)))
        .max_by_key(|rule| rule.tests.iter().flatten().count())
        .map(Concept::word)
}

impl Level {
    /// ecCodes' word for the level in GRIB2, or in GRIB1 if only that edition has its type.
    pub(crate) fn type_of_level(&self) -> Option<&'static str> {
        if self.first()?.kind.is_grib1_only() {
            return grib1_type_of_level(self.grib1_octets()?.0, self.centre());
        }
        grib2_word(grib2::encode(self)?, self.centre(), GENERAL_HEIGHT_COORDINATES)
    }
}

/// The power of ten, in SI units, of the `level` key in GRIB2.
fn level_power(word: &str, kind: Kind) -> i16 {
    match kind {
        Kind::PRESSURE if word != "isobaricInPa" => 2,
        Kind::VORTICITY => -9,
        _ => 0,
    }
}

/// The word and its values, if they say no more and no less than the level.
pub(in crate::level) fn write(level: &Level) -> Option<String> {
    let word = level.type_of_level()?;
    let values = level.each_surface().filter_map(|Surface { kind, value }| {
        Some(format!(",{}", value?.shifted(-level_power(word, kind))))
    });
    [word.to_owned(), word.to_owned() + &values.collect::<String>()].into_iter().find(|text| {
        read(&squash(text), level.centre()).is_ok_and(|read| read.canonical() == level.canonical())
    })
}

pub(in crate::level) fn read(text: &str, centre: u16) -> Result<Level, LevelError> {
    let (word, numbers) = text.split_once([',', '=']).unwrap_or((text, ""));
    let rules = Concept::all().iter().filter(|rule| rule.word().eq_ignore_ascii_case(word));
    // Other centres' GRIB1 rules repeat ECMWF's words without having its types.
    let preference = |rule: &&Concept| {
        (rule.edition, [Some(centre::ECMWF), Some(centre), None].map(|owner| rule.centre == owner))
    };
    let Some(rule) = rules.max_by_key(preference) else {
        let mut near = nearest(word, Concept::all().iter().map(|rule| rule.word().to_owned()));
        if near.is_empty() {
            near.push("isobaricInhPa".to_owned());
        }
        let tail = &text[word.len()..];
        return Err(LevelError::new(format!("ecCodes has no typeOfLevel `{word}`"))
            .suggesting(near.iter().map(|word| format!("eccodes:{word}{tail}"))));
    };
    let level = match rule.edition {
        1 => read_grib1(rule, numbers),
        _ => read_grib2(rule, numbers, centre),
    };
    level.ok_or_else(|| {
        LevelError::new(format!("`{numbers}` are not the values of {}", rule.word()))
            .suggesting(["eccodes:isobaricInhPa,500", "eccodes:depthBelowLandLayer,0,0.1"])
    })
}

fn read_grib1(rule: &Concept, numbers: &str) -> Option<Level> {
    let text = format!("{},{numbers}", rule.first_type);
    grib1::read(text.trim_end_matches(','), rule.centre.unwrap_or(centre::ECMWF)).ok()
}

fn read_grib2(rule: &Concept, numbers: &str, centre: u16) -> Option<Level> {
    let typed: Option<Vec<_>> = numbers.split_terminator(',').map(Decimal::parse).collect();
    let mut typed = typed?.into_iter();
    let [value1, _, code2, _, value2, ..] = rule.tests;
    let code2 = code2.and_then(|code| u8::try_from(code).ok()).unwrap_or(ABSENT);
    let [first, second] = [(rule.first_type, value1), (code2, value2)].map(|(code, fixed)| {
        let kind = grib2::surface(code, None, rule.centre.unwrap_or(centre))?.kind;
        let has_value = kind.takes() != Takes::Nothing && kind != Kind::TOP_OF_ATMOSPHERE;
        let value = match fixed {
            Some(fixed) if fixed != MISSING => Some(i64::from(fixed).into()),
            _ if has_value => typed.next().map(|n| n.shifted(level_power(rule.word(), kind))),
            _ => None,
        };
        Some(Surface::new(kind, value))
    });
    // ecCodes shows level 0 for a type that has no value.
    typed.all(|spare| spare == Decimal::ZERO).then(|| Level::new(first, second))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grib1_words_fall_back_on_ecmwf_s() {
        let words = [7, 34].map(|centre| grib1_type_of_level([211, 0, 0], centre));
        assert_eq!(words, [Some("oceanWave"), Some("deepSoil")]);
        assert_eq!(grib1_type_of_level([119, 0, 0], 7), None);
    }

    #[test]
    fn grib2_words_depend_on_value_centre_and_coordinates() {
        let absent = [255; 6];
        let cases = [
            ([100, 0, 0, 0, 0, 99], absent, 7, 0, Some("isobaricInPa")),
            ([100, 0, 0, 0, 0, 150], absent, 7, 0, Some("isobaricInhPa")),
            ([1, 0, 0, 0, 0, 0], [100, 0, 0, 1, 56, 128], 98, 0, Some("lowCloudLayer")),
            ([160, 0, 0, 0, 0, 0], absent, 98, 0, Some("oceanSurface")),
            ([214, 0, 0, 0, 0, 0], absent, 7, 0, Some("lowCloudLayer")),
            ([214, 0, 0, 0, 0, 0], absent, 54, 0, None),
            ([150, 0, 0, 0, 0, 1], [150, 0, 0, 0, 0, 2], 78, 6, Some("generalVerticalLayer")),
            ([150, 0, 0, 0, 0, 1], absent, 78, 0, None),
        ];
        for (first, second, centre, coordinates, word) in cases {
            let octets = [first, second].concat().try_into().unwrap();
            assert_eq!(grib2_type_of_level(octets, centre, coordinates), word, "{octets:?}");
        }
    }
}
