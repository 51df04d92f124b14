//! What a line of an index is taken to say of its field. Wording that is not plain says nothing.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::lines::{Index, Line};
use super::names::{Name, Names};
use super::witness::{Field, MARS_KEYS};
use crate::base::time::Stated;
use crate::select::{Indexed, Selection};
use crate::{Decimal, Level, Surface, Time};

/// An index rounds a level to six digits.
const ROUNDED_FROM: u64 = 100_000;

pub struct Claim<'a> {
    /// The end of `yyyymmddhh`. Without minutes it can decide nothing, but it shows a stale index.
    hour: &'a str,
    names: Rc<[Name]>,
    facts: Indexed<'a>,
    mars: Vec<(&'a str, &'a str)>,
}

/// Each message's claims. `first` is the object's first field.
pub fn of_index<'a>(index: &'a Index<'a>, first: &Field) -> Vec<Vec<Claim<'a>>> {
    let (mut names, mut levels) = (Names::new(index, first), HashMap::new());
    let mut of_line = |line: &'a Line<'a>| {
        let (word, hour, facts, mars) = match line {
            Line::Wgrib { date, name, level: text, time, details } => {
                let level = *levels.entry(*text).or_insert_with(|| level(text, first));
                // wgrib2 calls a template that it does not know an analysis on no level.
                let [step_start, step_end] = steps(time)
                    .filter(|_| *text != "no_level")
                    .map_or([None; 2], |steps| steps.map(Some));
                let facts = Indexed {
                    level,
                    step_start,
                    step_end,
                    member: member(details),
                    ..Indexed::default()
                };
                (*name, date.get(..10).unwrap_or(date), facts, Vec::new())
            }
            Line::Mars(keys) => {
                // Without MARS' labels in the messages, the index's own are its maker's idea.
                let is_labelled = first.mars[0].is_some();
                let stated = |&(key, _): &(&'a str, &str)| {
                    Some((key, keys.get(key).filter(|_| is_labelled)?.as_str()))
                };
                (
                    keys["param"].as_str(),
                    "",
                    mars_facts(keys),
                    MARS_KEYS.iter().filter_map(stated).collect(),
                )
            }
        };
        let surface = facts.level.and_then(|level| Some(level.first()?.code()));
        Claim {
            hour,
            names: names.of(word, surface.and_then(|code| code.try_into().ok())),
            facts,
            mars,
        }
    };
    index.messages.iter().map(|message| message.lines.iter().map(&mut of_line).collect()).collect()
}

fn level(text: &str, first: &Field) -> Option<Level> {
    let is_whole = |number: &&str| number.parse::<u32>().is_ok();
    let text = match (text, text.strip_suffix(" m above gnd").filter(is_whole)) {
        _ if first.is_grib2 => text.to_owned(),
        // wgrib has words of its own, of which these are certain.
        (_, Some(metres)) => format!("{metres} m above ground"),
        ("sfc", _) => "surface".to_owned(),
        _ => format!("{} mb", text.strip_suffix(" mb").filter(is_whole)?),
    };
    let level = Level::parse(&format!("wgrib2:{text}"), Some(first.centre)).ok()?;
    // For some types wgrib2 leaves out the value that the file has.
    let lacks_value = |surface: Surface| surface.value().is_none() && level.units().is_some();
    (!lacks_value(level.first()?) && !level.second().is_some_and(lacks_value)).then_some(level)
}

/// The seconds of `anl`, `6 hour fcst` and `0-6 hour acc fcst`, or of wgrib's `6hr fcst` and `0-6hr acc`.
fn steps(text: &str) -> Option<[i64; 2]> {
    if text == "anl" {
        return Some([0, 0]);
    }
    let (numbers, words) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '-')?);
    let (unit, kind) = words.trim_start().split_once(' ')?;
    let length = match unit {
        "min" => 60,
        "hour" | "hr" => 3600,
        "day" => 86_400,
        _ => return None,
    };
    let ends = match (numbers.split_once('-'), kind.trim_end_matches(" fcst")) {
        (None, "fcst") => [numbers; 2],
        (Some((start, end)), "acc" | "ave" | "max" | "min") => [start, end],
        _ => return None,
    };
    let [start, end] =
        ends.map(|count| count.parse::<u32>().ok().map(|count| i64::from(count) * length));
    Some([start?, end?])
}

fn member(details: &str) -> Option<u32> {
    details.split(':').find_map(|detail| detail.strip_prefix("ENS=+")?.parse().ok())
}

fn mars_facts(keys: &BTreeMap<String, String>) -> Indexed<'static> {
    let number = |key: &str| keys.get(key)?.parse::<u32>().ok();
    let reference_time = || -> Option<Time> {
        // A hindcast's `date` is that of the forecast which it serves.
        let date = number("date").filter(|_| !keys.contains_key("hdate"))?;
        let time = number("time").filter(|_| keys["time"].len() == 4)?;
        let [month, day, hour, minute] =
            [date / 100, date, time / 100, time].map(|part| (part % 100) as u8);
        Stated { year: (date / 10_000).try_into().ok()?, month, day, hour, minute, second: 0 }
            .time()
    };
    let pressure =
        number("levelist").filter(|_| keys.get("levtype").is_some_and(|kind| kind == "pl"));
    let last_step = keys.get("step").and_then(|step| step.rsplit('-').next()?.parse::<u32>().ok());
    Indexed {
        reference_time: reference_time(),
        level: pressure
            .filter(|&hectopascals| hectopascals > 0)
            .and_then(|number| format!("{number} hPa").parse().ok()),
        step_end: last_step.map(|hours| i64::from(hours) * 3600),
        member: number("number"),
        ..Indexed::default()
    }
}

fn is_rounded(level: &Level) -> bool {
    let values = [level.first(), level.second()].into_iter().filter_map(|surface| surface?.value());
    values.into_iter().any(|value| value.parts().0.unsigned_abs() >= ROUNDED_FROM)
}

impl Claim<'_> {
    /// False only if the field cannot be selected, under any of the names that it may have.
    pub fn may_be_selected(&self, selection: &Selection) -> bool {
        self.names.iter().any(|&Name { abbrev, former_abbrev, short_name }| {
            selection.may_select(&Indexed {
                abbrev,
                former_abbrev,
                short_name,
                mars: &self.mars,
                ..self.facts
            })
        })
    }

    /// Whether all that it claims is true of this field.
    pub fn fits(&self, field: &Field) -> bool {
        fn holds<T: PartialEq>(claimed: Option<T>, found: Option<T>) -> bool {
            claimed.is_none() || claimed == found
        }
        let Indexed { level, reference_time, step_start, step_end, member, .. } = self.facts;
        let is_named = |name: &Name| {
            holds(name.abbrev, field.abbrev.or(Some("")))
                && holds(name.short_name, field.short_name.or(Some("")))
        };
        let is_labelled = |(key, text): &(&str, &str)| {
            let found = MARS_KEYS.iter().zip(&field.mars).find(|((known, _), _)| known == key);
            found.and_then(|(_, found)| found.as_deref()).is_some_and(|found| {
                found == *text
                    || Decimal::parse(found)
                        .is_some_and(|number| Some(number) == Decimal::parse(text))
            })
        };
        let is_on = |claimed: Level| {
            field
                .level
                .is_some_and(|found| is_rounded(&found) || found.canonical() == claimed.canonical())
        };
        field.hour.ends_with(self.hour)
            && self.names.iter().any(is_named)
            && level.is_none_or(is_on)
            && holds(reference_time, field.reference_time)
            && holds(step_start, field.steps[0])
            && holds(step_end, field.steps[1])
            && holds(member, field.member)
            && self.mars.iter().all(is_labelled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_times_are_believed() {
        assert_eq!(steps("6 hour fcst"), Some([21_600; 2]));
        assert_eq!(steps("0-1 day acc fcst"), Some([0, 86_400]));
        assert_eq!(steps("15-30 min min fcst"), Some([900, 1800]));
        assert_eq!(steps("0-6hr acc"), Some([0, 21_600]));
        for text in [
            "",
            "1 month fcst",
            "-3 hour fcst",
            "124@6 hour ave(anl),missing=0",
            "0-6 hour acc anl",
        ] {
            assert_eq!(steps(text), None, "{text}");
        }
    }
}
