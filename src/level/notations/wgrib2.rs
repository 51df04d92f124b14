//! The level text of `wgrib2 -s`, as in `0-0.1 m below ground` and `30-0 mb above ground`.

use std::fmt;

use super::grib2::{self, FixedSurface};
use super::printf::PercentG;
use super::text::{Values, between, cuts, nearest, says, squash};
use super::wgrib2_phrases as phrases;
use crate::Decimal;
use crate::level::kind::{ABSENT, centre};
use crate::level::{Level, LevelError, Surface};

/// What wgrib2 prints for a missing value.
const UNDEFINED: Decimal = Decimal::new(9999, 17);
const LOCAL: &str = "local level type ";

/// The level text that wgrib2 prints for a field.
#[derive(Clone, Copy)]
pub(crate) struct Wgrib2Wording {
    surfaces: [FixedSurface; 2],
    centre: u16,
}

/// The level text of `wgrib2 -s` for two fixed surfaces. The subcentre plays no part in it.
pub(crate) fn wgrib2_wording(octets: [u8; 12], centre: u16) -> Wgrib2Wording {
    Wgrib2Wording { surfaces: FixedSurface::pair(octets), centre }
}

/// The power of ten between what a file stores and what wgrib2 prints.
fn printed_power(code: u8, is_layer: bool) -> i16 {
    match (code, is_layer) {
        (100 | 108, _) | (235, false) => -2,
        (235, true) => -1,
        (236, true) => 1,
        _ => 0,
    }
}

/// wgrib2 works in single precision, which shows in the sixth digit.
fn printed(fixed: FixedSurface, power: i16) -> PercentG {
    let stored = fixed.number().map_or_else(
        || UNDEFINED.to_f64(),
        |(digits, power)| digits as f64 * Decimal::new(1, power).to_f64(),
    );
    let single = |number: f64| f64::from(number as f32);
    PercentG(single(single(stored) * Decimal::new(1, power).to_f64()))
}

fn fill(out: &mut fmt::Formatter<'_>, phrase: &str, values: impl fmt::Display) -> fmt::Result {
    let Some(at) = phrase.find('{') else { return out.write_str(phrase) };
    write!(out, "{}{values}{}", &phrase[..at], &phrase[at + "{}".len()..])
}

impl Wgrib2Wording {
    fn surface(&self, out: &mut fmt::Formatter<'_>, fixed: FixedSurface) -> fmt::Result {
        let code = fixed.code;
        match phrases::surface(code, self.centre) {
            _ if code == ABSENT => Ok(()),
            Some(phrase) => fill(out, phrase, printed(fixed, printed_power(code, false))),
            None if fixed.number().is_some() => write!(out, "{LOCAL}{code} {}", printed(fixed, 0)),
            None => write!(out, "{LOCAL}{code}"),
        }
    }
}

impl fmt::Display for Wgrib2Wording {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.surfaces;
        let codes = [first.code, second.code];
        if let Some((_, phrase)) = phrases::PAIRS.iter().find(|(pair, _)| *pair == codes) {
            return out.write_str(phrase);
        }
        if first.code == second.code
            && let Some(phrase) = phrases::layer(first.code, self.centre)
        {
            let [a, b] = self.surfaces.map(|fixed| printed(fixed, printed_power(fixed.code, true)));
            return fill(out, phrase, format_args!("{a}-{b}"));
        }
        self.surface(out, first)?;
        if second.code != ABSENT {
            out.write_str(" - ")?;
            self.surface(out, second)?;
        }
        Ok(())
    }
}

/// wgrib2's text for the level, if that text says no more and no less.
pub(super) fn write(level: &Level) -> Option<String> {
    let centre = level.centre();
    let text = Wgrib2Wording { surfaces: grib2::encode(level)?, centre }.to_string();
    (read_phrase(&squash(&text), centre) == Some(*level)).then_some(text)
}

pub(super) fn read(text: &str, centre: u16) -> Result<Level, LevelError> {
    read_phrase(text, centre).ok_or_else(|| {
        let number: String = text.chars().filter(char::is_ascii_digit).take(6).collect();
        let number = if number.is_empty() { "1" } else { &number };
        let forms = known_phrases(phrases::surface).map(|(_, form)| form.replace("{}", number));
        let mut near = nearest(text, forms);
        if near.is_empty() {
            near = ["500 mb", "2 m above ground", "surface"].map(String::from).into();
        }
        LevelError::new("wgrib2 words no level that way")
            .suggesting(near.iter().map(|form| format!("wgrib2:{form}")))
    })
}

fn known_phrases(
    table: fn(u8, u16) -> Option<&'static str>,
) -> impl Iterator<Item = (u8, &'static str)> {
    let all = (0..ABSENT).filter_map(move |code| Some((code, table(code, centre::NCEP)?)));
    all.filter(|&(_, phrase)| phrase != phrases::RESERVED)
}

pub(super) fn read_phrase(text: &str, centre: u16) -> Option<Level> {
    let pair = phrases::PAIRS.iter().find(|(_, phrase)| says(text, phrase));
    let [first, second] = pair
        .map(|(codes, _)| codes.map(|code| grib2::surface(code, None, centre)))
        .or_else(|| Some([Some(read_surface(text, centre)?), None]))
        .or_else(|| read_layer(text))
        .or_else(|| {
            cuts(text, "-").find_map(|[first, second]| {
                Some([Some(read_surface(first, centre)?), Some(read_surface(second, centre)?)])
            })
        })?;
    Some(Level::new(first, second))
}

fn values_in(text: &str, phrase: &str) -> Option<Values> {
    match phrase.split_once("{}") {
        Some((before, after)) => Values::read(between(text, [before, after])?),
        None => says(text, phrase).then_some(Values::One(None)),
    }
}

fn surface_of(code: u8, printed: Option<Decimal>, is_layer: bool) -> Option<Surface> {
    let stored = printed.map(|printed| printed.shifted(-printed_power(code, is_layer)));
    grib2::surface(code, stored.filter(|&stored| stored != UNDEFINED), centre::NCEP)
}

fn read_surface(text: &str, centre: u16) -> Option<Surface> {
    if let Some(numbers) = between(text, [LOCAL, ""]) {
        // A local code has three digits, which is what parts it from its value.
        let (code, value) = numbers.split_at_checked(3)?;
        let stored = if value.is_empty() { None } else { Some(Decimal::parse(value)?) };
        return grib2::surface(code.parse().ok()?, stored, centre);
    }
    known_phrases(phrases::surface).find_map(|(code, phrase)| match values_in(text, phrase)? {
        Values::One(value) => surface_of(code, value, false),
        Values::Two(_) => None,
    })
}

fn read_layer(text: &str) -> Option<[Option<Surface>; 2]> {
    known_phrases(phrases::layer).find_map(|(code, phrase)| match values_in(text, phrase)? {
        Values::One(_) => None,
        Values::Two(values) => Some(values.map(|value| surface_of(code, value, true))),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_local_and_reserved_codes_by_centre() {
        let cases = [
            (197, 7, "reserved"),
            (197, 40, "canopy"),
            (197, 78, "local level type 197 0.5"),
            (110, 78, "reserved"),
            (255, 78, "no_level"),
        ];
        for (code, centre, text) in cases {
            let octets = [code, 1, 0, 0, 0, 5, 255, 0, 0, 0, 0, 0];
            assert_eq!(wgrib2_wording(octets, centre).to_string(), text);
        }
    }
}
