//! The GRIB parameter tables that a user gives with `--grib-tables`.

mod definitions;
mod directory;
mod wgrib;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::concepts::{Key, Match, Names};
use super::parameters::Parameter;
use crate::base::text;

/// Whose parameter, and which. A GRIB1 code is 0, the table and the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Code {
    pub edition: u8,
    pub centre: u16,
    pub numbers: [u8; 3],
}

/// Stands for the centre in wgrib2's rows for the WMO's codes, which hold for every centre.
const ANY_CENTRE: u16 = u16::MAX;

#[derive(Debug, PartialEq, Eq)]
struct Row {
    conditions: Vec<(Key, i32)>,
    /// The master tables for which it holds.
    versions: [u8; 2],
    names: Names,
}

impl Row {
    fn new(conditions: Vec<(Key, i32)>, names: Names) -> Self {
        Self { conditions, versions: [0, u8::MAX], names }
    }
}

/// Of a code's rows, the first that fits counts.
type Rows = BTreeMap<Code, Vec<Row>>;

#[derive(Debug, Default, PartialEq, Eq)]
struct Contents {
    /// From ecCodes' layout: short names and identifiers.
    concepts: Rows,
    /// From the tables of wgrib and wgrib2: abbreviations.
    parameters: Rows,
    /// The keys that rows ask for and no field answers.
    unread_keys: BTreeSet<String>,
    rows_left_out: u64,
}

/// Records point into these tables as into the built-in ones, so they last as long as the process.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenTables(Option<&'static Contents>);

impl GivenTables {
    /// Where two folders name one parameter, the first wins.
    pub fn load(folders: &[PathBuf]) -> Result<Self, String> {
        static LOADED: Mutex<Vec<&'static Contents>> = Mutex::new(Vec::new());
        if folders.is_empty() {
            return Ok(Self(None));
        }
        let mut contents = Contents::default();
        folders.iter().try_for_each(|folder| directory::load(folder, &mut contents))?;
        // A program that loads the same tables for each of its scans pays for them once.
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if !loaded.contains(&&contents) {
            loaded.push(Box::leak(Box::new(contents)));
            return Ok(Self(loaded.last().copied()));
        }
        Ok(Self(loaded.iter().copied().find(|known| **known == contents)))
    }

    pub fn is_empty(self) -> bool {
        self.0.is_none()
    }

    /// What the user should know of the rows that cannot be used.
    pub fn remark(self) -> Option<String> {
        let contents = self.0.filter(|contents| contents.rows_left_out > 0)?;
        let keys: Vec<_> = contents.unread_keys.iter().map(String::as_str).collect();
        Some(format!(
            "--grib-tables: left out {} with a key that gribnote does not read: {}",
            text::count(contents.rows_left_out, "parameter"),
            text::shortened(&keys.join(", "), 200),
        ))
    }

    /// The parameter by ecCodes' layout. `value` answers for the field.
    pub fn concept(self, code: Code, value: impl Fn(Key) -> Option<i32>) -> Option<Match> {
        let row = first_fit(&self.0?.concepts, code, value)?;
        Some(Match::given(&row.names, row.conditions.len()))
    }

    /// The parameter by a table of wgrib or wgrib2.
    pub fn parameter(self, code: Code, value: impl Fn(Key) -> Option<i32>) -> Option<Parameter> {
        // Like wgrib2, take a local code without a local table for one of table 1.
        let value = |key| value(key).map(|it| it.max((key == Key::LocalTablesVersion).into()));
        let rows = &self.0?.parameters;
        let of = |centre| first_fit(rows, Code { centre, ..code }, value);
        // Master table 255 says that the centre gives every code its own meaning.
        let shared = || (value(Key::TablesVersion) != Some(255)).then(|| of(ANY_CENTRE))?;
        let found = Match::given(&of(code.centre).or_else(shared)?.names, 0);
        Some(Parameter { abbrev: found.abbrev(), name: found.name(), units: found.units() })
    }
}

fn first_fit(rows: &Rows, code: Code, value: impl Fn(Key) -> Option<i32>) -> Option<&Row> {
    rows.get(&code)?.iter().find(|row| {
        let [oldest, newest] = row.versions.map(i32::from);
        value(Key::TablesVersion).is_none_or(|version| (oldest..=newest).contains(&version))
            && row.conditions.iter().all(|&(key, wanted)| value(key) == Some(wanted))
    })
}

/// A cell of a table, as it may stand in a record.
fn cell(text: &str) -> Result<String, String> {
    match text.trim() {
        text if text::has_control(text) => Err("a name holds a control character".into()),
        text if text.len() > 1000 => Err("a name is longer than 1,000 bytes".into()),
        "~" => Ok(String::new()),
        text => Ok(text.to_owned()),
    }
}

fn number<T: std::str::FromStr>(text: &str, what: &str) -> Result<T, String> {
    let text = text.trim();
    text.parse().map_err(|_| format!("`{}` is not {what}", text::shortened(text, 40)))
}

/// Gives `read` each line that is no comment, and names the line in its error.
fn each_line(text: &str, mut read: impl FnMut(&str) -> Result<(), String>) -> Result<(), String> {
    let lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !is_comment(line));
    lines.into_iter().try_for_each(|(line, at)| read(line).map_err(|it| format!("line {at}: {it}")))
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with(['#', '!', '*', '/'])
}
