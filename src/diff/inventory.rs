//! The fields of both sides, each as a few numbers that stand for the parts of its row.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::describe::{FILE, HEADER, NULL, STATISTICS, WHAT, WHEN};

/// Texts, each kept once and known by a number.
#[derive(Default)]
pub struct Texts {
    all: IndexSet<Box<str>, FxBuildHasher>,
    last: usize,
}

impl Texts {
    pub fn number(&mut self, text: &str) -> u32 {
        if self.all.get_index(self.last).is_none_or(|last| **last != *text) {
            let known = self.all.get_index_of(text);
            self.last = known.unwrap_or_else(|| self.all.insert_full(text.into()).0);
        }
        self.last as u32
    }

    pub fn count(&self) -> u32 {
        self.all.len() as u32
    }

    /// The cells of a text; `None` for null.
    pub fn cells<const N: usize>(&self, number: u32) -> [Option<&str>; N] {
        let mut cells = self.all[number as usize].split('\t');
        std::array::from_fn(|_| cells.next().filter(|cell| *cell != NULL))
    }
}

#[derive(Clone, Copy)]
pub struct Field {
    pub identity: u64,
    /// Of the packed values; 0 if they were not read.
    pub digest: u64,
    pub what: u32,
    pub when: u32,
    pub header: u32,
    pub statistics: u32,
    pub file: u32,
    pub message: u32,
    /// 0 for BUFR.
    pub field: u32,
    /// Its place among the fields of its side.
    pub order: u32,
}

#[derive(Default)]
pub struct Inventory {
    pub(super) sides: [Vec<Field>; 2],
    pub(super) what: Texts,
    pub(super) when: Texts,
    pub(super) headers: Texts,
    pub(super) statistics: Texts,
    pub(super) files: Texts,
}

impl Inventory {
    /// Takes rows of `Describe`, for side 0 or 1.
    pub fn add(&mut self, side: usize, rows: &str) {
        let (mut ends, mut start) = (memchr::memchr2_iter(b'\t', b'\n', rows.as_bytes()), 0);
        let mut cells = |count: usize| {
            let end = ends.nth(count - 1)?;
            Some(&rows[std::mem::replace(&mut start, end + 1)..end])
        };
        let mut next = |order: usize| {
            Some(Field {
                identity: cells(1)?.parse().ok()?,
                digest: cells(1)?.parse().ok()?,
                what: self.what.number(cells(WHAT.len())?),
                when: self.when.number(cells(WHEN.len())?),
                header: self.headers.number(cells(HEADER.len())?),
                statistics: self.statistics.number(cells(STATISTICS.len())?),
                file: self.files.number(cells(FILE.len())?),
                message: cells(1)?.parse().unwrap_or(u32::MAX),
                field: cells(1)?.parse().unwrap_or(0),
                order: order as u32,
            })
        };
        while let Some(field) = next(self.sides[side].len()) {
            self.sides[side].push(field);
        }
    }
}
