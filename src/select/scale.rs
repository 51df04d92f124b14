//! Reads typed values that have an order: numbers, steps, times, days and times of day.
//!
//! Each is a number on its scale, so that ranges and their steps are worked out in one way.

use std::time::{SystemTime, UNIX_EPOCH};

use super::lists::{self, Item, MOST_STEPS};
use super::test::Span;
use super::typed;
use crate::Decimal;
use crate::base::time::Time;
use crate::record::Value;
use crate::tables::codes;

const DAY: i64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// With the column's name.
    Number(&'static str),
    /// Seconds; a bare number counts this many of them.
    Duration(i64),
    Instant,
    /// Days, in a column that holds YYYYMMDD.
    Date,
    /// Seconds since midnight.
    Clock {
        held: Held,
        is_bare_hour: bool,
    },
}

/// How a column holds a time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    Seconds,
    Hhmm,
    HhmmssText,
}

impl Scale {
    /// The least and the greatest number that a word covers.
    fn read(self, word: &str) -> Result<[Decimal; 2], String> {
        let whole = |ends: [i64; 2]| ends.map(Decimal::from);
        Ok(match (self, Decimal::parse(word)) {
            (Self::Number(_) | Self::Duration(1), Some(number)) => [number; 2],
            (Self::Number(name), None) => {
                let centre = codes::centre_named(word).filter(|_| name == "centre");
                let refusal = || format!("`{name}` holds numbers, and `{word}` is not one");
                whole([centre.ok_or_else(refusal)?.into(); 2])
            }
            (Self::Duration(unit), Some(number)) => {
                whole([(number.to_f64() * unit as f64).round() as i64; 2])
            }
            (Self::Duration(unit), None) if unit > 1 && word.ends_with(['M', 'Y']) => {
                return Err(format!(
                    "months and years have no fixed length; write `{word}` in hours, or use \
                     forecast_month"
                ));
            }
            (Self::Duration(_), None) => whole([typed::duration(word)?; 2]),
            (Self::Instant, _) => {
                let period = typed::period(word)?;
                whole([period.start(), period.end()].map(|time| time.unix_seconds()))
            }
            (Self::Date, _) => whole(days(word)?),
            (Self::Clock { held, is_bare_hour }, _) => {
                whole(typed::clock(word, is_bare_hour, held == Held::HhmmssText)?)
            }
        })
    }

    /// The step of a range whose first word covers `first`.
    fn stride(self, word: &str, first: [Decimal; 2]) -> Result<Decimal, String> {
        let word = word.trim_start_matches('-');
        let stride = match self {
            Self::Number(_) | Self::Duration(_) => self.read(word)?[0],
            Self::Date => Self::Number("by").read(word.trim_end_matches(['d', 'D']))?[0],
            Self::Instant => {
                // A bare number counts hours after an hour, and days after a day.
                let covered = (first[1].to_f64() - first[0].to_f64()) as i64 + 1;
                Self::Duration(covered.clamp(3600, DAY)).read(word)?[0]
            }
            Self::Clock { .. } => match typed::clock(word, true, false) {
                Ok([seconds, _]) => seconds.into(),
                Err(_) => typed::duration(word)?.into(),
            },
        };
        match stride > Decimal::ZERO {
            true => Ok(stride),
            false => Err(format!("a range cannot go in steps of `{word}`")),
        }
    }

    /// A number on this scale as its column holds it.
    fn value(self, number: Decimal) -> Option<Value<String>> {
        Some(match self {
            Self::Number(_) | Self::Duration(_) | Self::Clock { held: Held::Seconds, .. } => {
                Value::Number(number)
            }
            Self::Instant => Value::Time(Time::from_unix_seconds(number.to_integer()?)?),
            Self::Date => {
                let text = Time::from_unix_seconds(number.to_integer()? * DAY)?.to_string();
                Value::Number(Decimal::parse(&text[..10].replace('-', ""))?)
            }
            Self::Clock { held, .. } => {
                let seconds = number.to_integer()?;
                let hhmm = seconds / 3600 * 100 + seconds / 60 % 60;
                match held {
                    Held::Hhmm => Value::Number(hhmm.into()),
                    _ => Value::Text(format!("{hhmm:04}{:02}", seconds % 60)),
                }
            }
        })
    }

    /// What an item covers.
    pub fn spans(self, item: Item<'_>) -> Result<Vec<Span>, String> {
        let numbers = match item {
            Item::One(word) => vec![self.read(word)?],
            Item::Range { from, to, by: None } => {
                let (first, last) = (self.read(from)?, self.read(to)?);
                vec![[first[0].min(last[0]), first[1].max(last[1])]]
            }
            Item::Range { from, to, by: Some(by) } => self.stepped([from, to, by])?,
        };
        let span =
            |[least, most]: [Decimal; 2]| Some(Span([self.value(least)?, self.value(most)?]));
        let spans: Option<_> = numbers.into_iter().map(span).collect();
        spans.ok_or_else(|| "a time is out of range".to_owned())
    }

    /// Whether a range runs downwards, which MARS allows and `..` does not.
    pub fn is_descending(self, from: &str, to: &str) -> bool {
        matches!((self.read(from), self.read(to)), (Ok(first), Ok(last)) if first[0] > last[1])
    }

    fn stepped(self, words: [&str; 3]) -> Result<Vec<[Decimal; 2]>, String> {
        let [from, to, by] = match self {
            Self::Duration(_) => with_shared_unit(words),
            _ => words.map(String::from),
        };
        let (mut at, last) = (self.read(&from)?, self.read(&to)?);
        let (bounds, stride) = (at[0].min(last[0])..=at[0].max(last[1]), self.stride(&by, at)?);
        let stride = if at[0] > last[1] { stride.negated() } else { stride };
        // After a whole day, steps of six hours are instants.
        if at[0].checked_add(stride).is_some_and(|next| at[0] < next && next <= at[1]) {
            at[1] = at[0];
        }
        let mut spans = Vec::new();
        while bounds.contains(&at[0]) {
            spans.push(at);
            match at.map(|end| end.checked_add(stride)) {
                [Some(least), Some(most)] if spans.len() <= MOST_STEPS => at = [least, most],
                _ => return Err(format!("a range may have at most {MOST_STEPS} steps")),
            }
        }
        if spans.len() == 1 && from != to {
            return Err(format!(
                "a step of `{by}` goes past the range's end; to add a value to a range, use a comma"
            ));
        }
        Ok(spans)
    }
}

/// In `0..120/6 h`, as a summary prints it, the last unit serves all.
pub fn with_shared_unit<const N: usize>(words: [&str; N]) -> [String; N] {
    let units = words.iter().rev().map(|word| lists::number_and_unit(word).1);
    let unit = units.into_iter().find(|unit| !unit.is_empty()).unwrap_or_default();
    words.map(|word| if lists::is_number(word) { format!("{word}{unit}") } else { word.into() })
}

/// The first and the last day, since 1970, of a date, a month or a year. As in MARS, 0 is today and
/// -1 yesterday.
fn days(word: &str) -> Result<[i64; 2], String> {
    let period = match word.parse::<i64>() {
        Ok(back @ -99_999..=0) => {
            let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
            return Ok([now.as_secs() as i64 / DAY + back; 2]);
        }
        // A climatology has only a month and a day.
        Ok(day @ 101..=1231) => typed::period(&format!("{day:08}")),
        _ => typed::period(word),
    };
    match period.map(|period| [period.start(), period.end()].map(|time| time.unix_seconds())) {
        Ok([first, last]) if last - first >= DAY - 1 => {
            Ok([first, last].map(|seconds| seconds.div_euclid(DAY)))
        }
        Ok(_) => Err(format!("`{word}` is more than a date; use reference_time or valid_time")),
        Err(_) => Err(format!("`{word}` is not a date; write it like 20260115 or 2026-01-15")),
    }
}
