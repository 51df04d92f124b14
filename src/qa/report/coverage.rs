//! The coverage picture's content: parameters and levels against steps, over all cycles.

use std::collections::{BTreeMap, BTreeSet};

use crate::qa::rules::cycle::Expected;
use crate::qa::state::archive::Archive;
use crate::qa::state::facts::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    /// Nothing is due here.
    Blank,
    Whole,
    /// Some cycles or members lack it: how many, of how many.
    Partial(u64, u64),
    Hole,
}

pub struct Row<'a> {
    pub kind: &'a Kind,
    /// Like cells side by side are one run, with its first and last column.
    pub runs: Vec<(Cell, usize, usize)>,
}

impl Row<'_> {
    pub fn has_gaps(&self) -> bool {
        self.runs.iter().any(|(cell, ..)| matches!(cell, Cell::Hole | Cell::Partial(..)))
    }
}

pub struct Coverage<'a> {
    pub steps: Vec<i64>,
    pub rows: Vec<Row<'a>>,
}

/// For one kind, by step: how many fields are there, and how many are lacking.
type Counts = BTreeMap<i64, (u64, u64)>;

impl<'a> Coverage<'a> {
    pub fn new(archive: &'a Archive, expected: Option<&Expected<'_>>) -> Self {
        let mut by_field: Vec<(u64, u64)> = vec![(0, 0); archive.catalogue.len()];
        for (&time, cycle) in archive.cycles.iter().filter(|(_, cycle)| !cycle.fields.is_clear()) {
            cycle.fields.ones().for_each(|field| by_field[field].0 += 1);
            let due = expected.map(|expected| expected.due_at(time)).unwrap_or_default();
            due.difference(&cycle.fields).for_each(|field| by_field[field].1 += 1);
        }
        let mut kinds: BTreeMap<&Kind, Counts> = BTreeMap::new();
        let counted = (0..by_field.len()).filter(|&field| by_field[field] != (0, 0));
        for (kind, fields) in archive.catalogue.by_kind(counted) {
            let by_step = kinds.entry(kind).or_default();
            for field in fields {
                let (present, lacking) = by_field[field];
                let step = archive.catalogue.slot(field).end.unwrap_or(0);
                let counts = by_step.entry(step).or_default();
                *counts = (counts.0 + present, counts.1 + lacking);
            }
        }
        let steps: BTreeSet<i64> =
            kinds.values().flat_map(|counts| counts.keys().copied()).collect();
        let steps: Vec<i64> = steps.into_iter().collect();
        if expected.is_none() {
            infer_gaps(&mut kinds);
        }
        let rows = kinds
            .into_iter()
            .map(|(kind, counts)| Row { kind, runs: runs(&counts, &steps) })
            .collect();
        Self { steps, rows }
    }
}

/// With no expectation file, a row lacks a step within its own span that most rows have.
fn infer_gaps(kinds: &mut BTreeMap<&Kind, Counts>) {
    let mut rows_with: BTreeMap<i64, usize> = BTreeMap::new();
    kinds
        .values()
        .flat_map(Counts::keys)
        .for_each(|&step| *rows_with.entry(step).or_default() += 1);
    rows_with.retain(|_, rows| *rows * 2 >= kinds.len());
    for counts in kinds.values_mut() {
        if let (Some(&first), Some(&last)) = (counts.keys().next(), counts.keys().next_back()) {
            rows_with
                .range(first..=last)
                .for_each(|(&step, _)| _ = counts.entry(step).or_insert((0, 1)));
        }
    }
}

fn runs(counts: &Counts, steps: &[i64]) -> Vec<(Cell, usize, usize)> {
    let mut runs: Vec<(Cell, usize, usize)> = Vec::new();
    let mut extend = |cell: Cell, last: usize| match runs.last_mut() {
        Some(run) if run.2 >= last => {}
        Some(run) if run.0 == cell => run.2 = last,
        run => {
            let first = run.map_or(0, |run| run.2 + 1);
            runs.push((cell, first, last));
        }
    };
    for (step, &(present, lacking)) in counts {
        let column = steps.partition_point(|other| other < step);
        column.checked_sub(1).inspect(|&before| extend(Cell::Blank, before));
        let cell = match (present, lacking) {
            (_, 0) => Cell::Whole,
            (0, _) => Cell::Hole,
            _ => Cell::Partial(lacking, present + lacking),
        };
        extend(cell, column);
    }
    steps.len().checked_sub(1).inspect(|&last| extend(Cell::Blank, last));
    runs
}
