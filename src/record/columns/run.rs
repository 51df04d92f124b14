//! Neighbouring columns that are written together: skipped, remembered or worked out as one.

use super::column::{Column, Subject};
use crate::record::Record;
use crate::record::memo::Key;

pub struct Run {
    /// Each column, with its index among all that are written.
    pub columns: Vec<(usize, &'static Column)>,
    subject: Option<Subject>,
    number: usize,
}

/// What a run needs for one record.
pub enum Need {
    /// All its cells are null.
    Nothing,
    /// The key is set, and the cells are those of any record with that key.
    Key,
    Record,
}

impl Run {
    pub const MOST_COLUMNS: usize = 64;

    pub fn all(columns: &[&'static Column]) -> Vec<Self> {
        let numbered: Vec<_> = columns.iter().copied().enumerate().collect();
        let kind =
            |column: &Column| (column.subject.map(|subject| subject.name), column.group.scope());
        let runs = numbered
            .chunk_by(|a, b| kind(a.1) == kind(b.1))
            .flat_map(|run| run.chunks(Self::MOST_COLUMNS));
        let run = |(number, columns): (usize, &[(usize, &'static Column)])| Self {
            columns: columns.into(),
            subject: columns[0].1.subject,
            number,
        };
        runs.enumerate().map(run).collect()
    }

    #[inline(always)]
    pub fn need(&self, record: &Record<'_>, key: &mut Key) -> Need {
        match self.subject {
            _ if !self.columns[0].1.group.applies_to(record) => Need::Nothing,
            Some(subject) if (subject.key)(record, self.number, key) => Need::Key,
            Some(_) => Need::Nothing,
            None => Need::Record,
        }
    }
}
