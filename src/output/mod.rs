//! Writes records. Workers format them; the consumer only puts the pieces in order.

pub mod destination;
pub mod idx;
pub mod json;
mod mars_index;
pub mod parquet;
mod separated;
pub mod table;

use std::io;
use std::path::Path;

use crate::record::job::{Job, Out};
use crate::record::{Column, Record};
use crate::source::Window;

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
    Table(Vec<&'static Column>),
    Json(json::Objects),
    Separated(char, Vec<&'static Column>),
    Idx,
    Index,
}

impl Lines {
    /// What stands before the first record.
    pub fn header(&self) -> String {
        match self {
            Self::Separated(separator, columns) => {
                let names: Vec<_> = columns.iter().map(|column| column.name).collect();
                names.join(&separator.to_string()) + "\n"
            }
            _ => String::new(),
        }
    }
}

impl Job for Lines {
    type Batch = String;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, String>,
    ) -> io::Result<()> {
        let Out { batch: line, scratch, .. } = out;
        match self {
            Self::Overview => table::write_overview(record, scratch, line),
            Self::Table(columns) => {
                table::write_row(columns.iter().copied(), record, scratch, line)
            }
            Self::Json(objects) => objects.write(record, scratch, line),
            Self::Separated(separator, columns) => {
                separated::write(*separator, columns, record, scratch, line)
            }
            Self::Idx => idx::write(record, line),
            Self::Index => mars_index::write(record, line),
        }
        line.push('\n');
        Ok(())
    }
}
