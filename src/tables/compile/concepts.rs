//! Compiles ecCodes' concepts into rows grouped by code and set, the best fit first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::index;
use crate::source::{Source, camel, rows};

const FILES: [&str; 9] = [
    "grib1_concepts",
    "grib2_concepts",
    "grib1_step_types",
    "mars_levtypes",
    "mars_timespans",
    "mars_models",
    "mars_processings",
    "mars_chemicals",
    "ecmwf_eras",
];

fn code_of(row: &[String]) -> [i16; 3] {
    [0, 1, 2].map(|at| row[at].parse().expect("a code is a number"))
}

/// ecCodes counts each number of a pair as a condition.
fn conditions_of(row: &[String]) -> Vec<String> {
    let repeated = |text: &str| vec![condition(text); text.split(',').count()];
    row[5].split_whitespace().flat_map(repeated).collect()
}

pub fn compile() {
    let mut source = Source::default();
    let (mut conditions, mut sets, mut tables) = (Vec::new(), vec!["wmo".to_owned()], Vec::new());
    for file in FILES {
        let mut rows = rows(file);
        for row in &rows {
            if !sets.contains(&row[3]) {
                sets.push(row[3].clone());
            }
        }
        let set_of = |row: &[String]| sets.iter().position(|set| *set == row[3]).unwrap_or(0);
        let key_of = |row: &Vec<String>| index::concept_key(code_of(row), set_of(row) as u8);
        // Of two rows with as many conditions, the later one wins.
        rows.reverse();
        rows.sort_by_cached_key(|row| (key_of(row), Reverse(conditions_of(row).len())));
        let mut shapes = vec![0_u8; sets.len()];
        let item = |row: &Vec<String>| {
            let (first, set) = (conditions.len(), set_of(row));
            conditions.extend(conditions_of(row));
            shapes[set] |= 1 << index::shape(code_of(row));
            let eras: u8 =
                row[4].chars().filter_map(|era| "012L".find(era)).map(|at| 1 << at).sum();
            let texts: Vec<_> = row[7..].iter().map(|text| source.text(text)).collect();
            format!(
                "Concept{{code:[{}],set:{set},eras:{eras},first:{first},count:{},id:{},texts:[{}]}}",
                row[..3].join(","),
                conditions.len() - first,
                row[6].parse().unwrap_or(0_u32),
                texts.join(",")
            )
        };
        let (name, items) = (file.to_uppercase(), rows.iter().map(item).collect::<Vec<_>>());
        source.array(&name, "Concept", &items);
        source.index(&format!("{name}_INDEX"), &rows.iter().map(key_of).collect::<Vec<_>>());
        tables.push(format!("Rows{{rows:&{name},index:&{name}_INDEX,shapes:&{shapes:?}}}"));
    }
    source.array("TABLES", "Rows", &tables);
    let centre = |row: Vec<String>| {
        let set = sets.iter().position(|set| row[0] == "centre_letters" && *set == row[2])?;
        Some(format!("({},{set})", row[1]))
    };
    let centres: Vec<_> = rows("codes").into_iter().filter_map(centre).collect();
    source.array("CENTRE_SETS", "(u16, u8)", &centres);
    let sets: Vec<_> = sets.iter().map(|set| source.text(set)).collect();
    source.array("SETS", "Text", &sets);
    source.array("CONDITIONS", "(Key, i32)", &conditions);
    source.array("WITH_LEVEL", "u32", &identifiers_with_level());
    source.write("concepts");
}

/// The parameters that name their level, in all of their encodings by the WMO's codes.
fn identifiers_with_level() -> Vec<String> {
    let mut has_level = BTreeMap::new();
    for row in rows("grib2_concepts") {
        if let Ok(id) = row[6].parse::<u32>()
            && code_of(&row).iter().all(|&part| part < 192)
            && matches!(row[3].as_str(), "wmo" | "ecmf")
        {
            let kind =
                row[5].split(' ').find_map(|text| text.strip_prefix("typeOfFirstFixedSurface="));
            let needs_no_value = |kind: &str| matches!(kind.parse(), Ok(..20 | 101_u8));
            *has_level.entry(id).or_insert(true) &= kind.is_some_and(needs_no_value)
                || row[5].contains("scaledValueOfFirstFixedSurface");
        }
    }
    has_level.iter().filter(|entry| *entry.1).map(|entry| entry.0.to_string()).collect()
}

/// `level=2` as `(Key::Level,2)`. A key that `Key` lacks stops the build, and so is not ignored.
fn condition(text: &str) -> String {
    let (key, value) = text.split_once('=').expect("a condition is key=value");
    if let Some((outer, inner)) = value.trim_matches(['[', ']']).split_once(',') {
        return format!("(Key::StatisticPair,i32::from_be_bytes([0,0,{outer},{inner}]))");
    }
    match (camel(key), value) {
        (_, "accum") => "(Key::IsAccumulation,1)".into(),
        (key, "missing") => format!("(Key::{key},MISSING)"),
        (key, _) => format!("(Key::{key},{value})"),
    }
}
