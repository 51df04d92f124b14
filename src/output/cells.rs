//! Writes a record's cells in any text format, taking runs of them from the memo where it can.

use crate::record::job::Out;
use crate::record::{Column, Need, Record, Run, Text, Value};

/// How a format writes one cell, with its separator. It gets the column's index and its value.
pub trait Syntax: Sync {
    fn cell(&self, index: usize, value: Option<Value<&str>>, out: &mut String);
}

pub struct Cells<S> {
    syntax: S,
    /// Each run, and its text when all its cells are null.
    runs: Vec<(Run, String)>,
}

impl<S: Syntax> Cells<S> {
    pub fn new(syntax: S, columns: &[&'static Column]) -> Self {
        let with_nulls = |run: Run| {
            let mut nulls = String::new();
            run.columns.iter().for_each(|&(index, _)| syntax.cell(index, None, &mut nulls));
            (run, nulls)
        };
        let runs = Run::all(columns).into_iter().map(with_nulls).collect();
        Self { syntax, runs }
    }

    pub fn write(&self, record: &Record<'_>, Out { batch, scratch, memo, .. }: &mut Out<'_, Text>) {
        for (run, nulls) in &self.runs {
            let mut write = |out: &mut String| {
                for &(index, column) in &run.columns {
                    self.syntax.cell(index, (column.get)(record, scratch), out);
                }
            };
            match run.need(record, &mut memo.key) {
                Need::Nothing if nulls.is_empty() => {}
                Need::Nothing => batch.push_str(nulls),
                Need::Key => {
                    memo.texts.with(&memo.key, write, |_, all, at| batch.push_str(&all[at]))
                }
                Need::Record => write(batch),
            }
        }
    }
}
