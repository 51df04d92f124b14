//! Records as typed columns, for Parquet and Arrow.
//!
//! The cells of a run of columns form a tuple. A batch holds each tuple that recurs once, and for
//! each row the tuple's number, which is a dictionary index for every column of the run.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::record::job::{self, Job, Out};
use crate::record::{Column, Need, Record, Run, Value};
use crate::source::Window;

const WORD: usize = 8;

/// A cell that is not null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell<'a> {
    /// An integer, a flag, the bits of a double, or milliseconds since 1970.
    Word(i64),
    /// UTF-8; for a list, the text that `Value::items` parts.
    Text(&'a [u8]),
}

/// The job that gathers batches.
pub struct Gather {
    runs: Vec<Run>,
    /// For each column its run, its place there, and whether its cells are text.
    places: Vec<(usize, usize, bool)>,
}

/// Some consecutive rows.
pub struct Batch {
    /// Tells the memo's marks of this batch from those of earlier ones.
    serial: u64,
    runs: Vec<Tuples>,
    /// What each row's tuples would weigh if it shared none.
    row_weights: Vec<u32>,
    weight: usize,
}

/// A tuple is a word whose bits say which cells are there, a word for each cell, and then the
/// texts. A text's word holds its start within the tuple and its length.
struct Tuples {
    bytes: Vec<u8>,
    /// The first tuple is all nulls.
    starts: Vec<u32>,
    of_rows: Vec<u32>,
    /// Which cells any tuple has.
    present: u64,
}

impl Default for Batch {
    fn default() -> Self {
        static SERIAL: AtomicU64 = AtomicU64::new(1);
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        Self { serial, runs: Vec::new(), row_weights: Vec::new(), weight: 0 }
    }
}

impl job::Batch for Batch {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl Batch {
    pub fn rows(&self) -> usize {
        self.row_weights.len()
    }

    /// A bound on each row's bytes that does not depend on where batches end.
    pub fn row_weights(&self) -> &[u32] {
        &self.row_weights
    }
}

fn word_at(bytes: &[u8], at: usize) -> u64 {
    bytes[at..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word))
}

impl Tuples {
    fn new() -> Self {
        let mut bytes = Vec::with_capacity(1024);
        bytes.extend([0; WORD]);
        Self { bytes, starts: vec![0], of_rows: Vec::with_capacity(512), present: 0 }
    }

    /// Numbers the tuple that was appended at `start`.
    fn close(&mut self, start: usize) -> u32 {
        match word_at(&self.bytes, start) {
            0 => {
                self.bytes.truncate(start);
                0
            }
            present => {
                self.present |= present;
                self.starts.push(start as u32);
                self.starts.len() as u32 - 1
            }
        }
    }
}

fn append_tuple(run: &Run, record: &Record<'_>, scratch: &mut String, bytes: &mut Vec<u8>) {
    let (start, mut present) = (bytes.len(), 0_u64);
    bytes.resize(start + WORD * (1 + run.columns.len()), 0);
    for (place, (_, column)) in run.columns.iter().enumerate() {
        let word = match (column.get)(record, scratch) {
            None => continue,
            Some(Value::Integer(integer)) => integer,
            Some(Value::Number(number)) => number.to_f64().to_bits() as i64,
            Some(Value::Flag(flag)) => flag.into(),
            Some(Value::Time(time)) => time.unix_seconds() * 1000,
            Some(Value::Text(text) | Value::List(text)) => {
                let word = ((bytes.len() - start) as i64) << 32 | text.len() as i64;
                bytes.extend_from_slice(text.as_bytes());
                word
            }
        };
        present |= 1 << place;
        bytes[start + WORD * (1 + place)..][..WORD].copy_from_slice(&word.to_le_bytes());
    }
    bytes[start..][..WORD].copy_from_slice(&present.to_le_bytes());
}

impl Gather {
    pub fn new(columns: &[&'static Column]) -> Self {
        let runs = Run::all(columns);
        let places = runs.iter().enumerate().flat_map(|(number, run)| {
            let columns = run.columns.iter().enumerate();
            columns.map(move |(place, (_, column))| (number, place, column.kind.is_text()))
        });
        Self { places: places.collect(), runs }
    }

    /// One column of a batch that this job gathered, by its index among the job's columns.
    pub fn cells<'a>(&self, batch: &'a Batch, column: usize) -> Cells<'a> {
        let (run, place, is_text) = self.places[column];
        Cells { tuples: &batch.runs[run], place, is_text }
    }
}

impl Job for Gather {
    type Batch = Batch;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Batch>,
    ) -> io::Result<()> {
        let Out { batch, scratch, memo, .. } = out;
        batch.runs.resize_with(self.runs.len(), Tuples::new);
        let (serial, mut row_weight) = (batch.serial, size_of::<u32>() * self.runs.len());
        batch.weight += row_weight;
        for (run, tuples) in self.runs.iter().zip(&mut batch.runs) {
            let mut append = |bytes: &mut Vec<u8>| append_tuple(run, record, scratch, bytes);
            let start = tuples.bytes.len();
            let number = match run.need(record, &mut memo.key) {
                Need::Nothing => 0,
                Need::Key => memo.cells.with(&memo.key, append, |entry, all, at| {
                    row_weight += at.len();
                    if entry.mark.0 != serial {
                        tuples.bytes.extend_from_slice(&all[at]);
                        entry.mark = (serial, tuples.close(start));
                    }
                    entry.mark.1
                }),
                Need::Record => {
                    append(&mut tuples.bytes);
                    let number = tuples.close(start);
                    row_weight += tuples.bytes.len() - start;
                    number
                }
            };
            tuples.of_rows.push(number);
            batch.weight += tuples.bytes.len() - start;
        }
        batch.row_weights.push(row_weight as u32);
        Ok(())
    }
}

/// One column of a batch: a dictionary, whose entries may repeat or be null, and an index for
/// each row.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    tuples: &'a Tuples,
    place: usize,
    is_text: bool,
}

impl<'a> Cells<'a> {
    pub fn are_all_null(self) -> bool {
        self.tuples.present >> self.place & 1 == 0
    }

    pub fn indexes(self) -> &'a [u32] {
        &self.tuples.of_rows
    }

    /// How many entries the dictionary has.
    pub fn entries(self) -> u32 {
        self.tuples.starts.len() as u32
    }

    #[inline]
    pub fn entry(self, index: u32) -> Option<Cell<'a>> {
        let tuple = &self.tuples.bytes[self.tuples.starts[index as usize] as usize..];
        (word_at(tuple, 0) >> self.place & 1 == 1).then(|| {
            match word_at(tuple, WORD * (1 + self.place)) {
                word if self.is_text => {
                    Cell::Text(&tuple[(word >> 32) as usize..][..word as u32 as usize])
                }
                word => Cell::Word(word as i64),
            }
        })
    }
}
