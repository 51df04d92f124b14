//! Probabilities and quantiles, which both editions state in their own ways.

use crate::Decimal;
use crate::grib::edition2::Limits;
use crate::record::Value;
use crate::record::identity::Part;

/// A single threshold is a number, so that a set of them can be an axis.
pub fn probability(limits: Limits) -> Part {
    let mut words = String::new();
    limits.write_probability(&mut words);
    let (name, threshold) = match limits.kind {
        0 => ("prob_below", limits.first),
        1 => ("prob_above", limits.second),
        3 => ("prob_above", limits.first),
        4 => ("prob_below", limits.second),
        _ => return Part::phrase("prob", words),
    };
    Part { name, value: Value::Number(threshold), words: Some(words) }
}

/// GRIB1's probabilities, which say that the lower limit (1), the upper (2) or both (3) count.
pub fn of_indicator(indicator: i64, first: Decimal, second: Decimal) -> Option<Part> {
    let kind = *[3, 4, 2].get(usize::try_from(indicator - 1).ok()?)?;
    Some(probability(Limits { kind, first, second }))
}

pub fn quantile(number: u64, total: u64) -> Part {
    let share = format!("{number}/{total}");
    Part::text("quantile", &share).worded(format!("quantile {share}"))
}
