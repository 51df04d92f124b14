//! One named part of a field's source or qualifier.

use std::fmt;

use crate::grib::local::Local;
use crate::record::Value;
use crate::tables::local::{Form, Key};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub name: &'static str,
    /// An integer, a number or text.
    pub value: Value<String>,
    /// What people read, where that is not `name=value`.
    pub(super) words: Option<String>,
}

impl Part {
    pub(super) fn integer(name: &'static str, integer: impl Into<i64>) -> Self {
        Self { name, value: Value::Integer(integer.into()), words: None }
    }

    pub(super) fn text(name: &'static str, text: impl Into<String>) -> Self {
        Self { name, value: Value::Text(text.into()), words: None }
    }

    /// A part whose words are its value.
    pub(super) fn phrase(name: &'static str, words: impl Into<String>) -> Self {
        let words = words.into();
        Self::text(name, words.clone()).worded(words)
    }

    /// A key of a local section, as a word if it has one.
    pub(super) fn of_key(name: &'static str, local: &Local<'_>, key: Key) -> Option<Self> {
        let mut text = String::new();
        match local.read(key)?.0 {
            Form::Text | Form::Coded(_) => {
                local.write(key, &mut text).map(|()| Self::text(name, text))
            }
            _ => Some(Self::integer(name, local.number(key)?)),
        }
    }

    pub(super) fn worded(self, words: impl Into<String>) -> Self {
        Self { words: Some(words.into()), ..self }
    }

    /// Appends parts, with commas between them except between two of the form `name=value`.
    pub(super) fn write_all(parts: &[Self], out: &mut String) {
        for (at, part) in parts.iter().enumerate() {
            match at.checked_sub(1).map(|before| &parts[before].words) {
                Some(None) if part.words.is_none() => out.push(' '),
                Some(_) => out.push_str(", "),
                None => {}
            }
            part.write(out);
        }
    }

    fn write(&self, out: &mut String) {
        match &self.words {
            Some(words) => out.push_str(words),
            None => {
                out.extend([self.name, "="]);
                self.value.convert::<&str>().write(out);
            }
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write(&mut text);
        out.write_str(&text)
    }
}
