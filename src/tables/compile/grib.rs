//! Compiles GRIB's parameter tables, product templates and small code tables.

use crate::source::{Source, rows};

pub fn compile() {
    let mut source = Source::default();
    for (array, file) in [("GRIB1", "grib1_parameters"), ("GRIB2", "grib2_parameters")] {
        let item = |row: &Vec<String>| {
            let texts: Vec<_> = row[4..].iter().map(|text| source.text(text)).collect();
            format!("([{}],[{}])", row[..4].join(","), texts.join(","))
        };
        let items: Vec<_> = rows(file).iter().map(item).collect();
        source.array(array, "([u8; 4], [Text; 3])", &items);
    }
    source.write("parameters");

    let mut source = Source::default();
    for table in rows("codes").chunk_by(|a, b| a[0] == b[0]) {
        let item = |row: &Vec<String>| format!("({},{})", row[1], source.text(&row[2]));
        let items: Vec<_> = table.iter().map(item).collect();
        source.array(&table[0][0].to_uppercase(), "(u16, Text)", &items);
    }
    source.write("codes");

    let (mut source, mut blocks) = (Source::default(), Vec::new());
    let item = |row: &Vec<String>| {
        let start = blocks.len();
        blocks.extend(row[2].split(' ').map(|name| format!("Block::{name}")));
        format!("([{},{}],{start},{})", row[0], row[1], blocks.len())
    };
    let items: Vec<_> = rows("grib2_templates").iter().map(item).collect();
    source.array("TEMPLATES", "([u16; 2], u16, u16)", &items);
    source.array("BLOCKS", "Block", &blocks);
    source.write("templates");
}
