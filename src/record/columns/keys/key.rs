//! What a key is, and the words in which `table` defines them.

use crate::record::Record;
use crate::record::columns::column::{Cell, Column, Group, Kind};

/// How people type a key's values, where that is not as its kind suggests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    Plainly,
    /// In hours or with a unit, for the start (0) or the end (1) of the step.
    Hours(usize),
    /// The end of the step in hours, or a whole interval: `0-6`.
    Step,
    /// A day, held as YYYYMMDD.
    Date,
    /// A time of day, held as HHMM.
    Clock,
    /// The same, but `12` is noon, as in MARS.
    MarsClock,
    /// A time of day, held as the text HHMMSS.
    ClockWithSeconds,
    /// A short name, an identifier, or a number and its table: `130.128`.
    Parameter,
    /// A word, or the number that this column holds.
    WordOrCode(&'static str),
}

/// A name of ecCodes or MARS. It serves wherever a column does.
#[derive(Debug)]
pub struct Key {
    pub column: Column,
    pub typed: Typed,
    /// The column of the record that holds the same.
    pub same_as: Option<&'static Column>,
}

type Getter = for<'a> fn(&'a Record<'a>, &'a mut String) -> Cell<'a>;

/// A key with a meaning or a unit that no column has.
pub(super) const fn key(name: &'static str, kind: Kind, help: &'static str, get: Getter) -> Key {
    let column = Column { name, group: Group::Keys, kind, help, subject: None, get };
    Key { column, typed: Typed::Plainly, same_as: None }
}

impl Key {
    pub(super) const fn typed(mut self, typed: Typed) -> Self {
        self.typed = typed;
        self
    }

    /// Marks a key that BUFR must be decoded for.
    pub(super) const fn in_data(mut self) -> Self {
        self.column.group = Group::BufrData;
        self
    }
}
