//! A centre's parameters in ecCodes' layout: its concept files, and GRIB1's code tables.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Code, Contents, Row, Rows, cell, each_line, number};
use crate::base::text::shortened;
use crate::tables::codes::centre_named;
use crate::tables::concepts::{Key, MISSING, Names};

/// The concept files, of which the first three are in the order of `Names::texts`.
pub const FILES: [&str; 4] = ["shortname.def", "name.def", "units.def", "paramid.def"];
/// Filling a row's gaps compares it with its code's other rows.
const MOST_ROWS_OF_A_CODE: usize = 2000;

/// A key in lower case, and its value as it is written.
type Conditions = BTreeMap<String, String>;

/// The concept files of one folder, joined by their conditions.
#[derive(Default)]
pub struct Concepts(BTreeMap<Code, Vec<(Conditions, Names)>>);

impl Concepts {
    /// Reads entries of the form `'word' = { key = value ; ... }` from the `file`th of `FILES`.
    pub fn read(&mut self, text: &str, centre: u16, file: usize) -> Result<(), String> {
        let mut rest = text;
        loop {
            rest = skip_comments(rest);
            if rest.is_empty() {
                return Ok(());
            }
            let start = text.len() - rest.len();
            let outcome =
                entry(&mut rest).and_then(|(word, all)| self.add(word, all, centre, file));
            let line = || text[..start].matches('\n').count() + 1;
            outcome.map_err(|cause| format!("line {}: {cause}", line()))?;
        }
    }

    fn add(
        &mut self,
        word: &str,
        mut all: Conditions,
        centre: u16,
        file: usize,
    ) -> Result<(), String> {
        let edition = if all.contains_key("indicatorofparameter") { 1 } else { 2 };
        let keys = match edition {
            1 => [None, Some("table2version"), Some("indicatorofparameter")],
            _ => ["discipline", "parametercategory", "parameternumber"].map(Some),
        };
        let mut numbers = [0; 3];
        for (key, part) in keys.into_iter().zip(&mut numbers) {
            // ecCodes' own files end with a few entries that stand for every other code.
            let Some(value) = key.map_or(Some("0".into()), |key| all.remove(key)) else {
                return Ok(());
            };
            *part = number(&value, "a number from 0 to 255")?;
        }
        let rows = self.0.entry(Code { edition, centre, numbers }).or_default();
        let at = rows.iter().position(|row| row.0 == all).unwrap_or(rows.len());
        if at == MOST_ROWS_OF_A_CODE {
            return Err(format!("one code has more than {MOST_ROWS_OF_A_CODE} entries"));
        } else if at == rows.len() {
            rows.push((all, Names::default()));
        }
        match file {
            0..3 => rows[at].1.texts[file] = cell(word)?,
            _ => rows[at].1.id = Some(number(word, "a parameter's identifier")?),
        }
        Ok(())
    }

    pub fn finish(self, contents: &mut Contents) {
        for (code, mut rows) in self.0 {
            // The row with the most conditions wins, and of two alike the later.
            rows.reverse();
            rows.sort_by_key(|row| Reverse(row.0.len()));
            for (at, (conditions, names)) in rows.iter().enumerate() {
                match conditions.iter().map(|it| condition(code.edition, it)).collect() {
                    Ok(typed) => {
                        let row = Row::new(typed, filled(names, conditions, &rows[at..]));
                        contents.concepts.entry(code).or_default().push(row);
                    }
                    Err(key) => {
                        contents.rows_left_out += 1;
                        contents.unread_keys.insert(key);
                    }
                }
            }
        }
    }
}

/// ecCodes looks each file up on its own, so what one lacks comes from a wider entry.
fn filled(names: &Names, conditions: &Conditions, wider: &[(Conditions, Names)]) -> Names {
    let mut names = names.clone();
    let fits = |other: &Conditions| other.iter().all(|(key, it)| conditions.get(key) == Some(it));
    for (_, other) in wider.iter().filter(|row| fits(&row.0)) {
        names.id = names.id.or(other.id);
        let gaps = names.texts.iter_mut().zip(&other.texts).filter(|pair| pair.0.is_empty());
        gaps.for_each(|(text, other)| text.clone_from(other));
    }
    names
}

/// The error is the key that cannot be asked of a field.
fn condition(edition: u8, (name, value): (&String, &String)) -> Result<(Key, i32), String> {
    let pair = |list: &str| {
        let (outer, inner) = list.strip_prefix('[')?.strip_suffix(']')?.split_once(',')?;
        Some(i32::from_be_bytes([0, 0, outer.parse().ok()?, inner.parse().ok()?]))
    };
    let typed = match (Key::named(name).filter(|key| key.is_read_in(edition)), value.as_str()) {
        (None, "accum") if name == "steptype" => Some((Key::IsAccumulation, 1)),
        (Some(key), "missing()" | "missing") => Some((key, MISSING)),
        (Some(Key::Centre), centre) => centre_named(centre).map(|it| (Key::Centre, it.into())),
        (Some(Key::TypeOfStatisticalProcessing), list) if list.starts_with('[') => {
            pair(list).map(|pair| (Key::StatisticPair, pair))
        }
        (key, value) => key.zip(value.parse().ok()),
    };
    typed.ok_or_else(|| shortened(name, 60))
}

fn skip_comments(mut text: &str) -> &str {
    text = text.trim_start();
    while text.starts_with('#') {
        text = text.split_once('\n').unwrap_or_default().1.trim_start();
    }
    text
}

/// Takes one entry from the front of the text.
fn entry<'a>(rest: &mut &'a str) -> Result<(&'a str, Conditions), String> {
    const FORM: &str = "expected an entry such as 'word' = { discipline = 0 ; ... }";
    let line = rest.lines().next().unwrap_or_default();
    // A word may hold its own kind of quote, so it reaches to the last one before `=`.
    let length = match line.chars().next() {
        Some(quote @ ('\'' | '"')) => {
            let ends = |&(at, _): &(usize, char)| {
                at > 0 && skip_comments(&rest[at + 1..]).starts_with('=')
            };
            let mut quotes = line.char_indices().filter(|it| it.1 == quote);
            quotes.find(ends).ok_or(FORM)?.0 + 1
        }
        _ => line.find('=').ok_or(FORM)?,
    };
    let word = match rest[..length].trim_end() {
        quoted if quoted.starts_with(['\'', '"']) => &quoted[1..quoted.len() - 1],
        bare => bare,
    };
    let after = |text: &'a str, sign| skip_comments(text).strip_prefix(sign).ok_or(FORM);
    *rest = after(after(&rest[length..], '=')?, '{')?;
    let mut conditions = Conditions::new();
    loop {
        *rest = skip_comments(rest);
        if let Some(next) = rest.strip_prefix('}') {
            *rest = next;
            return Ok((word, conditions));
        }
        let end = rest.find([';', '}', '{', '#']).filter(|&end| !rest[end..].starts_with('{'));
        let (condition, next) = rest.split_at(end.ok_or("the entry has no closing }")?);
        let plain: String = condition.split_whitespace().collect();
        let (key, value) = (plain.split_once('=').filter(|it| !it.1.contains('=')))
            .ok_or("expected conditions such as `parameterNumber = 192 ;`")?;
        conditions.insert(key.to_lowercase(), value.trim_matches(['\'', '"']).to_lowercase());
        *rest = next.strip_prefix(';').unwrap_or(next);
    }
}

/// GRIB1's `2.CENTRE.TABLE.table`, with lines such as `1 strf Stream function (m**2 s**-1)`.
pub fn code_table(text: &str, centre: u16, table: u8, rows: &mut Rows) -> Result<(), String> {
    each_line(text, |line| {
        let (parameter, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim_start();
        let (word, about) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        // Ranges of numbers are reserved, and name nothing.
        if parameter.contains('-') || about.trim().to_lowercase().starts_with("reserved") {
            return Ok(());
        }
        let numbers = [0, table, number(parameter, "a number from 0 to 255")?];
        let word = if word == parameter { "" } else { word };
        let (name, units) = without_units(about);
        let texts = [cell(word)?, cell(name)?, cell(units)?, String::new()];
        let row = Row::new(Vec::new(), Names { id: None, texts });
        rows.entry(Code { edition: 1, centre, numbers }).or_default().push(row);
        Ok(())
    })
}

/// Splits at the bracket that the last one closes, since units may hold brackets too.
fn without_units(about: &str) -> (&str, &str) {
    let mut depth = 0;
    let opens = |&(_, letter): &(usize, char)| {
        depth += i32::from(letter == ')') - i32::from(letter == '(');
        depth == 0
    };
    match about.char_indices().rev().find(opens) {
        Some((at, '(')) => (&about[..at], &about[at + 1..about.len() - 1]),
        _ => (about, ""),
    }
}
