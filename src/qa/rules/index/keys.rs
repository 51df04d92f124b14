//! Decides whether an index line describes a field.
//!
//! Versions of wgrib2 and ecCodes word one thing differently, so unlike words alone prove nothing.
//! A key is wrong if it differs only in its numbers, if it is plainly another field's, or if the
//! index elsewhere has the usual word for the same thing.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::Level;

/// Parameters whose names no version has changed or swapped.
const SETTLED: [&str; 44] = [
    "TMP", "DPT", "TMAX", "TMIN", "UGRD", "VGRD", "VVEL", "ABSV", "HGT", "RH", "SPFH", "PRES",
    "PRMSL", "APCP", "PWAT", "TCDC", "CAPE", "CIN", "GUST", "VIS", "LAND", "WEASD", "t", "u", "v",
    "w", "q", "r", "z", "gh", "d", "vo", "2t", "2d", "10u", "10v", "100u", "100v", "msl", "sp",
    "tp", "tcwv", "skt", "lsm",
];
/// Keys whose words are codes, which only a change of meaning changes.
const CODED: [&str; 5] = ["class", "type", "stream", "expver", "date"];

/// What a line of either format says.
pub struct Keys {
    pub offset: u64,
    pub length: Option<u64>,
    pub is_mars: bool,
    keys: Vec<(String, String)>,
}

impl Keys {
    pub fn read(line: &str) -> Option<Self> {
        if line.starts_with('{') { Self::of_mars(line) } else { Self::of_inventory(line) }
    }

    fn of_inventory(line: &str) -> Option<Self> {
        let mut cells = line.split(':');
        cells.next()?.parse::<f64>().ok()?;
        let offset = cells.next()?.parse().ok()?;
        let digits =
            cells.next().and_then(|date| date.strip_prefix("d=").or(date.strip_prefix("D=")));
        // wgrib leaves out the century, and some versions add minutes.
        let date =
            digits.and_then(|digits| digits.get(if digits.len() < 10 { 0..8 } else { 2..10 }));
        let mut keys = Vec::from_iter(date.map(|date| ("date".into(), date.into())));
        let cells: Vec<_> = cells.filter(|_| date.is_some()).collect();
        // The long form of wgrib has codes where the short one has words.
        let is_long = cells.get(1).is_some_and(|cell| cell.starts_with("kpds"));
        let names = ["parameter", "level", "step"].into_iter().take(if is_long { 1 } else { 3 });
        keys.extend(names.zip(&cells).map(|(name, &cell)| (name.into(), cell.into())));
        for &cell in cells.iter().skip(3).filter(|cell| !is_long && !cell.is_empty()) {
            let name = if cell.starts_with("ENS=") { "member" } else { "detail" };
            keys.push((name.into(), cell.into()));
        }
        Some(Self { offset, length: None, is_mars: false, keys })
    }

    fn of_mars(line: &str) -> Option<Self> {
        let object: serde_json::Map<String, Value> = serde_json::from_str(line).ok()?;
        let number = |name: &str| object.get(name)?.as_u64();
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let keys = object.iter().filter(|(name, _)| !name.starts_with('_'));
        let keys = keys.map(|(name, value)| (name.clone(), text(value))).collect();
        Some(Self { offset: number("_offset")?, length: number("_length"), is_mars: true, keys })
    }

    fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.keys.iter().filter(move |key| key.0 == name).map(|key| key.1.as_str())
    }
}

/// A text's words, and the numbers between them.
fn skeleton(text: &str) -> (String, Vec<f64>) {
    let is_numeric = |character: char| character.is_ascii_digit() || character == '.';
    let numbers = text.split(|it| !is_numeric(it)).filter_map(|number| number.parse().ok());
    (text.to_lowercase().replace(is_numeric, ""), numbers.collect())
}

/// Versions print fractions with different numbers of digits.
fn are_close(these: &[f64], those: &[f64]) -> bool {
    let is_close =
        |(a, b): (&f64, &f64)| a == b || a.fract() + b.fract() > 0.0 && (a - b).abs() <= 1e-4 * a;
    these.len() == those.len() && these.iter().zip(those).all(is_close)
}

/// Whether two unlike texts cannot be two spellings of one thing.
fn contradict(name: &str, stated: &str, own: &str) -> bool {
    let ((words, numbers), (own_words, own_numbers)) = (skeleton(stated), skeleton(own));
    let is_instant = |text: &str| text == "anl" || skeleton(text).0 == " hour fcst";
    match name {
        "parameter" | "param" => SETTLED.contains(&stated) && SETTLED.contains(&own),
        // `600`, `0600` and `06` are one time.
        "time" => {
            let minutes = |text: &str| {
                text.parse::<u32>().ok().map(|it| if text.len() <= 2 { it * 100 } else { it })
            };
            minutes(stated).zip(minutes(own)).is_some_and(|(stated, own)| stated != own)
        }
        _ if words == own_words => !are_close(&numbers, &own_numbers),
        "step" if is_instant(stated) && is_instant(own) => {
            numbers.iter().sum::<f64>() != own_numbers.iter().sum::<f64>()
        }
        // One names the range `0-6` by its end.
        "step" if [&words, &own_words].iter().all(|words| matches!(words.as_str(), "" | "-")) => {
            numbers.last() != own_numbers.last()
        }
        // The control has no number, and the sign says how a member was perturbed.
        "member" => numbers.last().unwrap_or(&0.0) != own_numbers.last().unwrap_or(&0.0),
        "level" => {
            let [stated, own] =
                [stated, own].map(|text| text.parse::<Level>().ok().map(|it| it.canonical()));
            let is_common =
                |level: &Level| level.first().is_some_and(|it| matches!(it.code(), 1 | 100..=103));
            stated
                .zip(own)
                .is_some_and(|(stated, own)| stated != own && is_common(&stated) && is_common(&own))
        }
        "levtype" => ["pl", "ml", "pt", "pv"].iter().any(|kind| [stated, own].contains(kind)),
        _ => CODED.contains(&name),
    }
}

pub struct Vocabulary {
    /// The words of the file's own fields.
    own: HashSet<(String, String)>,
    /// What the index has called each of them so far.
    called: HashMap<(String, String), String>,
}

impl Vocabulary {
    pub fn of(fields: impl Iterator<Item = Keys>) -> Self {
        Self { own: fields.flat_map(|field| field.keys).collect(), called: HashMap::new() }
    }

    pub fn disagreement(&mut self, stated: &Keys, own: &Keys) -> Option<String> {
        stated.keys.iter().find_map(|key @ (name, text)| {
            // Details come in any order, and only those with the same words are comparable.
            let is_comparable =
                |own: &&str| name != "detail" || skeleton(own).0 == skeleton(text).0;
            let same = own.all(name).find(|own| own.eq_ignore_ascii_case(text));
            let own_text = same.or_else(|| own.all(name).find(is_comparable))?;
            let is_naming = matches!(name.as_str(), "parameter" | "param");
            let called =
                self.called.entry((name.clone(), own_text.into())).or_insert_with(|| text.clone());
            let is_wrong = same.is_none()
                && (contradict(name, text, own_text)
                    || self.own.contains(key)
                        && matches!(name.as_str(), "level" | "step" | "parameter" | "param")
                    || is_naming && called == own_text);
            is_wrong.then(|| format!("gives this message the {name} {text}, not {own_text}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_pass_and_other_meanings_do_not() {
        let spellings = [
            ("step", "0-24 hour acc fcst", "0-1 day acc fcst"),
            ("step", "0 hour fcst", "anl"),
            ("step", "6", "0-6"),
            ("level", "0.10 mb", "0.1 mb"),
            ("level", "entire atmosphere", "entire atmosphere (considered as a single layer)"),
            ("parameter", "SOILM", "SOIL_M"),
            ("time", "06", "0600"),
            ("expver", "1", "0001"),
        ];
        spellings.iter().for_each(|&(name, a, b)| assert!(!contradict(name, a, b), "{a}"));
        let faults = [
            ("step", "0-3 hour acc fcst", "0-6 hour acc fcst"),
            ("step", "12", "0-6"),
            ("date", "20260114", "20260115"),
            ("level", "surface", "2 m above ground"),
            ("member", "ENS=+2", "ENS=low-res ctl"),
            ("detail", "prob >1", "prob >2.5"),
            ("param", "2d", "2t"),
            ("type", "cf", "pf"),
            ("levtype", "sfc", "pl"),
        ];
        faults.iter().for_each(|&(name, a, b)| assert!(contradict(name, a, b), "{a}"));
    }
}
