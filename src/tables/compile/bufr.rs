//! Compiles BUFR's tables A, B and D.

use crate::source::{Source, rows};

pub fn compile() {
    let mut source = Source::default();
    let categories: Vec<_> = rows("bufr_categories")
        .iter()
        .map(|row| format!("({},{})", row[0], source.text(&row[1])))
        .collect();
    source.array("CATEGORIES", "(u8, Text)", &categories);
    source.write("bufr");
}
