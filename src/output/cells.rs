//! Writes a record's cells in any text format, taking runs of them from the memo where it can.

use crate::record::job::Out;
use crate::record::{Column, Record, Text, Topic, Value};

/// How a format writes one cell, with its separator. It gets the column's index and its value.
pub trait Syntax: Sync {
    fn cell(&self, index: usize, value: Option<Value<&str>>, out: &mut String);
}

pub struct Cells<S> {
    syntax: S,
    runs: Vec<Run>,
}

/// Neighbouring columns of one topic.
struct Run {
    topic: Topic,
    columns: Vec<(usize, &'static Column)>,
    /// The text when all are null.
    absent: String,
}

impl<S: Syntax> Cells<S> {
    pub fn new(syntax: S, columns: &[&'static Column]) -> Self {
        let numbered: Vec<_> = columns.iter().copied().enumerate().collect();
        let run = |columns: &[(usize, &'static Column)]| {
            let mut absent = String::new();
            columns.iter().for_each(|&(index, _)| syntax.cell(index, None, &mut absent));
            Run { topic: Topic::of(columns[0].1), columns: columns.into(), absent }
        };
        let runs = numbered.chunk_by(|a, b| Topic::of(a.1) == Topic::of(b.1)).map(run).collect();
        Self { syntax, runs }
    }

    pub fn write(&self, record: &Record<'_>, Out { batch, scratch, memo, .. }: &mut Out<'_, Text>) {
        for (number, run) in self.runs.iter().enumerate() {
            let mut write = |out: &mut String| {
                for &(index, column) in &run.columns {
                    self.syntax.cell(index, (column.get)(record, scratch), out);
                }
            };
            match (run.topic, record.bufr().map(|report| report.level.is_some())) {
                (Topic::BufrKind | Topic::Bufr, None)
                | (Topic::Grid, Some(_))
                | (Topic::Level, Some(false)) => {
                    batch.push_str(&run.absent);
                }
                (Topic::Place, _) => write(batch),
                (topic, _) => memo.write(number as u8, topic, record, batch, write),
            }
        }
    }
}
