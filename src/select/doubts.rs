//! Remarks on words that mean one thing here and another to those who come from ecCodes.
//!
//! The released meaning stays. A remark is made only if the text or the data make the other one
//! likely, so that a script that means what it says stays quiet.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::clauses::Clause;
use super::condition::Condition;
use super::lists::{self, Item};
use super::operand::column;
use super::stations;
use super::test::{self, Test};
use crate::Decimal;
use crate::record::keys::{self, Typed};
use crate::record::{COLUMNS, Column, Kind, Record};

type Sign = Box<dyn Fn(&Record<'_>, &mut String) -> bool + Send + Sync>;

pub struct Doubt {
    remark: String,
    /// Whether a record gives cause for the remark.
    sign: Sign,
    is_raised: AtomicBool,
    is_said: AtomicBool,
}

impl Doubt {
    fn on(
        remark: String,
        sign: impl Fn(&Record<'_>, &mut String) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { remark, sign: Box::new(sign), is_raised: false.into(), is_said: false.into() }
    }

    fn certain(remark: String) -> Self {
        Self { is_raised: true.into(), ..Self::on(remark, |_, _| true) }
    }

    pub fn watch(&self, record: &Record<'_>, scratch: &mut String) {
        if !self.is_raised.load(Relaxed) && (self.sign)(record, scratch) {
            self.is_raised.store(true, Relaxed);
        }
    }

    /// The remark, once.
    pub fn take(&self) -> Option<String> {
        (self.is_raised.load(Relaxed) && !self.is_said.swap(true, Relaxed))
            .then(|| self.remark.clone())
    }
}

/// Whoever names these beside `number` means the parameter's.
fn names_parameter_codes<'a>(mut columns: impl Iterator<Item = &'a Column>) -> bool {
    columns.any(|column| matches!(column.name, "discipline" | "category" | "table_version"))
}

/// The operand with a text added to each bare number but 0.
fn with_each_number(operand: &str, added: &str) -> String {
    let operand = operand.trim().replace("..", "\0");
    let pieces = operand.split_inclusive([',', '/', '\0']).map(|piece| {
        let word = piece.trim_end_matches([',', '/', '\0']);
        let is_bare = Decimal::parse(word.trim()).is_some_and(|number| number != Decimal::ZERO);
        format!("{word}{}{}", if is_bare { added } else { "" }, &piece[word.len()..])
    });
    pieces.collect::<String>().replace('\0', "..")
}

/// The words of an operand that are numbers with no unit, neither their own nor their range's.
fn bare_numbers(operand: &str) -> Vec<&str> {
    let items = operand.split(',').flat_map(lists::slashed).flatten();
    let shares_unit = |item: &Item<'_>| {
        matches!(item, Item::Range { by: Some(_), .. }) && !item.words().all(lists::is_number)
    };
    items
        .filter(|item| !shares_unit(item))
        .flat_map(Item::words)
        .filter(|word| lists::is_number(word))
        .collect()
}

/// What there may be to say about one of these clauses.
pub fn of_clause(clause: &Clause<'_>, all: &[Clause<'_>]) -> Option<Doubt> {
    let Clause { text, operator, .. } = *clause;
    let (name, operand) = (clause.column.name, clause.operand.trim());
    let typed = keys::of(clause.column, COLUMNS).map(|key| key.typed);
    let rewritten = |name, operand: &str| {
        Condition::new(&Clause { column: column(name), operand, ..*clause }).ok()
    };
    let is_of_eccodes =
        |each: &Clause<'_>| each.column.name == name || keys::of(each.column, COLUMNS).is_some();
    let bare = bare_numbers(operand);
    let short_hour = || {
        bare.iter().find(|word| word.len() <= 2 && matches!(word.parse::<u8>(), Ok(1..24))).copied()
    };
    Some(match (name, typed) {
        ("number", _) if !names_parameter_codes(all.iter().map(|each| each.column)) => {
            let remark = format!(
                "in `{text}`, number is the parameter's number; for the ensemble member, write \
                 member{operator}{operand}"
            );
            match all.iter().any(|each| keys::of(each.column, COLUMNS).is_some()) {
                true => Doubt::certain(remark),
                false => Doubt::on(remark, |record, _| record.member().is_some()),
            }
        }
        ("stationNumber", _)
            if stations::are_both_named(all) && stations::joined(all).is_none() =>
        {
            let remark = "blockNumber and stationNumber may each be met by another report of a \
                          message; with --bufr reports, both must hold for one";
            Doubt::on(remark.into(), |record, _| record.bufr().is_some_and(|it| it.count() > 1))
        }
        _ if clause.is_pattern() => return None,
        _ if clause.column.kind == Kind::Seconds => {
            // Whole quarters of an hour are what a script that means seconds writes.
            let is_likely_hours =
                |word: &&str| word.parse::<i64>().ok().is_none_or(|n| n % 900 != 0);
            bare.iter().any(is_likely_hours).then_some(())?;
            let hours = with_each_number(operand, "h");
            Doubt::certain(format!(
                "in `{text}`, a bare number is seconds; for hours, write {name}{operator}{hours}"
            ))
        }
        (_, Some(Typed::Clock)) => {
            let hour = short_hour()?;
            Doubt::certain(format!(
                "in `{text}`, {hour} is 00:{hour:0>2}, as in ecCodes; for the hour, write \
                 {hour}00 or {hour:0>2}Z"
            ))
        }
        (_, Some(Typed::MarsClock)) => {
            let hour = short_hour()?;
            let in_minutes = rewritten("dataTime", hour).filter(|_| operator == "=")?;
            let remark = format!(
                "in `{text}`, {hour} is an hour, as in MARS; for the fields of 00:{hour:0>2}, \
                 write 00{hour:0>2}"
            );
            Doubt::on(remark, move |record, scratch| in_minutes.holds(record, scratch))
        }
        (_, Some(Typed::Step | Typed::Hours(_))) if operator == "=" && !bare.is_empty() => {
            let minutes = with_each_number(operand, "m");
            let in_minutes = rewritten(name, &minutes)?;
            let remark = format!(
                "in `{text}`, a bare number is hours; for the fields with steps in minutes, write \
                 {name}={minutes}"
            );
            let is_listed = !operand.contains("to") && !operand.contains("..");
            is_listed.then_some(())?;
            Doubt::on(remark, move |record, scratch| {
                record.steps().end.is_some_and(|end| end % 3600 != 0)
                    && in_minutes.holds(record, scratch)
            })
        }
        ("count", _) => shared_messages(text),
        ("name", _) if clause.is_equality() && all.iter().all(is_of_eccodes) => {
            several_parameters(rewritten(name, operand)?)
        }
        _ => return None,
    })
}

/// Raised if a name covers what ecCodes takes for different parameters, as `t` and `2t` are.
fn several_parameters(condition: Condition) -> Doubt {
    let remark = format!(
        "`{}` goes by the WMO's or the centre's table, where one name covers several of ecCodes' \
         parameters; shortName tells them apart",
        condition.text
    );
    let first_of_name = Mutex::new(Vec::new());
    Doubt::on(remark, move |record, scratch| {
        let is_named = condition.holds(record, scratch) != condition.is_negated;
        let known = is_named.then(|| record.parameter().name.zip(record.concept()?.id()));
        let Some((name, id)) = known.flatten() else { return false };
        let mut seen = first_of_name.lock().unwrap_or_else(PoisonError::into_inner);
        let first = seen.iter().find(|(other, _)| *other == name).map(|&(_, id)| id);
        seen.extend(first.is_none().then_some((name, id)));
        first.is_some_and(|first| first != id)
    })
}

fn shared_messages(text: &str) -> Doubt {
    let remark = format!(
        "`{text}` counts messages, and some here hold several fields, which ecCodes counts one by \
         one; `field` tells them apart"
    );
    Doubt::on(remark, |record, _| record.grib2().is_some() && record.place.fields > 1)
}

/// What there may be to say about the columns that a command writes.
pub fn of_columns(columns: &[&'static Column]) -> Vec<Doubt> {
    let doubt = |column: &&Column| match column.name {
        "number" if !names_parameter_codes(columns.iter().copied()) => {
            let remark = "the column `number` is the parameter's number; the ensemble member is \
                          `member`";
            Some(Doubt::on(remark.into(), |record, _| record.member().is_some()))
        }
        "count" => Some(shared_messages("count")),
        _ => None,
    };
    let shows_member = columns.iter().any(|column| column.name == "member");
    columns
        .iter()
        .filter(|column| !shows_member || column.name != "number")
        .filter_map(doubt)
        .collect()
}

/// Says so if `--area` keeps a record that the other conditions select, and whose place is unknown.
pub fn of_area(conditions: &[Condition]) -> Option<Doubt> {
    let area = conditions.iter().find_map(|condition| match condition.probes[0].test {
        Test::Area(area) => Some(area),
        _ => None,
    })?;
    let others: Vec<_> = conditions.iter().filter(|each| !each.needs_values()).cloned().collect();
    let remark = "--area kept records whose place is unknown, such as those of an unstructured \
                  grid or of BUFR that cannot be decoded; -w lat_min!=null leaves them out";
    Some(Doubt::on(remark.into(), move |record, scratch| {
        test::lies_in(record, &area).is_none()
            && others.iter().all(|condition| condition.holds(record, scratch))
    }))
}
