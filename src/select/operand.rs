//! Reads what stands after an operator, in the way that its column's values are typed.

use std::cmp::Ordering;

use regex::RegexBuilder;

use super::clauses::Clause;
use super::lists::{self, Item};
use super::scale::{self, Held, Scale};
use super::test::{Probe, Span, Test};
use super::typed;
use crate::level::LevelFilter;
use crate::record::keys::{self, Typed};
use crate::record::{COLUMNS, Column, Kind, Value};

const LARGEST_PATTERN: usize = 4 << 20;
const HOUR: Scale = Scale::Duration(3600);
/// What ecCodes and MARS write where a key has no value.
const ABSENT: [&str; 5] = ["unknown", "missing", "not_found", "undef", "off"];

/// A column that this program is known to have.
pub fn column(name: &str) -> &'static Column {
    keys::known(name, COLUMNS).expect("the name is in the tables of columns and keys")
}

fn words(column: &'static Column, words: impl IntoIterator<Item = impl Into<String>>) -> Probe {
    Probe { column, test: Test::Words(words.into_iter().map(Into::into).collect()) }
}

/// Reads the values of one column or key.
#[derive(Clone, Copy)]
struct Reader {
    /// The column that holds the values: for a key, the record's own if one has the same.
    column: &'static Column,
    typed: Typed,
    is_key: bool,
}

/// The probes of which a record must pass one.
pub fn probes(clause: &Clause<'_>) -> Result<Vec<Probe>, String> {
    use Ordering::{Equal, Greater, Less};
    let key = keys::of(clause.column, COLUMNS);
    let reader = Reader {
        column: key.and_then(|key| key.same_as).unwrap_or(clause.column),
        typed: key.map_or(Typed::Plainly, |key| key.typed),
        is_key: key.is_some(),
    };
    let operand = clause.operand.trim();
    Ok(match clause.operator {
        "<" => vec![reader.order(operand, [Less, Less])?],
        "<=" => vec![reader.order(operand, [Less, Equal])?],
        ">" => vec![reader.order(operand, [Greater, Greater])?],
        ">=" => vec![reader.order(operand, [Greater, Equal])?],
        _ if clause.is_pattern() => {
            let pattern = RegexBuilder::new(clause.operand).size_limit(LARGEST_PATTERN).build();
            let test = Test::Pattern(pattern.map_err(|error| error.to_string())?);
            vec![Probe { column: reader.column, test }]
        }
        _ => Probe::gathered(reader.equality(operand)?),
    })
}

impl Reader {
    fn of(name: &str) -> Self {
        Self { column: column(name), typed: Typed::Plainly, is_key: false }
    }

    fn probe(&self, test: Test) -> Probe {
        Probe { column: self.column, test }
    }

    /// The scale on which a word is read, and the column that it is held against. Text has none.
    fn scale(&self, word: &str) -> Option<(Scale, &'static Column)> {
        let clock = |held, is_bare_hour| Scale::Clock { held, is_bare_hour };
        let numbers = |column: &'static Column| (Scale::Number(column.name), column);
        let is_digits = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        let scale = match (self.typed, self.column.kind) {
            (Typed::Hours(end), _) => return Some((HOUR, &keys::STEP_SECONDS[end].column)),
            (Typed::Step, _) => return Some((HOUR, &keys::STEP_SECONDS[1].column)),
            (Typed::Parameter, _) => return is_digits.then(|| numbers(column("param_id"))),
            (Typed::WordOrCode(code), _) => return is_digits.then(|| numbers(column(code))),
            (Typed::Date, _) => Scale::Date,
            (Typed::Clock, _) => clock(Held::Hhmm, false),
            (Typed::MarsClock, _) => clock(Held::Hhmm, true),
            (Typed::ClockWithSeconds, _) => clock(Held::HhmmssText, true),
            (_, Kind::Time) if typed::is_clock(word) => clock(Held::Seconds, true),
            (_, Kind::Time) => Scale::Instant,
            (_, Kind::Seconds) => Scale::Duration(1),
            (_, Kind::Integer | Kind::Number) => Scale::Number(self.column.name),
            (_, Kind::List) if is_digits && word.len() < 18 => Scale::Number(self.column.name),
            _ if self.column.name == "level" && lists::is_number(word) => {
                return Some(numbers(column("level:d")));
            }
            _ => return None,
        };
        Some((scale, self.column))
    }

    fn order(&self, operand: &str, allowed: [Ordering; 2]) -> Result<Probe, String> {
        let (column, span) = match self.scale(operand) {
            Some((scale, column)) => {
                let item = match operand.split_once("..") {
                    Some((from, to)) => Item::Range { from: from.trim(), to: to.trim(), by: None },
                    None => Item::One(operand),
                };
                (column, scale.spans(item)?.remove(0))
            }
            None if self.column.name == "level" => {
                return Err("levels have no order; use a range such as --level 100..850hPa, or \
                            a bare number for ecCodes' level"
                    .to_owned());
            }
            None => (self.column, self.exactly(operand)?),
        };
        Ok(Probe { column, test: Test::Order(span, allowed) })
    }

    /// A flag, or text by its bytes.
    fn exactly(&self, word: &str) -> Result<Span, String> {
        let value = match (self.column.kind, word.to_lowercase().as_str()) {
            (Kind::Flag, "true" | "yes" | "1") => Value::Flag(true),
            (Kind::Flag, "false" | "no" | "0") => Value::Flag(false),
            (Kind::Flag, _) => {
                return Err(format!("`{}` is true or false, not `{word}`", self.column.name));
            }
            _ => Value::Text(word.to_owned()),
        };
        Ok(Span([value.clone(), value]))
    }

    fn equality(&self, operand: &str) -> Result<Vec<Probe>, String> {
        let mut probes = Vec::new();
        if self.column.name == "level" && !operand.split([',', '/']).all(lists::is_number) {
            // A level such as `dballe:100,50000,-,-` holds commas of its own.
            if let Ok(filter) = operand.parse() {
                return Ok(vec![self.probe(Test::Levels(vec![filter]))]);
            }
        } else if self.column.kind == Kind::Text && self.typed == Typed::Plainly {
            // So does text such as `100,50000,-,-`, and the whole is a candidate too.
            if operand.contains(',') && self.column.name != "level" {
                probes.extend(self.one(operand)?);
            }
        }
        let parts = operand.split(',').map(str::trim);
        for part in parts.filter(|part| operand.is_empty() || !part.is_empty()) {
            probes.extend(self.part(part)?);
        }
        match probes.is_empty() {
            true => Err(format!("`{operand}` lists no value")),
            false => Ok(probes),
        }
    }

    /// What stands between two commas.
    fn part(&self, part: &str) -> Result<Vec<Probe>, String> {
        let has_slashes_of_its_own = match self.column.kind {
            _ if matches!(self.column.name, "path" | "entry" | "units" | "level_units") => true,
            Kind::Time => typed::has_slashed_date(part),
            _ => self.typed == Typed::Date && typed::has_slashed_date(part),
        };
        let is_text = self.column.name != "level" && self.scale("0").is_none();
        let items = match part.split_once("..") {
            _ if part.is_empty() => vec![Item::One(part)],
            Some((from, to)) if has_slashes_of_its_own && !is_text => {
                vec![Item::Range { from, to, by: None }]
            }
            _ if has_slashes_of_its_own => vec![Item::One(part)],
            _ if is_text => {
                let mut words: Vec<_> = part.split('/').map(str::trim).collect();
                words.retain(|word| !word.is_empty());
                words.extend(part.contains('/').then_some(part));
                words.into_iter().map(Item::One).collect()
            }
            _ => lists::slashed(part)?,
        };
        let mut probes = Vec::new();
        for item in items {
            probes.extend(match item {
                Item::One(word) => self.one(word)?,
                Item::Range { from, to, .. } => self.range(item, [from, to], part)?,
            });
        }
        Ok(probes)
    }

    fn range(
        &self,
        item: Item<'_>,
        [from, to]: [&str; 2],
        part: &str,
    ) -> Result<Vec<Probe>, String> {
        let scale = self.scale(from).filter(|_| self.scale(to).is_some());
        match scale {
            Some((scale, _)) if part.contains("..") && scale.is_descending(from, to) => {
                Err(format!("the range `{part}` ends before it starts"))
            }
            _ if self.column.name == "level" && !item.words().all(lists::is_number) => {
                Ok(vec![self.probe(Test::Levels(super::levels::range(item)?))])
            }
            Some((scale, column)) => {
                Ok(vec![Probe { column, test: Test::Within(scale.spans(item)?) }])
            }
            None if self.column.kind == Kind::List => self.one(part),
            None => Err(format!("`{from}` and `{to}` are no ends of a range")),
        }
    }

    fn one(&self, word: &str) -> Result<Vec<Probe>, String> {
        let word = if self.is_key { word.trim_matches(['"', '\'']) } else { word };
        let is_among = |words: &[&str]| words.iter().any(|each| each.eq_ignore_ascii_case(word));
        let is_unknown = self.column.name == "param_id" && word == "0";
        if matches!(word, "" | "null") || self.is_key && (is_among(&ABSENT) || is_unknown) {
            return Ok(vec![self.probe(Test::Null), words(self.column, [word])]);
        }
        if is_among(&["all"]) && (self.is_key || self.column.name == "member") {
            return Ok(vec![self.probe(Test::NotNull)]);
        }
        let dash = word.char_indices().skip(1).find(|&(_, letter)| letter == '-');
        Ok(match (self.typed, self.column.name, self.scale(word)) {
            (Typed::Step, ..) if dash.is_some() => interval(word, dash.map_or(0, |(at, _)| at))?,
            (Typed::Parameter, _, None) => parameter(word)?,
            (Typed::WordOrCode("centre"), ..) => Self::of("centre").one(word)?,
            // ecCodes rounds its level, unless it is asked for a fraction.
            (_, "level", Some(_)) if !word.contains('.') => Self::of("level:i").one(word)?,
            (_, "level", None) => {
                let filter = word.parse::<LevelFilter>().map_err(|error| error.to_string())?;
                vec![self.probe(Test::Levels(vec![filter]))]
            }
            (_, "stations" | "station", _) => station(self.column, word),
            (_, _, Some((scale, column))) => {
                vec![Probe { column, test: Test::Within(scale.spans(Item::One(word))?) }]
            }
            (_, "path" | "entry", _) => vec![self.probe(Test::Within(vec![self.exactly(word)?]))],
            _ if self.column.kind == Kind::Flag => {
                vec![self.probe(Test::Within(vec![self.exactly(word)?]))]
            }
            // MARS fills an experiment's number up with zeros.
            (_, "expver", _) => vec![words(self.column, [word.to_owned(), format!("{word:0>4}")])],
            (_, "abbrev", _) => vec![words(self.column, [word]), words(&RELEASED_ABBREV, [word])],
            _ => vec![words(self.column, [word])],
        })
    }
}

/// What an earlier release called a parameter, where that has changed.
pub static RELEASED_ABBREV: Column = Column {
    name: "released abbrev",
    group: crate::record::Group::Keys,
    kind: Kind::Text,
    help: "",
    subject: None,
    get: |record, _| record.released_abbrev().map(Value::Text),
};

/// `0-6` or `15m-30m`. MARS gives some products an interval that their header lacks.
fn interval(word: &str, dash: usize) -> Result<Vec<Probe>, String> {
    let seconds = |end: String| match HOUR.spans(Item::One(end.trim()))?.remove(0).0 {
        [Value::Number(seconds), _] => Ok(seconds.to_integer().unwrap_or(i64::MAX)),
        _ => Err(format!("`{word}` is not an interval")),
    };
    let [start, end] = scale::with_shared_unit([&word[..dash], &word[dash + 1..]]).map(seconds);
    let probe = Probe { column: column("stepRange"), test: Test::Interval([start?, end?]) };
    Ok(vec![probe, words(column("marsStep"), [word])])
}

/// A short name, or a number and its table. ECMWF's tables give an identifier, in either edition.
fn parameter(word: &str) -> Result<Vec<Probe>, String> {
    let numbers = word
        .split_once('.')
        .and_then(|(number, table)| Some((number.parse::<u8>().ok()?, table.parse::<u8>().ok()?)));
    let Some((number, table)) = numbers else {
        return Ok(vec![words(column("short_name"), [word])]);
    };
    let mut probes = vec![words(column("param"), [format!("{number}.{table}")])];
    if table >= 128 {
        let thousands = if table == 128 { 0 } else { u32::from(table) * 1000 };
        probes.extend(Reader::of("param_id").one(&(thousands + u32::from(number)).to_string())?);
    }
    Ok(probes)
}

/// A WMO station goes by its five digits, with or without the leading zero, and by WIGOS.
fn station(column: &'static Column, word: &str) -> Vec<Probe> {
    let index = crate::bufr::wmo_station(word);
    let mut names = vec![word.to_owned()];
    if matches!(index.len(), 4 | 5) && index.bytes().all(|byte| byte.is_ascii_digit()) {
        names.extend([format!("{index:0>5}"), format!("0-20000-0-{index:0>5}")]);
    }
    vec![words(column, names)]
}
