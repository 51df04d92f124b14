//! Cuts the text of one `--where` into clauses: `shortName=t,level=500/850` has two.

use crate::level::LevelFilter;
use crate::record::{COLUMNS, Column, keys};

const USAGE: &str = "write a column, one of = != < <= > >= ~ !~ and a value, such as abbrev=TMP; \
                     a shell needs quotes around < and >";
const OPERATORS: [&str; 10] = ["!=", "<=", ">=", "==", "!~", "=~", "=", "<", ">", "~"];
const JOINTS: [&str; 4] = [",", "&&", " and ", " AND "];

/// A column, an operator, and what to compare with.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    pub text: &'a str,
    pub column: &'static Column,
    pub operator: &'static str,
    pub operand: &'a str,
}

impl Clause<'_> {
    pub fn is_pattern(&self) -> bool {
        self.operator.contains('~')
    }

    pub fn is_equality(&self) -> bool {
        matches!(self.operator, "=" | "==" | "!=")
    }

    /// Whether the operand may hold what looks like a condition, as `date=2026/a.grib` does.
    fn is_free_text(&self) -> bool {
        let free = ["path", "entry", "name", "qualifier", "source", "proj", "level_name"];
        self.is_pattern() || free.contains(&self.column.name)
    }
}

/// The name at the start of a clause, its operator, and the rest.
fn head(text: &str) -> Option<(&str, &'static str, &str)> {
    let (name, rest) = text.split_at(text.find(['=', '!', '<', '>', '~'])?);
    let operator = OPERATORS.into_iter().find(|operator| rest.starts_with(operator))?;
    Some((name.trim(), operator, &rest[operator.len()..]))
}

/// Whether the text after a joint starts a clause, rather than going on with a list.
fn starts_clause(text: &str, before: &Clause<'_>) -> bool {
    let is_name = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_:.".contains(letter))
    };
    let next = text.split(',').next().unwrap_or_default();
    head(next).is_some_and(|(name, ..)| match before.column.name {
        _ if !is_name(name) => false,
        _ if keys::known(name, COLUMNS).is_some() => true,
        "level" if next.parse::<LevelFilter>().is_ok() => false,
        // A mistyped name must be refused, and not taken for one more value.
        _ => !before.is_free_text(),
    })
}

pub fn split(mut text: &str) -> Result<Vec<Clause<'_>>, String> {
    let mut clauses = Vec::new();
    loop {
        let (name, operator, rest) = head(text).ok_or(USAGE)?;
        let mut clause = Clause { text, column: Column::named(name)?, operator, operand: rest };
        let joint = rest.char_indices().find_map(|(at, _)| {
            let after = JOINTS.iter().find_map(|joint| rest[at..].strip_prefix(joint))?;
            starts_clause(after, &clause).then_some((at, after))
        });
        if let Some((at, _)) = joint {
            (clause.text, clause.operand) = (&text[..text.len() - rest.len() + at], &rest[..at]);
        }
        clause.text = clause.text.trim();
        let is_level = || clause.column.name == "level";
        if clause.operand.contains(['=', '<', '>']) && !clause.is_free_text() && !is_level() {
            return Err(format!(
                "`{}` holds a second operator; part conditions by commas, and alternatives by \
                 slashes: shortName=u/v,level=500",
                clause.text
            ));
        }
        clauses.push(clause);
        match joint {
            Some((_, after)) => text = after,
            None => return Ok(clauses),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_ends_a_clause_only_before_another() {
        let cases: [(&str, &[&str]); 9] = [
            ("abbrev=TMP,UGRD,level=500hPa,2m_ag", &["TMP,UGRD", "500hPa,2m_ag"]),
            ("param = t, levelist = 500/850", &[" t", " 500/850"]),
            ("step>6 and step<=24&&edition:i!=1", &["6", "24", "1"]),
            ("dballe=100,50000,-,-", &["100,50000,-,-"]),
            ("name~a{1,2},x=y,shortName=t", &["a{1,2},x=y", "t"]),
            ("path=a/date=1,b=2/c.grib", &["a/date=1,b=2/c.grib"]),
            ("qualifier=ens mean, prob >0.25", &["ens mean, prob >0.25"]),
            ("level=2m_ag,isobaricInhPa=500", &["2m_ag,isobaricInhPa=500"]),
            ("member=,heading!=", &["", ""]),
        ];
        for (text, operands) in cases {
            let found: Vec<_> = split(text).unwrap().iter().map(|each| each.operand).collect();
            assert_eq!(found, operands);
        }
    }

    #[test]
    fn no_condition_is_taken_for_a_value() {
        for text in ["abbrev=TMP,levle=500", "abbrev=TMP,HGT level=500", "abbrev!=A or abbrev=B"] {
            assert!(split(text).is_err(), "{text}");
        }
    }
}
