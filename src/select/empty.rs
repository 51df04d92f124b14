//! Words for an empty result: which condition emptied it, and what values there were.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::condition::Condition;
use super::test::Test;
use super::witness::{Failed, Witness};
use crate::base::runs;
use crate::base::text::{self, put};
use crate::record::{Kind, Record, Value};

/// How many values or runs are named.
const MOST_NAMED: usize = 24;

/// Notes the value with which a record failed a condition.
#[cold]
pub fn note(
    witness: &Witness,
    stage: usize,
    condition: &Condition,
    record: &Record<'_>,
    scratch: &mut String,
) {
    let is_new = |hash| witness.is_new(stage, hash);
    let probe = &condition.probes[0];
    // Levels and areas are slow to put in words, so that waits until they prove new.
    match (&probe.test, record.bufr()) {
        (Test::Area(_), Some(_)) if is_new(0) => {
            witness.note(stage, Some(Value::Text("elsewhere")))
        }
        (Test::Area(_), None) if is_new(FxBuildHasher.hash_one(record.grid_id())) => {
            let words = record.geometry().map(|geometry| geometry.words());
            witness.note(stage, words.as_deref().map(Value::Text));
        }
        (Test::Area(_), _) => {}
        (Test::Levels(_), _) if !is_new(FxBuildHasher.hash_one(record.level())) => {}
        (Test::Levels(_), _) => witness.note(stage, (probe.column.get)(record, scratch)),
        _ => {
            let value = (probe.column.get)(record, scratch);
            if is_new(FxBuildHasher.hash_one(value)) {
                witness.note(stage, value);
            }
        }
    }
}

pub fn explain(conditions: &[Condition], failed: &Failed) -> String {
    let (earlier, condition) = (&conditions[..failed.stage], &conditions[failed.stage]);
    let mut out = String::from("nothing matched: ");
    let texts: Vec<_> = earlier.iter().map(|each| format!("`{}`", each.text)).collect();
    match earlier {
        [] => put!(&mut out, "no record meets `{}`", condition.text),
        _ => put!(
            &mut out,
            "of the records that meet {}, none meets `{}`",
            texts.join(" and "),
            condition.text
        ),
    }
    let name = match (&condition.probes[0].test, condition.column.name) {
        (Test::Area(_), _) => "place",
        (_, "param") => condition.probes[0].column.name,
        (Test::Interval(_), _) => "stepRange",
        (_, name) => name,
    };
    match values(condition, failed) {
        Some(values) => put!(&mut out, ". Their {name} is {values}"),
        None => put!(&mut out, ". They have no {name}"),
    }
    advice(condition, earlier, failed).inspect(|advice| put!(&mut out, ". {advice}"));
    out
}

fn values(condition: &Condition, failed: &Failed) -> Option<String> {
    let integer = |value: &Value<String>| match value {
        Value::Integer(integer) => Some(*integer),
        Value::Number(number) => number.to_integer(),
        _ => None,
    };
    let integers: Option<Vec<_>> = failed.values.iter().map(integer).collect();
    let (mut words, unit): (Vec<_>, _) = match integers {
        Some(all)
            if all.iter().all(|number| number.unsigned_abs() < 1 << 60) && !failed.has_more =>
        {
            let (all, unit) = match condition.probes[0].column.kind {
                Kind::Seconds => runs::in_time_unit(all.iter().copied()),
                _ => (all, ""),
            };
            (runs::runs(&all, 4).iter().map(ToString::to_string).collect(), unit)
        }
        _ => (failed.values.iter().map(written).collect(), ""),
    };
    let (first, last) = (failed.values.first()?, failed.values.last()?);
    let is_text = matches!(first, Value::Text(_));
    if is_text {
        words.sort_by_cached_key(|word| in_natural_order(word));
    }
    let mut text = match words.len().checked_sub(MOST_NAMED + 1) {
        None => words.join(", "),
        Some(_) if is_text => {
            let least = if failed.has_more { "over " } else { "" };
            let rest = text::thousands((words.len() - MOST_NAMED) as u64);
            format!("{}, or one of {least}{rest} more", words[..MOST_NAMED].join(", "))
        }
        Some(_) if unit.is_empty() => format!("from {} to {}", written(first), written(last)),
        Some(_) => format!("{}, …, {}", words[..MOST_NAMED].join(", "), words[words.len() - 1]),
    };
    if !unit.is_empty() {
        put!(&mut text, " {unit}");
    }
    Some(text + if failed.has_null { ", or null" } else { "" })
}

fn written(value: &Value<String>) -> String {
    let mut text = String::new();
    value.convert().write(&mut text);
    text::shortened(&text, 120)
}

/// `50 hPa` before `100 hPa`, and both beside the other pressures.
fn in_natural_order(word: &str) -> (String, Option<crate::Decimal>) {
    let (number, rest) = super::lists::number_and_unit(word);
    (rest.to_lowercase(), crate::Decimal::parse(number))
}

/// The likeliest cause, where there is one.
fn advice(condition: &Condition, earlier: &[Condition], failed: &Failed) -> Option<String> {
    let Condition { operand, column, .. } = condition;
    let (probe, name) = (&condition.probes[0], column.name);
    let is_listed = |each: &Condition| {
        !each.is_negated
            && matches!(each.probes[0].test, Test::Words(_) | Test::Within(_) | Test::Levels(_))
    };
    is_listed(condition).then_some(())?;
    if let Some(same) = earlier.iter().find(|each| each.column.name == name && is_listed(each))
        && column.kind != Kind::List
    {
        return Some(format!("For either, write {name}={}/{operand}", same.operand));
    }
    let is_word = matches!(probe.test, Test::Words(_)) || column.name == "path";
    if is_word && operand.contains(['*', '?', '|', '^']) {
        return Some(format!("For a pattern, use a regular expression: {name}~…"));
    }
    let lower = operand.to_lowercase();
    let near = failed.values.iter().filter_map(|value| match value {
        Value::Text(text) if is_word && lower.len() > 3 => Some(text),
        _ => None,
    });
    let slip = near.filter(|text| {
        let text = text.to_lowercase();
        strsim::damerau_levenshtein(&text, &lower) == 1 || text.contains(&lower)
    });
    if let Some(meant) = slip.min_by_key(|text| text.len()) {
        return Some(format!("Did you mean `{meant}`?"));
    }
    let has_capitals = lower != *operand;
    Some(match probe.column.name {
        "abbrev" if !has_capitals => {
            format!(
                "abbrev has NCEP's words, such as TMP; for ecCodes', write short_name={operand}"
            )
        }
        "abbrev" => "ecCodes' words, such as 2t, are in short_name".to_owned(),
        "short_name" if has_capitals => {
            format!("For NCEP's words, such as TMP, write abbrev={operand}")
        }
        "name" | "units" => "These are not ecCodes' words; shortName and paramId are".to_owned(),
        "number" => "That is the parameter's number; the ensemble's is member".to_owned(),
        "value1" | "value2" => "It is in SI units; --level takes others".to_owned(),
        "mars_type" if failed.values.is_empty() => "Other centres' fields have dataType".to_owned(),
        _ => return None,
    })
}
