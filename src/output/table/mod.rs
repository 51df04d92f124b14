//! Aligned tables. Workers write cells between tabs; the consumer pads them as they stream by.

mod aligner;
mod fit;
mod overview;
mod screen;

use std::io::{self, Write};

pub use aligner::Aligner;
pub use fit::Heading;
pub use overview::{write_overview, write_statistic, write_steps};
pub use screen::Screen;

use super::cells::Syntax;
use crate::record::Value;

/// Cells, each after a tab. A row starts with the title of its group, which is empty here.
pub struct Tabbed;

impl Syntax for Tabbed {
    fn cell(&self, _: usize, value: Option<Value<&str>>, out: &mut String) {
        out.push('\t');
        overview::write_cell(value, out);
    }
}

pub fn write_row<'a>(cells: impl Iterator<Item = Option<Value<&'a str>>>, out: &mut String) {
    cells.for_each(|cell| Tabbed.cell(0, cell, out));
    out.push('\n');
}

/// Prints rows that are all at hand.
pub fn print(
    headings: Vec<Heading>,
    rows: &str,
    screen: Screen,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut aligner = Aligner::new(headings, screen);
    aligner.push(rows, out)?;
    aligner.finish(out)
}
