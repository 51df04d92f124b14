//! Compiles the level types and the rules of ecCodes' `typeOfLevel`.

use crate::source::{Source, rows};

pub fn compile() {
    let mut source = Source::default();
    let types: Vec<_> =
        rows("level-types").iter().map(|row| level_type(&mut source, row)).collect();
    source.array("TYPES", "LevelType", &types);
    let rules: Vec<_> =
        rows("level-concepts").iter().map(|row| concept(&mut source, row)).collect();
    source.array("CONCEPTS", "Concept", &rules);
    source.write("levels");
}

fn level_type(source: &mut Source, row: &[String]) -> String {
    let [family, code, table, name, unit, words] = row else { panic!("level-types: {row:?}") };
    let (takes, (before, after)) = match (words.split_once("{}"), words.split_once("{?}")) {
        (Some(parts), _) => ("Needed", parts),
        (_, Some(parts)) => ("Optional", parts),
        _ => ("Nothing", (words.as_str(), "")),
    };
    let [table, name, unit, before, after] =
        [table, name, unit, before, after].map(|text| source.text(text));
    format!(
        "LevelType{{family:Family::{family},code:{code},takes:Takes::{takes},\
         table:{table},name:{name},unit:{unit},words:[{before},{after}]}}"
    )
}

fn concept(source: &mut Source, row: &[String]) -> String {
    let [edition, centre, word, first_type, tests @ ..] = row else {
        panic!("level-concepts: {row:?}")
    };
    let optional = |cell: &String| match cell.as_str() {
        "" => "None".to_owned(),
        "missing" => "Some(MISSING)".to_owned(),
        "Pa" => "Some(1)".to_owned(),
        "hPa" => "Some(0)".to_owned(),
        number => format!("Some({number})"),
    };
    let tests: Vec<_> = tests.iter().map(optional).collect();
    format!(
        "Concept{{edition:{edition},first_type:{first_type},centre:{},word:{},tests:[{}]}}",
        optional(centre),
        source.text(word),
        tests.join(",")
    )
}
