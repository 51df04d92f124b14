//! Reads an expectation file as people save it. Every mistake names its line.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use super::blocks::{Block, Interval, Shared};
use super::{DAY, Expectation, Group, VERSION, Window, ranges};
use crate::base::text_file;
use crate::finding::rule::{Rule, Severity};
use crate::qa::state::facts::Reports;
use crate::{Level, select};

/// Limits on the fields in one cycle, and on the items that all ranges stand for.
const MOST_FIELDS: usize = 5_000_000;
const MOST_ITEMS: usize = 2_000_000;

type Item = Spanned<toml::Value>;

#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    cycles: Vec<Item>,
    bufr_window: Option<Spanned<String>>,
    bufr_window_centred: Option<bool>,
    #[serde(default)]
    rules: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    fields: Vec<Fields>,
    #[serde(default)]
    bufr: Vec<Bufr>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    parameters: Spanned<Vec<String>>,
    statistic: Option<Spanned<String>>,
    qualifier: Option<String>,
    interval: Option<Spanned<String>>,
    levels: Vec<Item>,
    #[serde(default)]
    steps: Vec<Item>,
    #[serde(default)]
    members: Vec<Item>,
    #[serde(default)]
    cycles: Vec<Item>,
    #[serde(default)]
    optional: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Bufr {
    category: Spanned<u8>,
    least_subsets: Option<u64>,
    #[serde(default)]
    stations: Vec<String>,
}

/// Where in the text, and what is wrong there.
type Mistake = (Range<usize>, String);

fn at<T, U>(place: &Spanned<T>, result: Result<U, String>) -> Result<U, Mistake> {
    result.map_err(|why| (place.span(), why))
}

/// Counts what the file stands for, so that a short file cannot ask for endless memory.
#[derive(Default)]
struct Budget {
    items: usize,
    fields: usize,
}

impl Budget {
    fn list<T: Ord>(
        &mut self,
        items: &[Item],
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<BTreeSet<T>, Mistake> {
        let mut values = BTreeSet::new();
        for item in items {
            let texts = at(
                item,
                match item.get_ref() {
                    toml::Value::String(text) => ranges::expand(text),
                    toml::Value::Integer(number) => Ok(vec![number.to_string()]),
                    other => Err(format!(
                        "expected text in quotes, found a value of type {}",
                        other.type_str()
                    )),
                },
            )?;
            self.items += texts.len();
            if self.items > MOST_ITEMS {
                return at(
                    item,
                    Err(format!("the ranges up to here stand for more than {MOST_ITEMS} values")),
                );
            }
            for text in texts {
                values.insert(at(item, parse(text.trim()))?);
            }
        }
        Ok(values)
    }

    fn group(&mut self, fields: Fields) -> Result<Group, Mistake> {
        fn or_none<T: Ord>(values: BTreeSet<T>) -> BTreeSet<Option<T>> {
            if values.is_empty() { [None].into() } else { values.into_iter().map(Some).collect() }
        }
        let interval = match &fields.interval {
            None => Interval::None,
            Some(text) if text.get_ref().trim() == "from start" => Interval::FromStart,
            Some(text) => Interval::Length(at(text, select::duration(text.get_ref()))?),
        };
        let statistic =
            fields.statistic.map(|word| at(&word, statistic(word.get_ref()))).transpose()?;
        let (statistic, qualifier) =
            (statistic.unwrap_or_default(), fields.qualifier.unwrap_or_default());
        let level = |text: &str| {
            text.parse().map(|level: Level| level.canonical()).map_err(|error| error.to_string())
        };
        let member = |text: &str| {
            text.parse::<u32>().map_err(|_| format!("`{text}` is not a member's number"))
        };
        let block = Block {
            shared: Shared { statistic, qualifier: qualifier.trim().to_owned(), interval },
            parameters: fields
                .parameters
                .get_ref()
                .iter()
                .map(|name| name.trim().to_owned())
                .collect(),
            levels: self.list(&fields.levels, level)?,
            steps: or_none(self.list(&fields.steps, select::duration)?),
            members: or_none(self.list(&fields.members, member)?),
        };
        let sizes =
            [block.parameters.len(), block.levels.len(), block.steps.len(), block.members.len()];
        self.fields = self.fields.saturating_add(sizes.into_iter().fold(1, usize::saturating_mul));
        if sizes.contains(&0) {
            return at(
                &fields.parameters,
                Err("a group needs at least one parameter and one level".into()),
            );
        }
        if self.fields > MOST_FIELDS {
            return at(
                &fields.parameters,
                Err(format!("the groups up to here hold more than {MOST_FIELDS} fields")),
            );
        }
        Ok(Group {
            block,
            cycles: self.list(&fields.cycles, time_of_day)?,
            is_optional: fields.optional,
        })
    }
}

/// `6 h` or `06:00`, as seconds after midnight.
fn time_of_day(text: &str) -> Result<i64, String> {
    let seconds = match text.split_once(':') {
        Some((hours, minutes)) => select::duration(&format!("{hours}h {minutes}min")),
        None => select::duration(text),
    };
    seconds
        .ok()
        .filter(|seconds| (0..DAY).contains(seconds))
        .ok_or(format!("`{text}` is not a time of day; write it like `6 h` or `06:00`"))
}

fn statistic(text: &str) -> Result<String, String> {
    match text.trim().to_lowercase() {
        word if word == "instant" => Ok(String::new()),
        word if word.bytes().all(|byte| byte.is_ascii_lowercase()) => Ok(word),
        _ => Err(format!("`{text}` is not a statistic; write a step_type such as accum or avg")),
    }
}

fn severity(word: &str) -> Result<Severity, String> {
    let all = [Severity::Off, Severity::Warning, Severity::Error];
    all.into_iter()
        .find(|severity| severity.name() == word)
        .ok_or(format!("`{word}` is not off, warning or error"))
}

fn parse(text: &str) -> Result<Expectation, Mistake> {
    let syntax =
        |error: toml::de::Error| (error.span().unwrap_or_default(), error.message().to_owned());
    // The version comes first, since a newer file may have keys that this release does not know.
    match toml::from_str::<Versioned>(text).map_err(syntax)?.version {
        Some(version) if *version.get_ref() == VERSION => {}
        Some(other) => {
            return at(
                &other,
                Err(format!("this release reads version {VERSION}, not {}", other.get_ref())),
            );
        }
        None => return Err((0..0, format!("the file must start with `version = {VERSION}`"))),
    }
    let (file, mut budget) = (toml::from_str::<File>(text).map_err(syntax)?, Budget::default());
    let mut expectation =
        Expectation { cycles: budget.list(&file.cycles, time_of_day)?, ..Expectation::default() };
    expectation.window.is_centred =
        file.bufr_window_centred.unwrap_or(Window::default().is_centred);
    if let Some(window) = &file.bufr_window {
        let length = select::duration(window.get_ref())
            .ok()
            .filter(|&length| length > 0 && DAY % length == 0);
        expectation.window.length =
            at(window, length.ok_or("the window must divide a day, like `6 h`".into()))?;
    }
    for (name, grade) in &file.rules {
        expectation
            .rules
            .insert(at(grade, Rule::named(name))?, at(grade, severity(grade.get_ref()))?);
    }
    for fields in file.fields {
        expectation.fields.push(budget.group(fields)?);
    }
    for Bufr { category, least_subsets, stations } in file.bufr {
        let stations = stations.iter().map(|station| station.trim().to_owned()).collect();
        if expectation
            .reports
            .insert(*category.get_ref(), Reports { subsets: least_subsets.unwrap_or(1), stations })
            .is_some()
        {
            return at(&category, Err("this category is listed twice".into()));
        }
    }
    Ok(expectation)
}

impl Expectation {
    /// No file is read past this size.
    pub const LARGEST_FILE: u64 = 16 << 20;

    /// `name` is what to call the file.
    pub fn read(bytes: &[u8], name: &str) -> Result<Self, String> {
        if bytes.len() as u64 > Self::LARGEST_FILE {
            return Err(format!("{name}: an expectation file may have at most 16 MiB"));
        }
        let text = text_file::decode(bytes).map_err(|why| format!("{name}: {why}"))?;
        // Text pasted from a web page has no-break spaces.
        let text = text.replace('\u{a0}', " ");
        match parse(&text) {
            Ok(expectation) => Ok(Self { name: name.to_owned(), ..expectation }),
            Err((span, why)) => {
                let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
                Err(format!("{name}: line {line}: {why}"))
            }
        }
    }
}
