//! Writes records. Workers format them; the consumer only puts the pieces in order.

mod cells;
pub mod columnar;
pub mod destination;
pub mod idx;
pub mod json;
pub mod mars_index;
pub mod parquet;
mod separated;
pub mod table;

use std::io;
use std::path::Path;

use crate::record::job::{Job, Out};
use crate::record::{Column, Record, Text};
use crate::source::Window;
use cells::Cells;
use separated::Separated;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns for people
    Table,
    /// One JSON object a line; nulls are left out
    Jsonl,
    /// Comma-separated, with a header
    Csv,
    /// Tab-separated, with a header
    Tsv,
    /// Typed columns for DuckDB, pandas and Spark
    Parquet,
    /// The lines of `wgrib2 -s` and `wgrib -s`
    Idx,
    /// The JSON lines of ECMWF's open data
    Index,
}

impl Format {
    /// The format that a file's ending names.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "json" | "ndjson" => Some(Self::Jsonl),
            ending => clap::ValueEnum::from_str(ending, false).ok(),
        }
    }
}

/// The job of every format that writes a line a record.
pub enum Lines {
    /// The table that is shown when no columns are named.
    Overview,
    Table(Cells<table::Tabbed>),
    Json(Cells<json::Members>),
    Separated(Cells<Separated>),
    Idx,
    Index,
}

impl Lines {
    /// The job for a format, unless that is Parquet, and what stands before its first record.
    pub fn new(format: Format, columns: &[&'static Column]) -> Option<(Self, String)> {
        let separated = |separator: char| {
            let names: Vec<_> = columns.iter().map(|column| column.name).collect();
            let header = names.join(&separator.to_string()) + "\n";
            Some((Self::Separated(Cells::new(Separated(separator), columns)), header))
        };
        let lines = match format {
            Format::Table if columns.is_empty() => Self::Overview,
            Format::Table => Self::Table(Cells::new(table::Tabbed, columns)),
            Format::Jsonl => Self::Json(Cells::new(json::Members::new(columns), columns)),
            Format::Csv => return separated(','),
            Format::Tsv => return separated('\t'),
            Format::Idx => Self::Idx,
            Format::Index => Self::Index,
            Format::Parquet => return None,
        };
        Some((lines, String::new()))
    }
}

impl Job for Lines {
    type Batch = Text;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Text>,
    ) -> io::Result<()> {
        let start = out.batch.len();
        match self {
            Self::Overview => table::write_overview(record, out),
            Self::Table(cells) => cells.write(record, out),
            Self::Json(cells) => {
                out.batch.push('{');
                cells.write(record, out);
                let end = (out.batch.len() - 1).max(start + 1);
                out.batch.truncate(end);
                out.batch.push('}');
            }
            Self::Separated(cells) => {
                cells.write(record, out);
                // A CSV line with nothing on it would be read as no row.
                if out.batch.pop() == Some(',') && out.batch.len() == start {
                    out.batch.push_str("\"\"");
                }
            }
            Self::Idx => idx::write(record, &mut out.memo, &mut out.batch),
            Self::Index => mars_index::write(record, &mut out.batch),
        }
        out.batch.push('\n');
        Ok(())
    }
}
