//! Lists of levels: `500hPa,2m_ag`, `500/850hPa` and `1000/to/500/by/100hPa`.

use super::lists::{self, Item};
use super::scale::{Scale, with_shared_unit};
use crate::level::{LevelError, LevelFilter};
use crate::record::Value;

fn filter(text: &str) -> Result<LevelFilter, String> {
    text.parse().map_err(|error: LevelError| error.to_string())
}

/// The text of one `--level`. Bare numbers take the words of the level that ends them.
pub fn list(text: &str) -> Result<Vec<LevelFilter>, String> {
    // A level such as `dballe:100,50000,-,-` holds commas of its own.
    let refusal = match filter(text) {
        Ok(only) => return Ok(vec![only]),
        Err(refusal) if !text.contains([',', '/']) || text.contains(':') && is_one_code(text) => {
            return Err(refusal);
        }
        Err(refusal) => refusal,
    };
    let (mut filters, mut unit) = (Vec::new(), "");
    let items: Result<Vec<_>, _> = text.split(',').map(lists::slashed).collect();
    for item in items?.into_iter().flatten().rev() {
        let own =
            item.words().map(lists::number_and_unit).filter(|(_, unit)| !unit.is_empty()).last();
        unit = own.map_or(unit, |(number, unit)| if number.is_empty() { "" } else { unit });
        let whole = |word: &str| format!("{word}{}", if own.is_none() { unit } else { "" });
        if own.is_none() && unit.is_empty() {
            return Err(format!(
                "the numbers in `{text}` need a unit, as in 500,850hPa; for ecCodes' level, use \
                 -w level=500/850, and for a place, --area"
            ));
        }
        match item {
            Item::One(word) => filters.push(filter(&whole(word))?),
            Item::Range { from, to, by } => {
                filters.extend(range(Item::Range { from, to: &whole(to), by })?)
            }
        }
    }
    filters.reverse();
    if filters.is_empty() { Err(refusal) } else { Ok(filters) }
}

/// Whether all that follows a notation's prefix is numbers, and so meant as one level.
fn is_one_code(text: &str) -> bool {
    text.split(',').skip(1).all(|part| lists::is_number(part.trim()) || part.trim() == "-")
        && !text.contains('/')
}

/// A range whose numbers have a unit.
pub fn range(item: Item<'_>) -> Result<Vec<LevelFilter>, String> {
    let words = match item {
        Item::One(word) => return Ok(vec![filter(word)?]),
        Item::Range { from, to, by: None } => return Ok(vec![filter(&format!("{from}..{to}"))?]),
        Item::Range { from, to, by: Some(by) } => with_shared_unit([from, to, by]),
    };
    let [(from, unit), (to, second), (by, third)] =
        words.each_ref().map(|word| lists::number_and_unit(word));
    if unit.trim() != second.trim() || unit.trim() != third.trim() {
        return Err("a range of levels in steps has one unit: 1000/to/500/by/100hPa".to_owned());
    }
    let spans = Scale::Number("level").spans(Item::Range { from, to, by: Some(by) })?;
    let numbers = spans.into_iter().filter_map(|span| match span.0 {
        [Value::Number(number), _] => Some(number),
        _ => None,
    });
    numbers.map(|number| filter(&format!("{number}{unit}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_its_levels_one_by_one() {
        let cases: [(&str, &[&str]); 7] = [
            ("500hPa,850hPa", &["500hPa", "850hPa"]),
            ("500/850 mb,sfc,2,10m_ag", &["500mb", "850mb", "sfc", "2m_ag", "10m_ag"]),
            ("500/to/700/by/100hPa", &["700hPa", "600hPa", "500hPa"]),
            ("1/to/10 hybrid", &["1..10 hybrid"]),
            ("..100hPa,msl", &["..100hPa", "msl"]),
            ("grib1:100,1,244", &["500hPa"]),
            ("wxp:500mb,wxp:sl", &["500hPa", "msl"]),
        ];
        for (text, singles) in cases {
            let singles: Vec<_> = singles.iter().map(|text| filter(text).unwrap()).collect();
            assert_eq!(list(text), Ok(singles), "{text}");
        }
        for text in ["500,850", "500,sfc", "500hPa,850", ",", "grib1:100,1,2,3,4"] {
            assert!(list(text).is_err(), "{text}");
        }
    }
}
