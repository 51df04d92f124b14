//! Compiles BUFR's tables A, B and D.

use std::collections::BTreeMap;

use crate::source::{Source, rows};

pub fn compile() {
    let mut source = Source::default();
    let categories: Vec<_> = rows("bufr_categories")
        .iter()
        .map(|row| format!("({},{})", row[0], source.text(&row[1])))
        .collect();
    source.array("CATEGORIES", "(u8, Text)", &categories);

    let (mut elements, mut sequences) = (rows("bufr_elements"), rows("bufr_sequences"));
    let mut newest_versions = BTreeMap::new();
    for row in elements.iter().chain(&sequences) {
        let newest = newest_versions.entry(row[0].clone()).or_insert(0);
        *newest = number(&row[3]).max(*newest);
    }
    let tables: Vec<_> =
        newest_versions.iter().map(|(name, last)| format!("({},{last})", owner(name))).collect();
    source.array("TABLES", "(Owner, u8)", &tables);

    let key = |row: &Vec<String>| {
        let table = newest_versions.keys().position(|name| *name == row[0]).expect("it was listed");
        (table, descriptor(&row[1]), number(&row[2]), number(&row[3]))
    };
    elements.sort_by_key(key);
    sequences.sort_by_key(key);

    let element = |row: &Vec<String>| {
        let (kind, scale, reference, width) = (kind(&row[4]), &row[5], &row[6], &row[7]);
        let fields = format!("kind:Kind::{kind},scale:{scale},reference:{reference},width:{width}");
        format!("(Key{:?},Element{{{fields}}})", key(row))
    };
    source.array("ELEMENTS", "(Key, Element)", &elements.iter().map(element).collect::<Vec<_>>());

    let mut members = Vec::new();
    let sequence = |row: &Vec<String>| {
        let start = members.len();
        members.extend(row[4].split(' ').map(|member| descriptor(member).to_string()));
        format!("(Key{:?},({start},{}))", key(row), members.len())
    };
    let sequences: Vec<_> = sequences.iter().map(sequence).collect();
    source.array("SEQUENCES", "(Key, (u32, u32))", &sequences);
    source.array("MEMBERS", "u16", &members);
    source.write("bufr");
}

fn number(text: &str) -> u32 {
    text.parse().unwrap_or_else(|_| panic!("{text:?} in a BUFR table is not a number"))
}

fn descriptor(digits: &str) -> u32 {
    number(&digits[..1]) << 14 | number(&digits[1..3]) << 8 | number(&digits[3..])
}

fn kind(word: &str) -> &'static str {
    match word {
        "number" => "Number",
        "code" => "Code",
        "text" => "Text",
        _ => panic!("{word:?} is not a kind of BUFR element"),
    }
}

fn owner(name: &str) -> String {
    match name.split('/').collect::<Vec<_>>()[..] {
        [master_table, "wmo"] => format!("Owner::Wmo{{master_table:{master_table}}}"),
        [master_table, centre, subcentre, ref version @ ..] => format!(
            "Owner::Centre{{master_table:{master_table},centre:{centre},subcentre:{subcentre},\
             master_version:{:?}}}",
            version.first().map(|version| number(version))
        ),
        _ => panic!("{name:?} does not name a BUFR table"),
    }
}
