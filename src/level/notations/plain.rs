//! Reads a level as people say it, with no prefix: `500hPa`, `2 m above ground`, `sfc`.
//!
//! Units mean what they say here, even in words that WXP uses for tens or hundreds of them.

use super::scale::Scale;
use super::text::{Values, between, cuts, nearest, says};
use super::{eccodes, wgrib2, wxp};
use crate::Decimal;
use crate::level::display::{NO_LEVEL, Phrase, spoken_power};
use crate::level::kind::{ABSENT, Kind};
use crate::level::{Level, LevelError, Surface};
use crate::tables::levels::{Family, LevelType, Takes};

/// Units, each with its power of ten in SI units.
type Units = &'static [(&'static str, i16)];

const PRESSURES: Units = &[("hpa", 2), ("mb", 2), ("mbar", 2), ("pa", 0), ("kpa", 3)];
const LENGTHS: Units = &[("m", 0), ("cm", -2), ("mm", -3), ("km", 3)];
const ABOVE_GROUND: &[&str] = &["above ground", "above gnd", "agl", "_ag"];

/// Kinds that are said as a number, a unit and what it is measured from.
const MEASURES: [(Kind, Units, &[&str]); 8] = [
    (Kind::PRESSURE, PRESSURES, &[""]),
    (Kind::PRESSURE_ABOVE_GROUND, PRESSURES, ABOVE_GROUND),
    (Kind::HEIGHT, LENGTHS, ABOVE_GROUND),
    (Kind::ALTITUDE, LENGTHS, &["above mean sea level", "above sea level", "above msl", "amsl"]),
    (Kind::SOIL_DEPTH, LENGTHS, &["below ground", "underground", "down", "_bg"]),
    (Kind::SEA_DEPTH, LENGTHS, &["below sea level"]),
    (Kind::WATER_DEPTH, LENGTHS, &["below water surface"]),
    (Kind::THETA, &[("k", 0)], &["", "theta"]),
];

/// Other words around a value.
const SYNONYMS: [(Kind, [&str; 2], Scale); 9] = [
    (Kind::SIGMA, ["sigma", ""], Scale::SI),
    (Kind::SIGMA, ["sigma=", ""], Scale::SI),
    (Kind::HYBRID, ["hybrid", ""], Scale::SI),
    (Kind::HYBRID, ["hybrid lev", ""], Scale::SI),
    (Kind::HYBRID, ["hybrid level", ""], Scale::SI),
    (Kind::HYBRID, ["model level", ""], Scale::SI),
    (Kind::ISOTHERM, ["", "C isotherm"], Scale::CELSIUS),
    (Kind::OCEAN_ISOTHERM, ["", "C ocean isotherm"], Scale::CELSIUS),
    (Kind::OCEAN_ISOTHERM, ["", "C ocean isotherm layer"], Scale::CELSIUS),
];

/// Other names of kinds that have no value.
const NAMES: [(&str, Kind); 7] = [
    ("ground", Kind::GROUND),
    ("sfc", Kind::GROUND),
    ("freezing level", Kind::shared(4)),
    ("toa", Kind::TOP_OF_ATMOSPHERE),
    ("msl", Kind::SEA_LEVEL),
    ("sea level", Kind::SEA_LEVEL),
    ("pbl", Kind::shared(220)),
];

/// Reads squashed text. A refusal quotes it as it was typed.
pub(super) fn read(text: &str, typed: &str, centre: u16) -> Result<Level, LevelError> {
    if text.is_empty() {
        return Err(LevelError::new("the level is empty").suggesting(EXAMPLES));
    }
    if Values::read(text).is_some() {
        let forms = ["hPa", "m above ground", "hybrid"].map(|unit| format!("{text} {unit}"));
        return Err(LevelError::new(format!("`{typed}` needs a unit")).suggesting(forms));
    }
    if LENGTHS.iter().any(|(unit, _)| text.strip_suffix(unit).and_then(Values::read).is_some()) {
        let forms = ["above ground", "above mean sea level", "below ground"];
        return Err(LevelError::new(format!("`{typed}` does not say what it is measured from"))
            .suggesting(forms.map(|datum| format!("{typed} {datum}"))));
    }
    one_kind(text)
        .or_else(|| two_surfaces(text))
        .or_else(|| wxp::read_keyword(text))
        .or_else(|| wgrib2::read_phrase(text, centre))
        .or_else(|| eccodes::read(text, centre).ok().filter(has_its_values))
        .ok_or_else(|| unknown(text, typed))
}

const EXAMPLES: [&str; 3] = ["500 hPa", "2 m above ground", "surface"];

fn has_its_values(level: &Level) -> bool {
    level.each_surface().all(|each| each.value.is_some() || each.kind.takes() != Takes::Needed)
}

fn unknown(text: &str, typed: &str) -> LevelError {
    let digits = text.trim_matches(|letter: char| !letter.is_ascii_digit());
    let number = if Values::read(digits).is_some() { digits } else { "1" };
    let phrases = LevelType::all().iter().map(|row| {
        let shows_value = row.takes == Takes::Needed;
        Phrase(Kind::of(row), shows_value.then_some(number)).to_string()
    });
    let mut near = nearest(text, phrases.chain(NAMES.map(|(name, _)| name.to_owned())));
    if text.contains(',') {
        let prefixed = ["grib1", "grib2", "dballe"].map(|prefix| format!("{prefix}:{text}"));
        near = prefixed.into_iter().filter(|form| form.parse::<Level>().is_ok()).collect();
    }
    let error = LevelError::new(format!("`{typed}` is not a level"));
    if near.is_empty() { error.suggesting(EXAMPLES) } else { error.suggesting(near) }
}

/// A surface, or a layer whose surfaces are of one kind.
fn one_kind(text: &str) -> Option<Level> {
    if says(text, NO_LEVEL) {
        return Some(Level::NONE);
    }
    let synonym = |&(kind, words, scale)| with_values(kind, between(text, words)?, scale);
    let name = |&(name, kind)| says(text, name).then(|| Level::at(kind, None));
    (LevelType::all().iter().find_map(|row| in_own_words(text, row)))
        .or_else(|| measured(text))
        .or_else(|| SYNONYMS.iter().find_map(synonym))
        .or_else(|| NAMES.iter().find_map(name))
        .or_else(|| eta_fraction(text))
        .or_else(|| unknown_type(text))
}

fn two_surfaces(text: &str) -> Option<Level> {
    let surface = |text| one_kind(text).filter(|level| level.second().is_none());
    cuts(text, "to").chain(cuts(text, ":")).find_map(|[first, second]| {
        Some(Level::new(surface(first)?.surfaces[0], surface(second)?.surfaces[0]))
    })
}

fn in_own_words(text: &str, row: &LevelType) -> Option<Level> {
    let (kind, words) = (Kind::of(row), row.words());
    if row.takes != Takes::Needed && says(text, words[0]) {
        return Some(Level::at(kind, None));
    }
    let values = between(text, words).filter(|_| row.takes != Takes::Nothing)?;
    with_values(kind, values, Scale::power(spoken_power(kind)))
}

fn measured(text: &str) -> Option<Level> {
    MEASURES.iter().find_map(|&(kind, units, datums)| {
        let mut quantities = datums.iter().filter_map(|datum| between(text, ["", datum]));
        quantities.find_map(|quantity| {
            units.iter().find_map(|&(unit, power)| {
                with_values(kind, quantity.strip_suffix(unit)?, Scale::power(power))
            })
        })
    })
}

/// `0.995 eta` is a fraction, while `9950eta` is WXP's.
fn eta_fraction(text: &str) -> Option<Level> {
    let is_fraction = |surface: Surface| surface.value < Some(Decimal::from(2));
    with_values(Kind::ETA, text.strip_suffix("eta")?, Scale::SI)
        .filter(|level| level.each_surface().all(is_fraction))
}

/// Reads `GRIB1 type 45 value 3`.
fn unknown_type(text: &str) -> Option<Level> {
    let (family, rest) = match text.split_once("type")? {
        ("grib1", rest) => (Family::UnknownGrib1, rest),
        ("grib2", rest) => (Family::Shared, rest),
        _ => return None,
    };
    let (code, values) = rest.split_once("value").unwrap_or((rest, "?"));
    let code = code.parse().ok().filter(|&code| code != u16::from(ABSENT))?;
    let kind = Some(Kind { family, code }).filter(|kind| kind.row().is_none())?;
    with_values(kind, values, Scale::SI)
}

fn with_values(kind: Kind, text: &str, scale: Scale) -> Option<Level> {
    let scaled = |value: Option<Decimal>| value.and_then(|value| scale.value(value));
    Some(match Values::read(text)? {
        Values::One(value) => Level::at(kind, scaled(value)),
        Values::Two(values) => Level::between(kind, values.map(scaled)),
    })
}
