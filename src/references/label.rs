//! A position on an axis, and a run of them as the elements of a coordinate.

use serde_json::json;

use super::tree::{Attributes, Data, attributes};
use crate::record::Value;
use crate::{Decimal, Level};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label<'a> {
    /// Other fields of the variable state something that this one does not.
    Absent,
    /// Seconds since 1970.
    Time(i64),
    Seconds(i64),
    Number(Decimal),
    Text(&'a str),
    Level(&'a Level),
}

impl<'a> Label<'a> {
    pub fn of(value: &'a Value<String>) -> Self {
        match value {
            Value::Integer(integer) => Self::Number((*integer).into()),
            Value::Number(number) => Self::Number(*number),
            Value::Flag(flag) => Self::Number(i64::from(*flag).into()),
            Value::Time(time) => Self::Time(time.unix_seconds()),
            Value::Text(text) | Value::List(text) => Self::Text(text),
        }
    }

    pub fn level(self) -> Option<&'a Level> {
        if let Self::Level(level) = self { Some(level) } else { None }
    }

    pub fn integer(self) -> Option<i64> {
        match self {
            Self::Time(integer) | Self::Seconds(integer) => Some(integer),
            Self::Number(number) => number.to_integer(),
            _ => None,
        }
    }

    fn number(self) -> Option<f64> {
        match self {
            Self::Absent => Some(f64::NAN),
            Self::Number(number) => Some(number.to_f64()),
            _ => self.integer().map(|integer| integer as f64),
        }
    }

    fn text(self) -> String {
        match self {
            Self::Absent => String::new(),
            Self::Time(integer) | Self::Seconds(integer) => integer.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.to_owned(),
            Self::Level(level) => level.to_string(),
        }
    }

    /// As the value of an attribute.
    pub fn to_json(self) -> serde_json::Value {
        match (self, self.integer()) {
            (Self::Absent, _) => serde_json::Value::Null,
            (_, Some(integer)) => integer.into(),
            (Self::Number(number), _) => number.to_f64().into(),
            _ => self.text().into(),
        }
    }
}

/// The narrowest type that holds all the labels, and the attributes that make times of it.
pub fn elements(labels: &[Label<'_>]) -> (Data, Attributes) {
    let each = || labels.iter().copied();
    let integers = each().map(Label::integer).collect::<Option<_>>().map(Data::Integers);
    let numbers = || each().map(Label::number).collect::<Option<_>>().map(Data::Numbers);
    let Some(data) = integers.or_else(numbers) else {
        return (Data::Texts(each().map(Label::text).collect()), Attributes::new());
    };
    let units = match each().find(|label| *label != Label::Absent) {
        Some(Label::Time(_)) => time_units(),
        // Without the `dtype`, xarray leaves a duration a plain number.
        Some(Label::Seconds(_)) => {
            attributes([("units", json!("seconds")), ("dtype", json!("timedelta64[s]"))])
        }
        _ => Attributes::new(),
    };
    (data, units)
}

pub fn time_units() -> Attributes {
    attributes([
        ("units", json!("seconds since 1970-01-01T00:00:00")),
        ("calendar", json!("proleptic_gregorian")),
    ])
}
