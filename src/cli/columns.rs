//! `gribnote columns`.

use super::Outcome;
use super::listing::{self, Style};
use crate::record::keys::{self, Key};
use crate::record::{COLUMNS, Column, Value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote columns | grep level
  gribnote columns --keys")]
pub struct Args {
    /// List ecCodes' and MARS' keys instead, which serve wherever a column does
    #[arg(long)]
    keys: bool,

    /// The output's format
    #[arg(long, short, default_value = "table")]
    format: Style,
}

fn row(column: &Column, meaning: &str) -> [Option<Value<String>>; 3] {
    [column.name, &format!("{:?}", column.kind).to_lowercase(), meaning]
        .map(|text| Some(Value::Text(text.into())))
}

fn key_row(key: &Key) -> [Option<Value<String>>; 3] {
    let same = key.same_as.map(|column| format!("The column {}.", column.name));
    row(&key.column, same.as_deref().unwrap_or(key.column.help))
}

impl Args {
    pub fn run(self) -> Outcome {
        let (title, rows): (_, Vec<_>) = match self.keys {
            true => ("key", keys::all(COLUMNS).map(key_row).collect()),
            false => ("column", COLUMNS.iter().map(|column| row(column, column.help)).collect()),
        };
        listing::print([title, "type", "meaning"], rows.into_iter(), self.format, |_| true)
    }
}
