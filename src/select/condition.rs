//! One `--where`: a column, an operator, and what to compare with.

use std::cmp::Ordering;
use std::str::FromStr;

use regex::{Regex, RegexBuilder};

use super::typed;
use crate::Decimal;
use crate::level::LevelFilter;
use crate::record::{Column, Kind, Record, Value};
use crate::tables::codes;

const LARGEST_PATTERN: usize = 4 << 20;

#[derive(Clone, Debug)]
pub struct Condition {
    /// As it was typed.
    pub text: String,
    pub column: &'static Column,
    test: Test,
    is_negated: bool,
}

#[derive(Clone, Debug)]
enum Test {
    /// `None` stands for null.
    AnyOf(Vec<Option<Target>>),
    /// The value must stand to the target in one of these ways.
    Order(Target, [Ordering; 2]),
    Pattern(Regex),
    Levels(Vec<LevelFilter>),
}

/// The least and the greatest value that count as equal, as for a whole day or `0h..6h`.
#[derive(Clone, Debug)]
struct Target([Value<String>; 2]);

impl Target {
    fn parse(column: &Column, text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Some((from, to)) =
            text.split_once("..").filter(|_| !matches!(column.kind, Kind::Text | Kind::List))
        {
            let (Self([least, _]), Self([_, greatest])) =
                (Self::single(column, from)?, Self::single(column, to)?);
            return match least <= greatest {
                true => Ok(Self([least, greatest])),
                false => Err(format!("the range `{text}` ends before it starts")),
            };
        }
        Self::single(column, text)
    }

    fn single(column: &Column, text: &str) -> Result<Self, String> {
        let text = text.trim();
        let value = match (column.kind, Decimal::parse(text)) {
            (Kind::Text | Kind::List, _) => Value::Text(text.to_owned()),
            (Kind::Time, _) => {
                return typed::period(text)
                    .map(|all| Self([*all.start(), *all.end()].map(Value::Time)));
            }
            (Kind::Flag, _) => Value::Flag(match text.to_lowercase().as_str() {
                "true" | "yes" | "1" => true,
                "false" | "no" | "0" => false,
                _ => return Err(format!("`{}` is true or false, not `{text}`", column.name)),
            }),
            (_, Some(number)) => Value::Number(number),
            (Kind::Seconds, None) => Value::Number(typed::duration(text)?.into()),
            (_, None) => match codes::centre_named(text).filter(|_| column.name == "centre") {
                Some(centre) => Value::Number(i64::from(centre).into()),
                None => {
                    return Err(format!(
                        "`{}` holds numbers, and `{text}` is not one",
                        column.name
                    ));
                }
            },
        };
        Ok(Self([value.clone(), value]))
    }

    /// Whether the value lies below, within or above the target.
    fn place(&self, value: Value<&str>) -> Ordering {
        match self.0.each_ref().map(|bound| value.cmp(&bound.convert())) {
            [Ordering::Less, _] => Ordering::Less,
            [_, Ordering::Greater] => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        use Ordering::{Equal, Greater, Less};
        let usage = "write a column, one of = != < <= > >= ~ !~ and a value, such as abbrev=TMP";
        let (name, rest) = text.split_at(text.find(['=', '!', '<', '>', '~']).ok_or(usage)?);
        let column = Column::named(name)?;
        let operators = ["!=", "<=", ">=", "==", "!~", "=~", "=", "<", ">", "~"];
        let operator =
            operators.into_iter().find(|operator| rest.starts_with(operator)).ok_or(usage)?;
        let operand = &rest[operator.len()..];
        let order = |allowed| match column.name {
            "level" => {
                Err("levels have no order; use a range such as --level 100..850hPa".to_owned())
            }
            _ => Ok(Test::Order(Target::parse(column, operand)?, allowed)),
        };
        let test = match operator {
            "<" => order([Less, Less])?,
            "<=" => order([Less, Equal])?,
            ">" => order([Greater, Greater])?,
            ">=" => order([Greater, Equal])?,
            "~" | "!~" | "=~" => {
                let pattern = RegexBuilder::new(operand).size_limit(LARGEST_PATTERN).build();
                Test::Pattern(pattern.map_err(|error| error.to_string())?)
            }
            _ => equality(column, operand.trim())?,
        };
        Ok(Self { text: text.to_owned(), column, test, is_negated: operator.starts_with('!') })
    }
}

fn equality(column: &Column, operand: &str) -> Result<Test, String> {
    let is_null = |item: &str| matches!(item.trim(), "" | "null");
    if column.name == "level" && !is_null(operand) {
        let listed = || operand.split(',').map(str::parse).collect::<Result<_, _>>();
        let filters = operand.parse().map(|filter| vec![filter]).or_else(|_| listed());
        return filters.map(Test::Levels).map_err(|error| error.to_string());
    }
    // Text such as `100,50000,-,-` holds commas of its own, so the whole is a candidate too.
    let whole = (column.kind == Kind::Text && operand.contains(',')).then_some(operand);
    let items = operand
        .split(',')
        .filter(|item| operand.is_empty() || !item.trim().is_empty())
        .chain(whole);
    let target =
        |item| if is_null(item) { Ok(None) } else { Target::parse(column, item).map(Some) };
    items.map(target).collect::<Result<_, _>>().map(Test::AnyOf)
}

impl Condition {
    pub fn holds(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        let passes = match (&self.test, (self.column.get)(record, scratch)) {
            (Test::Levels(filters), _) => super::is_on_any(record, filters),
            (Test::AnyOf(targets), None) => targets.iter().any(Option::is_none),
            (_, None) => false,
            (_, Some(Value::List(list))) => {
                Value::items(list).any(|item| self.passes(Value::Text(item)))
            }
            (_, Some(Value::Integer(integer))) => self.passes(Value::Number(integer.into())),
            (_, Some(value)) => self.passes(value),
        };
        passes != self.is_negated
    }

    fn passes(&self, value: Value<&str>) -> bool {
        match (&self.test, value) {
            (Test::AnyOf(targets), Value::Text(text))
                if !matches!(self.column.name, "path" | "entry") =>
            {
                let is_same = |target: &Target| matches!(&target.0[0], Value::Text(wanted) if wanted.eq_ignore_ascii_case(text));
                targets.iter().flatten().any(is_same)
            }
            (Test::AnyOf(targets), _) => {
                targets.iter().flatten().any(|target| target.place(value).is_eq())
            }
            (Test::Order(target, allowed), _) => allowed.contains(&target.place(value)),
            (Test::Pattern(pattern), Value::Text(text)) => pattern.is_match(text),
            (Test::Pattern(pattern), _) => {
                let mut text = String::new();
                value.write(&mut text);
                pattern.is_match(&text)
            }
            (Test::Levels(_), _) => false,
        }
    }
}
