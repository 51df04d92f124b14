//! `gribnote columns`.

use super::{Outcome, Verdict, failure};
use crate::output::table::{self, Heading};
use crate::record::COLUMNS;
use crate::text::put;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote columns | grep level")]
pub struct Args {}

impl Args {
    pub fn run(self) -> Outcome {
        let mut rows = String::new();
        for column in COLUMNS {
            let kind = format!("{:?}", column.kind).to_lowercase();
            put!(&mut rows, "\t{}\t{kind}\t{}\n", column.name, column.help);
        }
        let headings = ["column", "type", "meaning"].map(|title| Heading(title, false)).into();
        failure::finish(failure::open(None)?, |out| {
            table::print(headings, &rows, out.has_colour(), out)
        })?;
        Ok(Verdict::Sound)
    }
}
