//! Compiles GRIB's parameter tables, product templates and small code tables.

use crate::source::{Source, camel, rows};

pub fn compile() {
    let mut source = Source::default();
    for (array, file) in [("GRIB1", "grib1_parameters"), ("GRIB2", "grib2_parameters")] {
        let item = |row: &Vec<String>| {
            let texts: Vec<_> = row[4..].iter().map(|text| source.text(text)).collect();
            format!("([{}],[{}])", row[..4].join(","), texts.join(","))
        };
        let rows = rows(file);
        let items: Vec<_> = rows.iter().map(item).collect();
        source.array(array, "Row", &items);
        let octet = |cell: &String| cell.parse::<u64>().expect("a code is a number");
        let key = |row: &Vec<String>| row[..4].iter().fold(0, |key, cell| key << 8 | octet(cell));
        source.index(&format!("{array}_INDEX"), &rows.iter().map(key).collect::<Vec<_>>());
    }
    let item = |row: &Vec<String>| format!("([{}],{:?})", row[..4].join(","), row[4]);
    let items: Vec<_> = rows("grib2_former_abbreviations").iter().map(item).collect();
    source.array("FORMER", "([u8; 4], &str)", &items);
    source.write("parameters");

    let mut source = Source::default();
    let (codes, mut names, mut arrays) = (rows("codes"), Vec::new(), Vec::new());
    for table in codes.chunk_by(|a, b| a[0] == b[0]) {
        let item = |row: &Vec<String>| format!("({},{})", row[1], source.text(&row[2]));
        let items: Vec<_> = table.iter().map(item).collect();
        source.array(&table[0][0].to_uppercase(), "(u16, Text)", &items);
        names.push(camel(&table[0][0]));
        arrays.push(format!("&{}", table[0][0].to_uppercase()));
    }
    source.enumeration("Codes", names);
    source.array("TABLES", "&[(u16, Text)]", &arrays);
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
