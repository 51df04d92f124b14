//! `gribnote level`.

use std::io::Write;

use super::listing::{self, Style};
use super::{Outcome, Verdict, failure};
use crate::base::text::put;
use crate::level::{self, Level, Notation, TableRow};
use crate::output::json;
use crate::record::Value;
use crate::tables::codes;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote level 500hPa '2 m above ground'
  gribnote level grib1:112,0,10 dballe:103,2000 wxp:100-50mb --format jsonl
  gribnote level grib1:210,0,40 --centre ecmwf
  gribnote level --list wxp

A level is written as people say it, or after one of the prefixes grib1: grib2: dballe:
dballe-7.19: dballe-2007: wxp: wxp-code: wgrib2: eccodes:")]
pub struct Args {
    /// Levels, in any notation
    #[arg(value_name = "TEXT", required_unless_present = "list")]
    texts: Vec<String>,

    /// Print a table of level types
    #[arg(long, value_name = "TABLE", value_parser = level::TABLE_NAMES, ignore_case = true, conflicts_with = "texts")]
    list: Option<String>,

    /// Whose local codes apply: a number, or ncep, ecmwf, dwd or jma [default: ncep]
    #[arg(long, value_parser = centre)]
    centre: Option<u16>,

    /// The output's format
    #[arg(long, short, default_value = "table")]
    format: Style,
}

fn centre(text: &str) -> Result<u16, String> {
    codes::centre_named(text).ok_or("give a centre's number, or ncep, ecmwf, dwd or jma".into())
}

impl Args {
    pub fn run(self) -> Outcome {
        if let Some(name) = &self.list {
            let rows = level::list(&name.to_lowercase()).map_err(|error| error.to_string())?;
            return list(rows, self.format);
        }
        let parse =
            |text: &String| Level::parse(text, self.centre).map_err(|error| error.to_string());
        // `gribnote level 500 hPa` is one level that the shell has cut in two.
        let levels =
            self.texts.iter().map(parse).collect::<Result<Vec<_>, _>>().or_else(|error| {
                parse(&self.texts.join(" ")).map(|level| vec![level]).map_err(|_| error)
            })?;
        let describe = if self.format == Style::Jsonl { as_json } else { as_text };
        let parting = if self.format == Style::Jsonl { "" } else { "\n" };
        let text = levels.iter().map(describe).collect::<Vec<_>>().join(parting);
        failure::finish(failure::open(None)?, |out| out.write_all(text.as_bytes()))?;
        Ok(Verdict::Sound)
    }
}

fn as_text(level: &Level) -> String {
    let mut text = format!("{level}\n");
    let facts = [
        ("meaning", level.name()),
        ("unit", level.units()),
        ("table", level.table()),
        ("CF name", level.cf_standard_name()),
    ];
    for (title, fact) in facts {
        fact.inspect(|fact| put!(&mut text, "  {title:<13}{fact}\n"));
    }
    for &notation in Notation::ALL {
        let is_rounded = matches!(notation.prefix(), "dballe" | "dballe-7.19")
            && level.dballe_exact() == Some(false);
        let written = match level.write(notation) {
            Ok(written) if is_rounded => format!("{written} (rounded)"),
            Ok(written) => written,
            Err(error) => format!("- ({})", error.reason()),
        };
        put!(&mut text, "  {:<13}{written}\n", notation.prefix());
    }
    text
}

fn as_json(level: &Level) -> String {
    let key = |notation: Notation| match notation.prefix() {
        "grib1" => "grib1_level".to_owned(),
        "dballe-2007" => "dballe_legacy".to_owned(),
        prefix => prefix.replace(['-', '.'], "_"),
    };
    let written = Notation::ALL.iter().map(|&notation| match level.write(notation) {
        Ok(text) => (key(notation), text),
        Err(error) => (key(notation) + "_why_not", error.reason().to_owned()),
    });
    let (words, written) = (level.to_string(), written.collect::<Vec<_>>());
    let [first, second] = [level.first(), level.second()];
    let facts = [
        ("level", Some(Value::Text(words.as_str()))),
        ("level_name", level.name().map(Value::Text)),
        ("surface1", first.map(|surface| Value::Integer(surface.code().into()))),
        ("value1", first.and_then(|surface| surface.value()).map(Value::Number)),
        ("surface2", second.map(|surface| Value::Integer(surface.code().into()))),
        ("value2", second.and_then(|surface| surface.value()).map(Value::Number)),
        ("level_units", level.units().map(Value::Text)),
        ("level_table", level.table().map(Value::Text)),
        ("type_of_level", level.type_of_level().map(Value::Text)),
        ("cf_standard_name", level.cf_standard_name().map(Value::Text)),
        ("dballe_exact", level.dballe_exact().map(Value::Flag)),
    ];
    json::line(
        facts.into_iter().chain(
            written.iter().map(|(key, text)| (key.as_str(), Some(Value::Text(text.as_str())))),
        ),
    )
}

fn list(rows: Vec<TableRow>, style: Style) -> Outcome {
    let has_keywords = rows.iter().any(|row| row.keyword.is_some());
    let cells = |TableRow { code, keyword, meaning, unit }| {
        let unit = unit.map(|unit| Value::Text(unit.into()));
        [
            Some(Value::Integer(code.into())),
            keyword.map(Value::Text),
            unit,
            Some(Value::Text(meaning)),
        ]
    };
    let titles = ["code", "keyword", "unit", "meaning"];
    listing::print(titles, rows.into_iter().map(cells), style, |title| {
        has_keywords || title != "keyword"
    })
}
