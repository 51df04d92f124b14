//! One test of one column: what a condition is made of.

use std::cmp::Ordering;

use regex::Regex;

use crate::grib::geometry::Area;
use crate::level::{Level, LevelFilter};
use crate::record::{Column, Record, Value};

/// The least and the greatest value that count as equal, as for a whole day or `0h..6h`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span(pub [Value<String>; 2]);

impl Span {
    /// Whether the value lies below, within or above it.
    fn place(&self, value: Value<&str>) -> Ordering {
        match self.0.each_ref().map(|bound| value.cmp(&bound.convert())) {
            [Ordering::Less, _] => Ordering::Less,
            [_, Ordering::Greater] => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }

    /// The value in the form of the bounds: a time of day for a time, a number for digits in a list.
    fn comparable<'a>(&self, value: Value<&'a str>) -> Option<Value<&'a str>> {
        let number = match (&self.0[0], value) {
            (_, Value::Integer(integer)) => integer,
            (Value::Number(_), Value::Time(time)) => time.unix_seconds().rem_euclid(86_400),
            (Value::Number(_), Value::Text(digits)) => digits.parse().ok()?,
            _ => return Some(value),
        };
        Some(Value::Number(number.into()))
    }
}

#[derive(Clone, Debug)]
pub enum Test {
    Null,
    NotNull,
    /// In order, and apart from each other.
    Within(Vec<Span>),
    /// In any letter case.
    Words(Vec<String>),
    /// The value must stand to the span in one of these ways.
    Order(Span, [Ordering; 2]),
    Pattern(Regex),
    Levels(Vec<LevelFilter>),
    /// The start and the end of the step, in seconds.
    Interval([i64; 2]),
    Area(Area),
}

#[derive(Clone, Debug)]
pub struct Probe {
    pub column: &'static Column,
    pub test: Test,
}

impl Probe {
    pub fn passes(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        match &self.test {
            Test::Levels(filters) => is_on_any(record, filters),
            Test::Interval(ends) => [record.steps(), record.eccodes_steps()]
                .iter()
                .any(|steps| [steps.start, steps.end] == ends.map(Some)),
            Test::Area(area) => lies_in(record, area).unwrap_or(true),
            test => test.passes((self.column.get)(record, scratch)),
        }
    }

    /// Takes over another's values, if one test can hold both.
    fn absorb(&mut self, other: &mut Self) -> bool {
        match (&mut self.test, &mut other.test) {
            _ if !std::ptr::eq(self.column, other.column) => return false,
            (Test::Words(these), Test::Words(those)) => these.append(those),
            (Test::Levels(these), Test::Levels(those)) => these.append(those),
            (Test::Within(these), Test::Within(those))
                if std::mem::discriminant(&these[0].0[0])
                    == std::mem::discriminant(&those[0].0[0]) =>
            {
                these.append(those)
            }
            _ => return false,
        }
        true
    }

    /// As few probes as can do the work of these, so that a long list costs one search.
    pub fn gathered(probes: Vec<Self>) -> Vec<Self> {
        let mut gathered: Vec<Self> = Vec::new();
        for mut probe in probes {
            if !gathered.iter_mut().any(|earlier| earlier.absorb(&mut probe)) {
                gathered.push(probe);
            }
        }
        for probe in &mut gathered {
            if let Test::Within(spans) = &mut probe.test {
                spans.sort();
                spans.dedup_by(|Span([start, end]), Span([_, earlier_end])| {
                    let overlaps = start <= earlier_end;
                    if overlaps && end > earlier_end {
                        std::mem::swap(end, earlier_end);
                    }
                    overlaps
                });
            }
        }
        gathered
    }
}

impl Test {
    /// For the tests that need no more than their column's value.
    pub fn passes(&self, value: Option<Value<&str>>) -> bool {
        match (self, value) {
            (Self::Null, _) => value.is_none(),
            (Self::NotNull, _) => value.is_some(),
            (_, None) => false,
            (_, Some(Value::List(list))) => {
                Value::items(list).any(|item| self.passes(Some(Value::Text(item))))
            }
            (Self::Words(words), Some(Value::Text(text))) => {
                words.iter().any(|word| word.eq_ignore_ascii_case(text))
            }
            (Self::Within(spans), Some(value)) => spans[0].comparable(value).is_some_and(|value| {
                spans.binary_search_by(|span| span.place(value).reverse()).is_ok()
            }),
            (Self::Order(span, allowed), Some(value)) => {
                span.comparable(value).is_some_and(|value| allowed.contains(&span.place(value)))
            }
            (Self::Pattern(pattern), Some(Value::Text(text))) => pattern.is_match(text),
            (Self::Pattern(pattern), Some(value)) => {
                let mut text = String::new();
                value.write(&mut text);
                pattern.is_match(&text)
            }
            (Self::Words(_) | Self::Levels(_) | Self::Interval(_) | Self::Area(_), _) => false,
        }
    }
}

/// A BUFR record that stands for a whole message is on each of the message's levels.
fn is_on_any(record: &Record<'_>, filters: &[LevelFilter]) -> bool {
    let matches = |level| filters.iter().any(|filter| filter.matches(level));
    match (record.level(), record.bufr().and_then(|report| report.contents)) {
        (Some(level), _) => matches(level),
        (None, Some(contents)) => contents.levels.iter().any(|(level, _)| matches(level)),
        (None, None) => matches(&Level::NONE),
    }
}

/// Whether a grid overlaps the area, or one of a record's reports lies in it. `None` if the record's
/// place is unknown.
pub fn lies_in(record: &Record<'_>, area: &Area) -> Option<bool> {
    match record.bufr() {
        Some(report) => report.contents.map(|_| {
            report.places().any(|(latitude, longitude)| area.contains(latitude, longitude))
        }),
        None => record.overlaps(area),
    }
}
