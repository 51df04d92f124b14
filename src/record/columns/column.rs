//! What a column is, and the words in which the files beside this one define theirs.

use std::fmt::Display;

use crate::base::text::put;
use crate::record::memo::Key;
use crate::record::{Record, Value};
use crate::{Decimal, Time};

/// The type of a column's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// 64 bits, with a sign.
    Integer,
    /// An integer that users may type as `6h`.
    Seconds,
    /// A decimal.
    Number,
    /// True or false.
    Flag,
    /// In UTC, to the second.
    Time,
    /// UTF-8.
    Text,
    /// Several texts.
    List,
}

impl Kind {
    /// Whether the value is held as text, as a list is too.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::List)
    }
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

/// The records in which a group's columns can hold anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    Grib,
    Bufr,
    Unpacked,
}

impl Group {
    #[inline(always)]
    pub(super) fn scope(self) -> Scope {
        match self {
            Self::BufrHeader | Self::BufrData => Scope::Bufr,
            Self::Geometry => Scope::Grib,
            Self::Values => Scope::Unpacked,
            _ => Scope::All,
        }
    }

    #[inline(always)]
    pub(super) fn applies_to(self, record: &Record<'_>) -> bool {
        match self.scope() {
            Scope::All => true,
            Scope::Grib => record.bufr().is_none(),
            Scope::Bufr => record.bufr().is_some(),
            Scope::Unpacked => record.values().is_some(),
        }
    }
}

/// The part of a record that is all that some columns can see.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    /// How it is taken from a record, as source text: what is written alike is the same subject.
    pub name: &'static str,
    /// Sets the key to this record's subject, and says whether it has one.
    pub key: fn(&Record<'_>, usize, &mut Key) -> bool,
}

pub(super) type Cell<'a> = Option<Value<&'a str>>;

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    pub group: Group,
    pub kind: Kind,
    pub help: &'static str,
    /// Without one, the column sees the whole record, and is worked out for each.
    pub subject: Option<Subject>,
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

/// A function cannot capture, so it sees the subject and nothing else of the record.
#[inline(always)]
pub(super) fn of_subject<'a, S>(
    subject: Option<S>,
    scratch: &'a mut String,
    get: fn(S, &'a mut String) -> Cell<'a>,
) -> Cell<'a> {
    get(subject?, scratch)
}

/// `Group { ... }` defines columns of the record. `Group of |r| subject, { ... }` defines columns
/// of a subject, whose cells are remembered.
macro_rules! columns {
    ($($group:ident $(of |$record:ident| $subject:expr,)? { $($name:ident: $kind:ident, $help:literal, $get:expr;)* })*) => {
        columns!(@all $($group ($($record $subject)?) { $($name $kind $help $get;)* })*)
    };
    (@all $($group:ident $of:tt { $($name:ident $kind:ident $help:literal $get:expr;)* })*) => {
        &[$($(Column {
            name: stringify!($name),
            group: Group::$group,
            kind: Kind::$kind,
            help: $help,
            subject: columns!(@subject $of),
            get: |record, scratch| match Group::$group.applies_to(record) {
                true => columns!(@get $of record scratch $get),
                false => None,
            },
        },)*)*]
    };
    (@subject ()) => { None };
    (@subject ($record:ident $subject:expr)) => {
        Some(Subject {
            name: stringify!($subject),
            key: |$record, user, key| $subject.map(|subject| key.set(user, &subject)).is_some(),
        })
    };
    (@get () $whole:ident $scratch:ident $get:expr) => { of_subject(Some($whole), $scratch, $get) };
    (@get ($record:ident $subject:expr) $whole:ident $scratch:ident $get:expr) => {
        of_subject({ let $record = $whole; $subject }, $scratch, $get)
    };
}
pub(super) use columns;
