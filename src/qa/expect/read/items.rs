//! Reads the single values and the lists of an expectation file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use toml::{Spanned, Value};

use super::shape::{Item, Text};
use crate::qa::expect::ranges;
use crate::qa::expect::schedule::{DAY, Due, WEEKDAYS};
use crate::select;

/// Limits on the fields in one cycle, and on the items that all ranges stand for.
const MOST_FIELDS: usize = 5_000_000;
const MOST_ITEMS: usize = 2_000_000;

/// Where in the text, and what is wrong there.
pub type Mistake = (Range<usize>, String);

pub fn at<T, U>(place: &Spanned<T>, result: Result<U, String>) -> Result<U, Mistake> {
    result.map_err(|why| (place.span(), why))
}

/// Reads the text of a key that may be left out.
pub fn optional<T>(
    text: &Option<Text>,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<Option<T>, Mistake> {
    text.as_ref().map(|text| at(text, parse(text.get_ref().trim()))).transpose()
}

/// Counts what the file stands for, so that a short file cannot ask for endless memory.
pub struct Reader<'a> {
    /// The text in the writer's own case. What is parsed has the same offsets.
    written: &'a str,
    items: usize,
    fields: usize,
}

impl<'a> Reader<'a> {
    pub fn new(written: &'a str) -> Self {
        Self { written, items: 0, fields: 0 }
    }

    /// A name as it was written.
    pub fn name(&self, text: &Text) -> String {
        let written = self.written.get(text.span()).and_then(|all| all.parse::<Value>().ok());
        written.as_ref().and_then(Value::as_str).unwrap_or(text.get_ref()).trim().to_owned()
    }

    pub fn list<T: Ord>(
        &mut self,
        items: &[Item],
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<BTreeSet<T>, Mistake> {
        let mut values = BTreeSet::new();
        for item in items {
            let text = at(item, plain(item.get_ref()))?;
            let text = self.name(&Spanned::new(item.span(), text));
            let texts = at(item, ranges::expand(&text))?;
            self.items += texts.len();
            if self.items > MOST_ITEMS {
                let why = format!("the ranges up to here stand for more than {MOST_ITEMS} values");
                return at(item, Err(why));
            }
            for text in texts {
                values.insert(at(item, parse(text.trim()))?);
            }
        }
        Ok(values)
    }

    /// Counts a group whose lists have these sizes.
    pub fn count(&mut self, sizes: &[usize]) -> Result<(), String> {
        self.fields = self.fields.saturating_add(sizes.iter().fold(1, |a, &b| b.saturating_mul(a)));
        match self.fields {
            _ if sizes.contains(&0) => {
                Err("a group needs at least one parameter and one level".into())
            }
            ..=MOST_FIELDS => Ok(()),
            _ => Err(format!("the groups up to here hold more than {MOST_FIELDS} fields")),
        }
    }
}

/// Text, or a whole number as text.
pub fn plain(value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.trim().to_owned()),
        Value::Integer(number) => Ok(number.to_string()),
        other => {
            Err(format!("expected text in quotes, found a value of type {}", other.type_str()))
        }
    }
}

/// `6 h` or `06:00`, as seconds after midnight.
pub fn time_of_day(text: &str) -> Result<i64, String> {
    let seconds = match text.split_once(':') {
        Some((hours, minutes)) => select::duration(&format!("{hours}h {minutes}min")),
        None => select::duration(text),
    };
    seconds
        .ok()
        .filter(|seconds| (0..DAY).contains(seconds))
        .ok_or(format!("`{text}` is not a time of day; write it like `6 h` or `06:00`"))
}

pub fn weekday(text: &str) -> Result<u32, String> {
    let is_meant = |name: &&str| {
        text.len() >= 3 && name.get(..text.len()).is_some_and(|it| it.eq_ignore_ascii_case(text))
    };
    let found = WEEKDAYS.iter().position(is_meant).map(|day| day as u32);
    found.ok_or(format!("`{text}` is not a weekday; write it like `Monday`"))
}

/// A day or a month, counted from 1.
pub fn up_to(most: u32) -> impl Fn(&str) -> Result<u32, String> {
    move |text| {
        let number = text.parse().ok().filter(|number| (1..=most).contains(number));
        number.ok_or(format!("`{text}` is not a number from 1 to {most}"))
    }
}

pub fn statistic(text: &str) -> Result<String, String> {
    match text {
        "instant" => Ok(String::new()),
        word if word.bytes().all(|byte| byte.is_ascii_lowercase()) => Ok(word.into()),
        _ => Err(format!("`{text}` is not a statistic; write a step_type such as accum or avg")),
    }
}

pub fn hash(text: &str) -> Result<u64, String> {
    u64::from_str_radix(text, 16).map_err(|_| format!("`{text}` is not a hash that `learn` wrote"))
}

pub fn one_of<T: Copy>(words: &[(&str, T)], text: &str) -> Result<T, String> {
    let found = words.iter().find(|(word, _)| *word == text).map(|&(_, meant)| meant);
    found.ok_or_else(|| {
        let words: Vec<_> = words.iter().map(|(word, _)| *word).collect();
        format!("`{text}` is none of: {}", words.join(", "))
    })
}

pub fn bounds(pair: &Spanned<Vec<f64>>) -> Result<[f64; 2], Mistake> {
    let why = "write the least and then the greatest, like `[0, 100]`";
    let bounds = <[f64; 2]>::try_from(&pair.get_ref()[..]).ok();
    at(pair, bounds.filter(|[least, greatest]| least <= greatest).ok_or(why.into()))
}

/// A time that calendars can still count with.
pub fn span(text: &str) -> Result<i64, String> {
    let seconds = select::duration(text)?;
    if seconds.abs() < 36_500 * DAY { Ok(seconds) } else { Err(format!("`{text}` is too long")) }
}

/// One time for all steps, or a table of steps and their times.
pub fn due(value: &Value) -> Result<Due, String> {
    let point = |(step, lag): (&str, &Value)| Ok((span(step)?, span(&plain(lag)?)?));
    let points: Result<BTreeMap<_, _>, String> = match value {
        Value::Table(table) if !table.is_empty() => {
            table.iter().map(|(step, lag)| point((step, lag))).collect()
        }
        lag => [("0", lag)].into_iter().map(point).collect(),
    };
    points.map(Due)
}
