//! JSON Lines. Records are written by hand, since they are the hot path.

use super::cells::Syntax;
use crate::base::text::{is_control, put, put_integer};
use crate::record::{Column, Value};

/// The members of an object, each followed by a comma.
pub struct Members(Vec<String>);

impl Members {
    pub fn new(columns: &[&Column]) -> Self {
        Self(columns.iter().map(|column| format!("\"{}\":", column.name)).collect())
    }
}

impl Syntax for Members {
    #[inline]
    fn cell(&self, index: usize, value: Option<Value<&str>>, out: &mut String) {
        if let Some(value) = value {
            out.push_str(&self.0[index]);
            write_value(value, out);
            out.push(',');
        }
    }
}

/// One line for an object whose keys need no escapes. Nulls are left out.
pub fn line<'a>(members: impl IntoIterator<Item = (&'a str, Option<Value<&'a str>>)>) -> String {
    let mut out = String::from("{");
    for (key, value) in members {
        if let Some(value) = value {
            let comma = if out.len() > 1 { "," } else { "" };
            put!(&mut out, "{comma}\"{key}\":");
            write_value(value, &mut out);
        }
    }
    out + "}\n"
}

#[inline]
fn write_value(value: Value<&str>, out: &mut String) {
    match value {
        Value::Text(text) => write_text(text, out),
        Value::Time(_) => {
            out.push('"');
            value.write(out);
            out.push('"');
        }
        Value::List(list) => {
            out.push('[');
            for (index, item) in Value::items(list).enumerate() {
                out.push_str(if index > 0 { "," } else { "" });
                write_text(item, out);
            }
            out.push(']');
        }
        Value::Integer(integer) => put_integer(out, integer),
        _ => value.write(out),
    }
}

/// Escapes more than JSON asks for, so that no control character reaches a terminal.
pub fn write_text(text: &str, out: &mut String) {
    let needs_care = |byte: u8| !(b' '..=b'~').contains(&byte) | (byte == b'"') | (byte == b'\\');
    out.push('"');
    if text.bytes().fold(false, |any, byte| any | needs_care(byte)) {
        text.chars().for_each(|character| match character {
            '"' | '\\' => out.extend(['\\', character]),
            _ if is_control(character) => put!(out, "\\u{:04x}", u32::from(character)),
            _ => out.push(character),
        });
    } else {
        out.push_str(text);
    }
    out.push('"');
}
