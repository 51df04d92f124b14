//! Selects levels by meaning: one level, a kind alone, or a range.

use std::str::FromStr;

use super::kind::{Kind, centre};
use super::notations::eccodes;
use super::notations::squashed;
use super::notations::text::says;
use super::{Level, LevelError, Surface};
use crate::Decimal;
use crate::tables::levels::{LevelType, Takes};

/// A choice of levels, in any notation. It matches by meaning, whatever the edition, the scale
/// factor or the order of a layer's surfaces.
///
/// ```
/// use gribnote::{Level, LevelFilter};
/// let level: Level = "grib1:100,1,244".parse()?;
/// for text in ["50kPa", "isobaric", "100..850hPa"] {
///     assert!(text.parse::<LevelFilter>()?.matches(&level));
/// }
/// assert!(!"700..hPa".parse::<LevelFilter>()?.matches(&level));
/// # Ok::<(), gribnote::LevelError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LevelFilter(Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    /// In its canonical form.
    Level(Level),
    Kind(Kind),
    LayersOf(Kind),
    /// Both ends are included, and either may be open.
    Range(Kind, [Option<Decimal>; 2]),
}

/// Short names of kinds, beside the tables' names and the words of the `level` column.
const KIND_NAMES: [(Kind, &[&str]); 12] = [
    (Kind::PRESSURE, &["isobaric", "pressure", "mb", "pl"]),
    (Kind::ALTITUDE, &["altitude"]),
    (Kind::HEIGHT, &["height", "above ground"]),
    (Kind::HYBRID, &["model level", "ml"]),
    (Kind::SOIL_DEPTH, &["depth", "below ground"]),
    (Kind::THETA, &["isentropic", "theta"]),
    (Kind::ISOTHERM, &["isothermal", "isotherm"]),
    (Kind::VORTICITY, &["potential vorticity", "pv"]),
    (Kind::SEA_DEPTH, &["below sea level"]),
    (Kind::OCEAN_ISOTHERM, &["ocean isotherm"]),
    (Kind::CLOUDS, &["clouds"]),
    (Kind::WAVES, &["waves"]),
];

impl LevelFilter {
    /// The choice, for a remark.
    pub(crate) fn words(&self) -> String {
        let level = |kind, value| Level::at(kind, value).to_string();
        match self.0 {
            Choice::Level(level) => level.to_string(),
            Choice::Kind(kind) | Choice::LayersOf(kind) => {
                Level::at(kind, None).name().map_or_else(|| level(kind, None), String::from)
            }
            Choice::Range(kind, ends) => {
                ends.map(|end| end.map(|_| level(kind, end)).unwrap_or_default()).join("..")
            }
        }
    }

    /// The numbers that it names, in SI units.
    pub(crate) fn values(&self) -> impl Iterator<Item = Decimal> + use<> {
        let values = match self.0 {
            Choice::Level(level) => level.surfaces.map(|surface| surface?.value),
            Choice::Range(_, ends) => ends,
            Choice::Kind(_) | Choice::LayersOf(_) => [None; 2],
        };
        values.into_iter().flatten()
    }

    /// Whether the level is among those chosen. A layer is in a range if both its surfaces are.
    pub fn matches(&self, level: &Level) -> bool {
        let is_of = |kind| {
            level.first().is_some_and(|first| first.kind == kind)
                && level.second().is_none_or(|second| second.kind == kind || second.kind.is_group())
        };
        match self.0 {
            Choice::Level(wanted) => level.canonical() == wanted,
            Choice::Kind(kind) => is_of(kind),
            Choice::LayersOf(kind) => is_of(kind) && level.second().is_some(),
            Choice::Range(kind, [least, most]) => {
                let is_within = |value| {
                    least.is_none_or(|least| value >= least)
                        && most.is_none_or(|most| value <= most)
                };
                is_of(kind) && level.each_surface().all(|each| each.value.is_some_and(is_within))
            }
        }
    }
}

impl FromStr for LevelFilter {
    type Err = LevelError;

    fn from_str(text: &str) -> Result<Self, LevelError> {
        let text = squashed(text)?;
        if let Some((from, to)) = text.split_once("..") {
            return range(from, to).map(Self).ok_or_else(|| {
                LevelError::new(format!("`{text}` is not a range of one kind of level"))
                    .suggesting(["100..850hPa", "..100hPa", "1..10 hybrid"])
            });
        }
        if let Some(kind) = named_kind(&text) {
            return Ok(Self(Choice::Kind(kind)));
        }
        let level = text
            .parse::<Level>()
            .or_else(|error| eccodes::read(&text, centre::UNKNOWN).map_err(|_| error))?;
        // `grib2:103` is a kind, while `? m above ground` and `dballe:103,-,-,-` ask for no value.
        let is_open = |surface: Surface| {
            surface.value.is_none()
                && surface.kind.takes() != Takes::Nothing
                && !text.contains(['?', ','])
        };
        Ok(Self(match level.surfaces {
            [Some(only), None] if is_open(only) => Choice::Kind(only.kind),
            [Some(first), Some(second)] if first == second && is_open(first) => {
                Choice::LayersOf(first.kind)
            }
            _ => Choice::Level(level.canonical()),
        }))
    }
}

fn named_kind(text: &str) -> Option<Kind> {
    let is_text = |name: &str| says(text, name);
    let short = KIND_NAMES.iter().find(|(_, names)| names.iter().any(|name| is_text(name)));
    short.map(|&(kind, _)| kind).or_else(|| {
        let mut valued = LevelType::all().iter().filter(|row| row.takes != Takes::Nothing);
        valued.find(|row| is_text(row.name()) || is_text(&row.words().concat())).map(Kind::of)
    })
}

/// Reads two whole levels, or two numbers that share their words.
fn range(from: &str, to: &str) -> Option<Choice> {
    let surface =
        |text: &str| text.parse::<Level>().ok().filter(|level| level.second().is_none())?.first();
    let [first, second] = match (surface(from), surface(to)) {
        (Some(first), Some(second)) => [first, second],
        (Some(first), None) if to.is_empty() => [first, Surface::bare(first.kind)],
        // With a prefix, the dash below would make a layer in that notation's own units.
        _ if from.contains(':') => return None,
        _ => {
            let open = |has_number| if has_number { "" } else { "?" };
            let left = open(from.ends_with(|letter: char| letter.is_ascii_digit()));
            let right = open(to.starts_with(|letter| matches!(letter, '0'..='9' | '-' | '.')));
            let layer: Level = format!("{from}{left}-{right}{to}").parse().ok()?;
            [layer.first()?, layer.second()?]
        }
    };
    let mut ends = [first.value, second.value];
    if ends.iter().all(Option::is_some) {
        ends.sort_unstable();
    }
    (first.kind == second.kind && ends != [None; 2]).then_some(Choice::Range(first.kind, ends))
}
