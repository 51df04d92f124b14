//! What each subset has stated, kept so that a message can be told report by report.

use std::ops::Range;

use crate::bufr::walk::{Outcome, Pass};
use crate::bufr::{DecodeError, limits};

/// Columns of one kind of thing, in order. What compressed subsets share is stored once.
pub(super) struct Noted<T> {
    values: Vec<T>,
    columns: Vec<Span>,
    /// How many columns there were after each plain subset, or after all compressed ones.
    ends: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    is_shared: bool,
}

impl<T> Default for Noted<T> {
    fn default() -> Self {
        Self { values: Vec::new(), columns: Vec::new(), ends: Vec::new() }
    }
}

impl<T: Copy> Noted<T> {
    const MOST: usize = limits::NOTED_BYTES / size_of::<T>();

    pub fn clear(&mut self) {
        self.values.clear();
        self.columns.clear();
        self.ends.clear();
    }

    /// Adds a column of `count` values: one for each subset being walked, or one for them all.
    #[inline]
    pub fn add(
        &mut self,
        count: usize,
        mut lane: impl FnMut(usize) -> Result<T, DecodeError>,
    ) -> Outcome {
        if self.values.len() + count > Self::MOST {
            return Err(limits::exceeded(Self::MOST, "places, times, stations or levels"));
        }
        self.columns.push(Span { start: self.values.len() as u32, is_shared: count == 1 });
        self.values.reserve(count);
        for subset in 0..count {
            self.values.push(lane(subset)?);
        }
        Ok(())
    }

    fn open_columns(&self) -> Range<usize> {
        self.ends.last().map_or(0, |&end| end as usize)..self.columns.len()
    }

    /// The last column's value, if all the subsets being walked share it.
    pub fn last_shared(&mut self) -> Option<&mut T> {
        let last = self.columns[self.open_columns()].last().filter(|span| span.is_shared)?;
        self.values.get_mut(last.start as usize)
    }

    /// Whether the subsets being walked all have a value in the last column that meets a test.
    pub fn last_all(&self, test: impl Fn(&T) -> bool) -> bool {
        let last = self.columns[self.open_columns()].last();
        last.is_some_and(|span| self.values[span.start as usize..].iter().all(test))
    }

    #[inline]
    pub fn end_subsets(&mut self, pass: &Pass) -> Outcome {
        // A shared column costs nothing here, but a turn of each report that is asked for later.
        if self.open_columns().len().saturating_mul(pass.subsets) > limits::RETOLD {
            return Err(limits::exceeded(limits::RETOLD, "steps to tell its reports apart"));
        }
        self.ends.push(self.columns.len() as u32);
        Ok(())
    }

    /// Every stored value.
    pub fn all(&self) -> impl Iterator<Item = T> + Clone {
        self.values.iter().copied()
    }

    /// One subset's values, in order.
    #[inline]
    pub fn of(&self, subset: usize) -> impl Iterator<Item = T> + Clone {
        let (start, end) = match self.ends[..] {
            [] => (0, 0),
            [end] => (0, end),
            ref ends => (subset.checked_sub(1).map_or(0, |before| ends[before]), ends[subset]),
        };
        self.columns[start as usize..end as usize].iter().map(move |span| {
            self.values[span.start as usize + if span.is_shared { 0 } else { subset }]
        })
    }
}
