//! `gribnote columns`.

use super::Outcome;
use super::listing::{self, Style};
use crate::record::{COLUMNS, Column, Value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote columns | grep level")]
pub struct Args {
    /// The output's format
    #[arg(long, short, default_value = "table")]
    format: Style,
}

impl Args {
    pub fn run(self) -> Outcome {
        let row = |column: &Column| {
            [column.name, &format!("{:?}", column.kind).to_lowercase(), column.help]
                .map(|text| Some(Value::Text(text.into())))
        };
        listing::print(["column", "type", "meaning"], COLUMNS.iter().map(row), self.format, |_| {
            true
        })
    }
}
