//! Writes a record's cells in any text format, taking runs of them from the memo where it can.

use crate::record::job::Out;
use crate::record::{Column, Group, Need, Record, Run, Text, Value};

/// How a format writes one cell, with its separator. It gets the column's index and its value.
pub trait Syntax: Sync {
    fn cell(&self, index: usize, value: Option<Value<&str>>, out: &mut String);
}

pub struct Cells<S> {
    syntax: S,
    /// Each run, and its text when all its cells are null.
    runs: Vec<(Run, String)>,
    /// How many of the first runs are the same in all reports of a BUFR message.
    of_message: usize,
}

impl<S: Syntax> Cells<S> {
    pub fn new(syntax: S, columns: &[&'static Column]) -> Self {
        let with_nulls = |run: Run| {
            let mut nulls = String::new();
            run.columns.iter().for_each(|&(index, _)| syntax.cell(index, None, &mut nulls));
            (run, nulls)
        };
        let runs: Vec<_> = Run::all(columns).into_iter().map(with_nulls).collect();
        let is_of_message = |&(_, column): &(usize, &Column)| {
            use Group::{BufrHeader, Grid, Level, Origin, Parameter, Place, Time, Translated};
            matches!(
                column.group,
                Place | Origin | Parameter | Time | Level | Translated | Grid | BufrHeader
            )
        };
        let of_message = runs.iter().take_while(|(run, _)| run.columns.iter().all(is_of_message));
        Self { syntax, of_message: of_message.count(), runs }
    }

    pub fn write(&self, record: &Record<'_>, out: &mut Out<'_, Text>) {
        let Some(report) = record.bufr().filter(|report| report.subset.is_some()) else {
            return self.write_runs::<false>(&self.runs, record, out);
        };
        let (of_message, of_report) = self.runs.split_at(self.of_message);
        if report.is_repeat {
            out.batch.push_str(&out.memo.message_cells);
        } else {
            let start = out.batch.len();
            self.write_runs::<true>(of_message, record, out);
            out.batch[start..].clone_into(&mut out.memo.message_cells);
        }
        self.write_runs::<true>(of_report, record, out);
    }

    fn write_runs<const IS_REPORT: bool>(
        &self,
        runs: &[(Run, String)],
        record: &Record<'_>,
        Out { batch, scratch, memo, .. }: &mut Out<'_, Text>,
    ) {
        for (run, nulls) in runs {
            let mut write = |out: &mut String| {
                for &(index, column) in &run.columns {
                    self.syntax.cell(index, (column.get)(record, scratch), out);
                }
            };
            // A report's place seldom recurs, and would crowd out what does.
            if IS_REPORT && run.columns[0].1.group == Group::Bounds {
                write(batch);
                continue;
            }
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
