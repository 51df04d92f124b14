//! Compiles ecCodes' concepts into rows sorted by code, whose conditions share one array.

use crate::source::{Source, rows};

const FILES: [&str; 5] =
    ["grib1_concepts", "grib2_concepts", "grib1_step_types", "mars_levtypes", "ecmwf_eras"];

pub fn compile() {
    let mut source = Source::default();
    let (mut conditions, mut sets) = (Vec::new(), vec!["wmo".to_owned()]);
    for file in FILES {
        let item = |row: &Vec<String>| {
            let first = conditions.len();
            for text in row[5].split_whitespace() {
                // ecCodes counts each number of a pair as a condition.
                conditions.extend(vec![condition(text); text.split(',').count()]);
            }
            if !sets.contains(&row[3]) {
                sets.push(row[3].clone());
            }
            let set = sets.iter().position(|set| *set == row[3]).unwrap_or(0);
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
        let items: Vec<_> = rows(file).iter().map(item).collect();
        source.array(&file.to_uppercase(), "Concept", &items);
    }
    let sets: Vec<_> = sets.iter().map(|set| source.text(set)).collect();
    source.array("SETS", "Text", &sets);
    source.array("CONDITIONS", "(Key, i32)", &conditions);
    source.write("concepts");
}

/// `level=2` as `(Key::Level,2)`. A key that `Key` lacks stops the build, and so is not ignored.
fn condition(text: &str) -> String {
    let (key, value) = text.split_once('=').expect("a condition is key=value");
    if let Some((outer, inner)) = value.trim_matches(['[', ']']).split_once(',') {
        return format!("(Key::StatisticPair,i32::from_be_bytes([0,0,{outer},{inner}]))");
    }
    let camel = |word: &str| word[..1].to_uppercase() + &word[1..];
    match (key.split('_').map(camel).collect::<String>(), value) {
        (_, "accum") => "(Key::IsAccumulation,1)".into(),
        (key, "missing") => format!("(Key::{key},MISSING)"),
        (key, _) => format!("(Key::{key},{value})"),
    }
}
