//! The value of one column in one record.

use crate::base::text::{put, put_integer};
use crate::{Decimal, Time};

/// Parts the items of a list. No item holds it, since it is a control character.
const ITEM_END: char = '\x1f';

/// A value that is not null. `S` is `&str` while it borrows from a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value<S> {
    Integer(i64),
    Number(Decimal),
    Flag(bool),
    Time(Time),
    Text(S),
    List(S),
}

impl<S: AsRef<str>> Value<S> {
    pub fn convert<'a, T: From<&'a str>>(&'a self) -> Value<T> {
        match self {
            Self::Integer(integer) => Value::Integer(*integer),
            Self::Number(number) => Value::Number(*number),
            Self::Flag(flag) => Value::Flag(*flag),
            Self::Time(time) => Value::Time(*time),
            Self::Text(text) => Value::Text(text.as_ref().into()),
            Self::List(items) => Value::List(items.as_ref().into()),
        }
    }
}

impl<'a> Value<&'a str> {
    /// Builds a list in `scratch`.
    pub fn list(
        items: impl Iterator<Item = impl std::fmt::Display>,
        scratch: &'a mut String,
    ) -> Self {
        scratch.clear();
        items.for_each(|item| put!(scratch, "{item}{ITEM_END}"));
        Self::List(scratch)
    }

    /// The items in the text of a `List`.
    pub fn items(list: &str) -> impl Iterator<Item = &str> + Clone {
        list.split_terminator(ITEM_END)
    }

    /// Appends the value as it stands, with spaces between the items of a list.
    pub fn write(self, out: &mut String) {
        match self {
            Self::Integer(integer) => put_integer(out, integer),
            Self::Number(number) => _ = number.write_to(out),
            Self::Flag(flag) => out.push_str(if flag { "true" } else { "false" }),
            Self::Time(time) => out.push_str(str::from_utf8(&time.text()).unwrap_or_default()),
            Self::Text(text) => out.push_str(text),
            Self::List(list) => out.push_str(&Self::items(list).collect::<Vec<_>>().join(" ")),
        }
    }
}
