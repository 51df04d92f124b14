//! Output names with `{column}` or grib_copy's `[key]` in them.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::base::text::{self, put};
use crate::base::unix;
use crate::record::keys::{self, Typed};
use crate::record::{COLUMNS, Column, Record, Value};

/// A longer value is cut and marked with its hash, since a name may have only 255 bytes.
const LONGEST_VALUE: usize = 100;

#[derive(Debug)]
enum Piece {
    Literal(Vec<u8>),
    Value { column: &'static Column, is_clock: bool },
}

#[derive(Debug)]
pub struct Template(Vec<Piece>);

impl Template {
    /// A doubled bracket stands for itself, and so do those in a folder that exists.
    pub fn parse(name: &Path) -> Result<Self, String> {
        let existing = name.ancestors().skip(1).find(|folder| folder.is_dir());
        let literal = existing.map_or(0, |folder| folder.as_os_str().len());
        let (start, mut rest) = name.as_os_str().as_encoded_bytes().split_at(literal);
        let (mut pieces, mut literal) = (Vec::new(), start.to_vec());
        loop {
            rest = match rest {
                [] => break,
                [open @ (b'{' | b'['), again, after @ ..] if open == again => {
                    literal.push(*open);
                    after
                }
                [close @ (b'}' | b']'), again, after @ ..] if close == again => {
                    literal.push(*close);
                    after
                }
                [open @ (b'{' | b'['), inside @ ..]
                    if inside.first().is_some_and(u8::is_ascii_alphabetic) =>
                {
                    let close = if *open == b'{' { b'}' } else { b']' };
                    let end = memchr::memchr(close, inside).ok_or_else(|| {
                        format!("a `{}` in the output's name is not closed", char::from(*open))
                    })?;
                    pieces.push(Piece::Literal(std::mem::take(&mut literal)));
                    pieces.push(Piece::named(&text::from_bytes(&inside[..end]), *open == b'[')?);
                    &inside[end + 1..]
                }
                [byte, after @ ..] => {
                    literal.push(*byte);
                    after
                }
            };
        }
        pieces.push(Piece::Literal(literal));
        Ok(Self(pieces))
    }

    pub fn columns(&self) -> Vec<&'static Column> {
        let column = |piece: &Piece| match piece {
            Piece::Value { column, .. } => Some(*column),
            Piece::Literal(_) => None,
        };
        self.0.iter().filter_map(column).collect()
    }

    /// All that stands before the first value: without values, the whole name.
    pub fn start(&self) -> PathBuf {
        match &self.0[0] {
            Piece::Literal(start) => unix::name_of(start.clone()).into(),
            Piece::Value { .. } => PathBuf::new(),
        }
    }

    /// The folder that no value has a say in, and that no output leaves.
    pub fn folder(&self) -> PathBuf {
        let start = self.start().into_os_string().into_encoded_bytes();
        match memchr::memrchr(b'/', &start) {
            Some(slash) => unix::name_of(start[..=slash].to_vec()).into(),
            None => ".".into(),
        }
    }

    /// Appends a record's output's name.
    pub fn write(
        &self,
        record: &Record<'_>,
        scratch: &mut String,
        text: &mut String,
        out: &mut Vec<u8>,
    ) {
        for piece in &self.0 {
            match *piece {
                Piece::Literal(ref literal) => out.extend_from_slice(literal),
                Piece::Value { column, is_clock } => {
                    text.clear();
                    match (column.get)(record, scratch) {
                        Some(Value::Integer(hhmm)) if is_clock => put!(text, "{hhmm:04}"),
                        Some(Value::Time(time)) => {
                            text.push_str(&time.to_string().replace(['-', ':'], ""))
                        }
                        Some(value) => value.write(text),
                        None if ["shortName", "typeOfLevel"].contains(&column.name) => {
                            text.push_str("unknown")
                        }
                        None => {}
                    }
                    put_harmless(text, out);
                }
            }
        }
    }
}

impl Piece {
    fn named(name: &str, is_eccodes: bool) -> Result<Self, String> {
        let of_eccodes = is_eccodes.then(|| keys::in_eccodes_sense(name, COLUMNS)).flatten();
        let column = of_eccodes.map_or_else(|| Column::named(name), Ok).map_err(|refusal| {
            format!("in the output's name, {refusal}\n(for a bracket itself, double it)")
        })?;
        let typed = keys::of(column, COLUMNS).map(|key| key.typed);
        Ok(Self::Value { column, is_clock: matches!(typed, Some(Typed::Clock | Typed::MarsClock)) })
    }
}

/// Appends a value as part of one name: it holds no slash, and cannot be `..`, hidden, or special
/// to a shell.
fn put_harmless(value: &str, out: &mut Vec<u8>) {
    let mut name = String::new();
    for (at, letter) in value.char_indices().take_while(|&(at, _)| at < LONGEST_VALUE) {
        let is_plain =
            letter.is_alphanumeric() || "-+_,".contains(letter) || letter == '.' && at > 0;
        name.push(if is_plain { letter } else { '_' });
    }
    match value.len() {
        0 => name.push_str("undef"),
        1..=LONGEST_VALUE => {}
        _ => put!(&mut name, "_{:016x}", xxh3_64(value.as_bytes())),
    }
    out.extend_from_slice(name.as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_harmless_name() {
        let cases = [
            ("../../x", "_._.._x"),
            ("..", "_."),
            ("/etc/passwd", "_etc_passwd"),
            ("0-0.1 m below ground", "0-0.1_m_below_ground"),
            ("a\0b\n$(c)", "a_b___c_"),
            ("", "undef"),
        ];
        for (value, name) in cases {
            let mut out = Vec::new();
            put_harmless(value, &mut out);
            assert_eq!(out, name.as_bytes());
        }
    }

    #[test]
    fn brackets_name_keys_and_braces_name_columns() {
        let parsed = |name: &str| Template::parse(Path::new(name));
        let template = parsed("out/x_[level]/{level}[number][centre].grib").unwrap();
        let names: Vec<_> = template.columns().iter().map(|column| column.name).collect();
        assert_eq!(names, ["level:i", "level", "number:i", "centre:s"]);
        assert_eq!(template.folder(), Path::new("out/"));
        assert_eq!(parsed("a[1]{{b}}.grib").unwrap().start(), Path::new("a[1]{b}.grib"));
        assert!(parsed("[shortNmae].grib").is_err() && parsed("{step.grib").is_err());
    }
}
