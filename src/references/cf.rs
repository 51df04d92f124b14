//! Names, units and descriptions by the CF conventions, spelt as cfgrib spells them.

use std::collections::HashSet;

use serde_json::json;

use super::axes::{INTERVAL, Key};
use super::tree::{Attributes, attributes};
use crate::record::identity::Nature;
use crate::record::{Body, Record};

const CF_NAMES: &str = include_str!("../tables/data/cf_names.tsv");

/// What the fields of one variable have in common. The order is that of the variables.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantity {
    /// ecCodes' short name, else NCEP's abbreviation, else the parameter's numbers.
    pub word: String,
    /// Empty for the parameter itself, else `probability`, `spread` and the like.
    nature: &'static str,
    /// The names of the parts that qualify it.
    pub qualifiers: Vec<&'static str>,
    /// Whether its fields lack a time, a step and a member.
    lacks: [bool; 3],
    units: Option<&'static str>,
}

/// What the tables say of the first field of a variable.
#[derive(Clone, Copy)]
pub struct Parameter {
    id: Option<u32>,
    short_name: Option<&'static str>,
    abbrev: Option<&'static str>,
    name: Option<&'static str>,
    is_grib2: bool,
}

/// A row of the table. What it lacks is empty.
#[derive(Default)]
struct Known {
    variable: &'static str,
    standard_name: &'static str,
    units: &'static str,
}

impl Parameter {
    pub fn of(record: &Record<'_>) -> Self {
        let (concept, parameter) = (record.concept(), record.parameter());
        Self {
            id: concept.and_then(|concept| concept.id()),
            short_name: concept.and_then(|concept| concept.word()),
            abbrev: parameter.abbrev,
            name: parameter.name,
            is_grib2: matches!(record.body, Body::Grib2(_)),
        }
    }

    fn known(&self) -> Known {
        let row = self.id.zip(self.short_name).and_then(|(id, short_name)| {
            let start = format!("\n{id}\t{short_name}\t");
            let mut cells = CF_NAMES.split_once(&start)?.1.lines().next()?.split('\t');
            let [variable, standard_name, units] = [(); 3].map(|()| cells.next().unwrap_or(""));
            Some(Known { variable, standard_name, units })
        });
        row.unwrap_or_default()
    }
}

impl Quantity {
    pub fn of(record: &Record<'_>, qualifiers: Vec<&'static str>) -> Self {
        let mut word = String::new();
        match record.concept().and_then(|concept| concept.word()) {
            Some(short_name) => word.push_str(short_name),
            None => record.write_label(&mut word),
        }
        let nature = match record.nature() {
            Nature::Quantity => "",
            Nature::Increment => "increment",
            Nature::Anomaly => "anomaly",
            Nature::Error => "error",
            Nature::Spread => "spread",
            Nature::Probability => "probability",
            Nature::Other => "derived",
        };
        let has_time = record.reference_time().is_some();
        let lacks = [!has_time, step(record).is_none(), record.member().is_none()];
        Self { word, nature, qualifiers, lacks, units: record.parameter().units }
    }

    /// Names for its variable, the best first.
    pub fn names(&self, parameter: &Parameter) -> Vec<String> {
        let mut plain = match parameter.known().variable {
            "" if parameter.short_name.is_none() && self.word.contains('.') => {
                format!("param_{}", self.word)
            }
            "" => self.word.clone(),
            variable => variable.to_owned(),
        };
        if !self.nature.is_empty() {
            plain = format!("{plain}_{}", self.nature);
        }
        let qualified = [plain.as_str()].into_iter().chain(self.qualifiers.iter().copied());
        let qualified = qualified.collect::<Vec<_>>().join("_");
        vec![plain, qualified]
    }
}

/// From the reference time to the valid time, in seconds.
pub fn step(record: &Record<'_>) -> Option<i64> {
    match (record.reference_time(), record.valid_time()) {
        (Some(reference), Some(valid)) => Some(valid.seconds_since(reference)),
        _ => record.steps().end,
    }
}

/// Units as UDUNITS reads them. A code table's entries have none.
fn udunits(units: &str) -> Option<&str> {
    let lower = units.to_lowercase();
    Some(match lower.as_str() {
        "(0 - 1)" | "0-1" | "0to1" | "(-1 to 1)" | "numeric" | "proportion" | "fraction"
        | "dimensionless" | "no unit" | "no dim" | "integer" | "index" | "justanumber" => "1",
        "gpm" | "m of water equivalent" | "m msl" => "m",
        "m of water equivalent s-1" => "m s-1",
        "deg" | "degrees" | "°" | "degree true" | "deg true" | "deg. true" => "degree",
        "c" | "deg c" | "degrees c" => "degC",
        "f" => "degF",
        "" | "?" | "various" | "reserved" | "missing" => return None,
        _ if lower.contains("code") || lower.contains('=') => return None,
        _ => units,
    })
}

/// The attributes of a variable.
pub fn describe(quantity: &Quantity, parameter: &Parameter, statistic: Option<&str>) -> Attributes {
    let known = parameter.known();
    let is_sum = parameter.is_grib2 && statistic == Some("accum") && !known.units.is_empty();
    let units = if is_sum { Some(known.units) } else { quantity.units };
    // A probability is not in its parameter's units, and centres differ on what it is in.
    let own_units = units
        .filter(|&units| units == "%" || !matches!(quantity.nature, "probability" | "derived"))
        .and_then(udunits);
    let is_standard = quantity.nature.is_empty()
        && !known.standard_name.is_empty()
        && own_units.map(exponents) == udunits(known.units).map(exponents);
    let long_name = parameter.name.map(|name| match quantity.nature {
        "" => name.to_owned(),
        nature => format!("{name} ({nature})"),
    });
    let method = statistic.and_then(|statistic| match statistic {
        "accum" => Some("step: sum"),
        "avg" => Some("step: mean"),
        "max" => Some("step: maximum"),
        "min" => Some("step: minimum"),
        _ => None,
    });
    attributes([
        ("long_name", json!(long_name)),
        ("standard_name", json!(is_standard.then_some(known.standard_name))),
        ("units", json!(own_units)),
        ("cell_methods", json!(method.filter(|_| !quantity.lacks[1]))),
        ("GRIB_units", json!(units)),
        ("GRIB_shortName", json!(parameter.short_name)),
        ("GRIB_paramId", json!(parameter.id)),
        ("GRIB_abbrev", json!(parameter.abbrev)),
        ("GRIB_stepType", json!(statistic)),
    ])
}

/// One spelling for `kg/m2/s` and `kg m-2 s-1`.
fn exponents(units: &str) -> String {
    let mut factors = units.split('/');
    let above = factors.next().unwrap_or_default().to_owned();
    factors.fold(above, |all, below| match below.find(|c: char| c.is_ascii_digit()) {
        Some(at) => format!("{all} {}-{}", &below[..at], &below[at..]),
        None => format!("{all} {below}-1"),
    })
}

/// The attributes of an axis other than that of levels.
pub fn describe_axis(key: Key) -> Attributes {
    let (standard_name, long_name) = match key {
        Key::Member => (Some("realization"), Some("ensemble member")),
        Key::Time => (Some("forecast_reference_time"), Some("start of the forecast")),
        Key::Step => (Some("forecast_period"), Some("time since the start of the forecast")),
        Key::Part(INTERVAL) => (None, Some("length of the interval that ends at the step")),
        Key::Part(_) | Key::Level => (None, None),
    };
    attributes([("standard_name", json!(standard_name)), ("long_name", json!(long_name))])
}

/// Hands out names that are safe in a path and differ from each other, whatever their case.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn reserve(&mut self, name: &str) -> bool {
        self.0.insert(name.to_lowercase())
    }

    /// The first of these that is free, or else the last with a number.
    pub fn take_first_free(&mut self, wanted: &[String]) -> String {
        let safe = |name: &String| name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let last = wanted.last().map(safe).unwrap_or_default();
        let numbered = (2..).map(|number| format!("{last}_{number}"));
        wanted.iter().map(safe).chain(numbered).find(|name| self.reserve(name)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_safe_and_distinct() {
        let mut names = Names::default();
        let mut take = |name: &str| names.take_first_free(&[name.to_owned()]);
        assert_eq!(
            [take("t"), take("T"), take("t"), take("../a b")],
            ["t", "T_2", "t_3", "___a_b"]
        );
    }

    #[test]
    fn units_compare_across_spellings() {
        assert_eq!(exponents("kg/m2/s"), "kg m-2 s-1");
        assert_eq!([udunits("gpm"), udunits("Code table 4.201")], [Some("m"), None]);
    }
}
