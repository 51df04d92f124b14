//! Parquet. Workers gather dictionary indexes, and each row group's columns are encoded in
//! parallel.
//!
//! The pages and the footer are written here, because the `parquet` crate hashes every cell to
//! find its index again, and holds every row group's description in memory until the end.

mod chunk;
mod footer;
mod hybrid;
mod thrift;

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::columnar::{Batch, Gather};
use crate::record::Column;
use chunk::Encoder;
use footer::Footer;

const MAGIC: &[u8] = b"PAR1";
/// A row group ends at this weight of rows, wherever the batches happened to end.
const GROUP_WEIGHT: usize = 40 << 20;
/// Fewer rows are encoded before threads could start.
const LEAST_SHARED_ROWS: usize = 8192;

pub struct Writer<'a, W> {
    out: W,
    written: u64,
    gather: &'a Gather,
    columns: &'a [&'static Column],
    threads: Option<usize>,
    pool: Option<rayon::ThreadPool>,
    /// The batches of the current group, and which of their rows belong to it.
    group: Vec<(Batch, Range<usize>)>,
    weight: usize,
    footer: Footer,
}

impl<'a, W: Write> Writer<'a, W> {
    /// `gather` is the job that fills these columns. Without `threads`, the cores decide.
    pub fn new(
        gather: &'a Gather,
        columns: &'a [&'static Column],
        threads: Option<usize>,
        mut out: W,
    ) -> io::Result<Self> {
        out.write_all(MAGIC)?;
        let (written, group, footer) = (MAGIC.len() as u64, Vec::new(), Footer::new());
        Ok(Self { out, written, gather, columns, threads, pool: None, group, weight: 0, footer })
    }

    pub fn push(&mut self, mut batch: Batch) -> io::Result<()> {
        let mut start = 0;
        loop {
            let fills = |&weight: &u32| {
                self.weight += weight as usize;
                self.weight >= GROUP_WEIGHT
            };
            let Some(last) = batch.row_weights()[start..].iter().position(fills) else { break };
            let end = start + last + 1;
            self.group.push((batch, start..end));
            self.write_group()?;
            let Some((same, _)) = self.group.drain(..).next_back() else { return Ok(()) };
            (batch, start, self.weight) = (same, end, 0);
        }
        let rows = start..batch.rows();
        self.group.extend((!rows.is_empty()).then_some((batch, rows)));
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        if !self.group.is_empty() {
            self.write_group()?;
        }
        self.footer.write(self.columns, &mut self.out)?;
        self.out.write_all(MAGIC)
    }

    fn write_group(&mut self) -> io::Result<()> {
        let rows = self.group.iter().map(|(_, rows)| rows.len()).sum();
        if rows >= LEAST_SHARED_ROWS && self.threads != Some(1) && self.pool.is_none() {
            let threads = self.threads.unwrap_or_else(crate::base::default_threads);
            self.pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok();
        }
        let Self { gather, columns, group, .. } = &*self;
        let encode = |encoder: &mut Encoder, index: usize| {
            let parts =
                group.iter().map(|(batch, rows)| (gather.cells(batch, index), rows.clone()));
            encoder.encode(columns[index].kind, &parts.collect::<Vec<_>>())
        };
        let (indexes, mut alone) = (0..columns.len(), Encoder::default());
        let chunks: io::Result<Vec<_>> = match &self.pool {
            Some(pool) => pool
                .install(|| indexes.into_par_iter().map_init(Encoder::default, encode).collect()),
            None => indexes.map(|index| encode(&mut alone, index)).collect(),
        };
        let chunks = chunks?;
        self.footer.add_group(self.columns, &chunks, rows, self.written)?;
        for chunk in chunks {
            self.out.write_all(&chunk.pages)?;
            self.written += chunk.pages.len() as u64;
        }
        Ok(())
    }
}
