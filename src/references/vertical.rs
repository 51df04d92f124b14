//! The kind of a level, and the coordinates of a cube's levels.

use std::cmp::Ordering;

use serde_json::json;

use super::tree::{Attributes, attributes};
use crate::record::Record;
use crate::{Decimal, Level, Surface};

const PRESSURE: u16 = 100;

/// What levels share if they can lie on one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LevelKind {
    /// ecCodes' `typeOfLevel`.
    pub word: Option<&'static str>,
    codes: [Option<u16>; 2],
    /// It tells apart the meanings that two centres give to one local code.
    meaning: Option<&'static str>,
}

/// A coordinate along the axis of levels: its name's ending, its attributes and its values.
pub type Coordinate = (&'static str, Attributes, Vec<f64>);

impl LevelKind {
    pub fn of(record: &Record<'_>) -> Self {
        let level = record.level().unwrap_or(&Level::NONE);
        // ecCodes changes its word above 1 hPa, which would cut a profile in two.
        let word = record.type_of_level().map(|word| match word {
            "isobaricInPa" => "isobaricInhPa",
            word => word,
        });
        let codes = [level.first(), level.second()].map(|surface| surface.map(Surface::code));
        Self { word, codes, meaning: level.name() }
    }

    /// The name of its axis, and the start of its cube's.
    pub fn name(&self) -> String {
        match (self.word, self.codes) {
            (Some(word), _) => word.to_owned(),
            (None, [Some(first), Some(second)]) => format!("layer{first}_{second}"),
            (None, [Some(code), None] | [None, Some(code)]) => format!("level{code}"),
            (None, [None, None]) => "noLevel".to_owned(),
        }
    }

    /// Pressures run upward from the ground, as cfgrib has them. All else rises.
    pub fn order(&self, a: &Level, b: &Level) -> Ordering {
        let rising = middle(a).total_cmp(&middle(b)).then(a.cmp(b));
        if self.codes[0] == Some(PRESSURE) { rising.reverse() } else { rising }
    }

    /// The axis itself, and for layers also their two surfaces. `levels` is not empty.
    pub fn coordinates(&self, levels: &[&Level]) -> Vec<Coordinate> {
        let (is_layer, is_mixed) = match self.codes {
            [first, second @ Some(_)] => (true, first != second),
            _ => (false, false),
        };
        let in_hpa = self.codes[0] == Some(PRESSURE) && !is_mixed;
        let values = |of: &dyn Fn(&Level) -> f64| -> Vec<f64> {
            levels.iter().map(|level| of(level) / if in_hpa { 100.0 } else { 1.0 }).collect()
        };
        let units = if in_hpa { Some("hPa") } else { levels[0].units() };
        let standard_name = levels[0].cf_standard_name();
        let positive = standard_name.and_then(|name| match name {
            "air_pressure" | "depth" | "atmosphere_sigma_coordinate" => Some("down"),
            "height" | "altitude" | "air_potential_temperature" => Some("up"),
            _ => None,
        });
        let axis = attributes([
            ("long_name", json!(self.meaning)),
            ("standard_name", json!(standard_name)),
            ("units", json!(units)),
            ("positive", json!(positive)),
            ("comment", json!((is_layer && !is_mixed).then_some("the middle of the layer"))),
        ]);
        let mut all = vec![("", axis, values(&middle))];
        let edge = || attributes([("units", json!(units.filter(|_| !is_mixed)))]);
        if is_mixed {
            all.push(("_first", edge(), values(&|level| number(level.first()))));
            all.push(("_second", edge(), values(&|level| number(level.second()))));
        } else if is_layer {
            all.push(("_top", edge(), values(&|level| number(level.canonical().first()))));
            all.push(("_bottom", edge(), values(&|level| number(level.canonical().second()))));
        }
        all
    }
}

/// Whether a level says more than its kind does.
pub fn has_value(level: &Level) -> bool {
    !middle(level).is_nan()
}

fn number(surface: Option<Surface>) -> f64 {
    surface.and_then(Surface::value).map_or(f64::NAN, Decimal::to_f64)
}

/// A level's value, the middle of a layer, or else whichever value it has.
fn middle(level: &Level) -> f64 {
    let [first, second] = [level.first(), level.second()];
    let is_alike = first.map(Surface::code) == second.map(Surface::code);
    match [first, second].map(|surface| surface?.value()) {
        // In decimals, so that the middle of 0.1 and 0.7 is the 0.4 that a user would type.
        [Some(a), Some(b)] if is_alike => {
            a.checked_add(b).map_or(a.to_f64() + b.to_f64(), Decimal::to_f64) / 2.0
        }
        [a, b] => a.or(b).map_or(f64::NAN, Decimal::to_f64),
    }
}
