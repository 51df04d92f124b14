//! What a column is, and the words in which the files beside this one define theirs.

use std::fmt::Display;

use crate::base::text::put;
use crate::record::{Record, Value};
use crate::{Decimal, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    /// An integer that users may type as `6h`.
    Seconds,
    Number,
    Flag,
    Time,
    Text,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Place,
    Origin,
    Parameter,
    Time,
    Level,
    Translated,
    Grid,
    BufrHeader,
    BufrData,
    /// Filled for GRIB from its header, and for BUFR from its data.
    Bounds,
    Values,
    Geometry,
    Details,
    /// ecCodes' and MARS' keys, which are no part of the default record.
    Keys,
}

pub(super) type Cell<'a> = Option<Value<&'a str>>;

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    pub group: Group,
    pub kind: Kind,
    pub help: &'static str,
    /// The value, or `None` for null. Text that must be built goes into the scratch string.
    pub get: for<'a> fn(&'a Record<'a>, &'a mut String) -> Cell<'a>,
}

pub(super) fn integer<'a>(integer: impl TryInto<i64>) -> Cell<'a> {
    integer.try_into().ok().map(Value::Integer)
}

pub(super) fn number<'a>(number: Option<Decimal>) -> Cell<'a> {
    number.map(Value::Number)
}

pub(super) fn time<'a>(time: Option<Time>) -> Cell<'a> {
    time.map(Value::Time)
}

pub(super) fn word(text: Option<&str>) -> Cell<'_> {
    text.map(Value::Text)
}

/// Text that `write` builds; null if it builds none.
pub(super) fn built(scratch: &mut String, write: impl FnOnce(&mut String)) -> Cell<'_> {
    scratch.clear();
    write(scratch);
    (!scratch.is_empty()).then_some(Value::Text(scratch))
}

pub(super) fn shown(value: impl Display, scratch: &mut String) -> Cell<'_> {
    built(scratch, |out| put!(out, "{value}"))
}

macro_rules! columns {
    ($($group:ident { $($name:ident: $kind:ident, $help:literal, $get:expr;)* })*) => {
        &[$($(Column {
            name: stringify!($name),
            group: Group::$group,
            kind: Kind::$kind,
            help: $help,
            get: $get,
        },)*)*]
    };
}
pub(super) use columns;
