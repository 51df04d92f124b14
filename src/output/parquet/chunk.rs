//! Encodes one column of a row group: a dictionary page if that pays, and one data page.

use std::io;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{hybrid, thrift};
use crate::output::columnar::{Cell, Cells};
use crate::record::{Kind, Value};

// Parquet's numbers for encodings and for kinds of page.
pub const PLAIN: usize = 0;
pub const RLE: usize = 3;
pub const RLE_DICTIONARY: usize = 8;
const DATA_PAGE: usize = 0;
const DICTIONARY_PAGE: usize = 2;

const ZSTD_LEVEL: i32 = 1;
/// Numbers with more distinct values than this are written as they are.
const MOST_DISTINCT_NUMBERS: usize = 2048;
/// Longer text would swell the footer, so its bounds are left out.
const LONGEST_BOUND: usize = 256;

/// In place of a dictionary index.
const NULL: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

/// Some rows of a batch's column.
pub type Part<'a> = (Cells<'a>, Range<usize>);

#[derive(Default)]
pub struct Chunk {
    pub pages: Vec<u8>,
    /// Where the data page starts, which is 0 without a dictionary.
    pub data_start: usize,
    pub uncompressed: usize,
    /// Nulls and the items of lists count too.
    pub values: usize,
    pub nulls: usize,
    /// The least and the greatest value, as a page would hold them.
    pub bounds: Option<[Vec<u8>; 2]>,
}

/// Buffers that serve one column after another.
#[derive(Default)]
pub struct Encoder {
    compressor: Option<zstd::bulk::Compressor<'static>>,
    page: Vec<u8>,
    indexes: Vec<u32>,
    defined: Vec<u32>,
    repeated: Vec<u32>,
}

/// Values in the order of their first rows, which does not depend on the batches.
#[derive(Default)]
struct Dictionary<'a> {
    cells: IndexSet<Cell<'a>, FxBuildHasher>,
    last: Option<(Cell<'a>, u32)>,
}

impl<'a> Dictionary<'a> {
    fn index_of(&mut self, cell: Cell<'a>) -> u32 {
        match self.last {
            Some((last, index)) if last == cell => index,
            _ => self.last.insert((cell, self.cells.insert_full(cell).0 as u32)).1,
        }
    }
}

fn rows<'a>(parts: &[Part<'a>]) -> impl Iterator<Item = Option<Cell<'a>>> {
    parts
        .iter()
        .flat_map(|(cells, rows)| cells.indexes()[rows.clone()].iter().map(|&at| cells.entry(at)))
}

fn put_plain(out: &mut Vec<u8>, cell: Cell<'_>) {
    match cell {
        Cell::Word(word) => out.extend(word.to_le_bytes()),
        Cell::Text(text) => {
            out.extend((text.len() as u32).to_le_bytes());
            out.extend_from_slice(text);
        }
    }
}

/// Appends what `put` does, after its length.
fn put_sized(out: &mut Vec<u8>, put: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([0; 4]);
    put(out);
    let length = (out.len() - start - 4) as u32;
    out[start..][..4].copy_from_slice(&length.to_le_bytes());
}

fn bounds<'a>(kind: Kind, mut cells: impl Iterator<Item = Cell<'a>>) -> Option<[Vec<u8>; 2]> {
    let is_less = |a: Cell<'_>, b: Cell<'_>| match (a, b) {
        (Cell::Word(a), Cell::Word(b)) if kind == Kind::Number => {
            f64::from_bits(a as u64) < f64::from_bits(b as u64)
        }
        _ => a < b,
    };
    let first = cells.next()?;
    let [least, greatest] = cells.fold([first; 2], |[least, greatest], cell| {
        [
            if is_less(cell, least) { cell } else { least },
            if is_less(greatest, cell) { cell } else { greatest },
        ]
    });
    let bytes = |cell| match cell {
        Cell::Word(flag) if kind == Kind::Flag => Some(vec![flag as u8]),
        Cell::Word(word) => Some(word.to_le_bytes().into()),
        Cell::Text(text) => (text.len() <= LONGEST_BOUND).then(|| text.into()),
    };
    Some([bytes(least)?, bytes(greatest)?])
}

impl Encoder {
    pub fn encode(&mut self, kind: Kind, parts: &[Part<'_>]) -> io::Result<Chunk> {
        let (mut chunk, mut dictionary) = (Chunk::default(), Dictionary::default());
        let count = parts.iter().map(|(_, rows)| rows.len()).sum();
        [&mut self.indexes, &mut self.defined, &mut self.repeated].into_iter().for_each(Vec::clear);
        (chunk.values, chunk.nulls) = (count, count);
        let is_indexed = match kind {
            _ if parts.iter().all(|(cells, _)| cells.are_all_null()) => false,
            Kind::List => self.index_lists(parts, &mut dictionary, &mut chunk),
            _ => {
                self.index(kind, parts, &mut dictionary, &mut chunk)
                    || self.take_plain(parts, &mut chunk)
            }
        };
        let has_dictionary = is_indexed && kind != Kind::Flag && !dictionary.cells.is_empty();
        if has_dictionary {
            dictionary.cells.iter().for_each(|&cell| put_plain(&mut self.page, cell));
            self.close_page(DICTIONARY_PAGE, &mut chunk, |header| {
                header.nested(7, |page| _ = page.int32(1, dictionary.cells.len()).int32(2, PLAIN));
            })?;
            chunk.data_start = chunk.pages.len();
        }
        self.put_levels(kind, &chunk);
        if has_dictionary {
            let width = hybrid::width_for(dictionary.cells.len() as u32 - 1);
            self.page.push(width as u8);
            hybrid::put(&mut self.page, &self.indexes, width);
        } else if is_indexed {
            let bit = |&index: &u32| u8::from(dictionary.cells[index as usize] == Cell::Word(1));
            let octet =
                |flags: &[u32]| flags.iter().rev().fold(0, |octet, flag| octet << 1 | bit(flag));
            self.page.extend(self.indexes.chunks(8).map(octet));
        } else if chunk.nulls < count {
            chunk.bounds = bounds(
                kind,
                rows(parts).flatten().inspect(|&cell| put_plain(&mut self.page, cell)),
            );
        }
        if is_indexed {
            chunk.bounds = bounds(kind, dictionary.cells.iter().copied());
        }
        let (values, encoding) =
            (chunk.values, if has_dictionary { RLE_DICTIONARY } else { PLAIN });
        self.close_page(DATA_PAGE, &mut chunk, |header| {
            header.nested(5, |page| {
                _ = page.int32(1, values).int32(2, encoding).int32(3, RLE).int32(4, RLE)
            });
        })?;
        Ok(chunk)
    }

    /// Finds each row's index, looking up each entry of a batch once. Gives up on numbers that
    /// seldom repeat.
    fn index<'a>(
        &mut self,
        kind: Kind,
        parts: &[Part<'a>],
        dictionary: &mut Dictionary<'a>,
        chunk: &mut Chunk,
    ) -> bool {
        let mut of_entries = Vec::new();
        for (cells, rows) in parts {
            of_entries.clear();
            of_entries.resize(cells.entries() as usize, UNSEEN);
            self.indexes.extend(cells.indexes()[rows.clone()].iter().map(|&entry| {
                let index = &mut of_entries[entry as usize];
                if *index == UNSEEN {
                    *index = cells.entry(entry).map_or(NULL, |cell| dictionary.index_of(cell));
                }
                *index
            }));
            if !kind.is_text() && dictionary.cells.len() > MOST_DISTINCT_NUMBERS {
                return false;
            }
        }
        chunk.nulls = self.indexes.iter().filter(|&&index| index == NULL).count();
        if chunk.nulls > 0 {
            self.defined.extend(self.indexes.iter().map(|&index| u32::from(index != NULL)));
            self.indexes.retain(|&index| index != NULL);
        }
        true
    }

    /// Finds only which rows are null.
    fn take_plain(&mut self, parts: &[Part<'_>], chunk: &mut Chunk) -> bool {
        rows(parts).for_each(|cell| self.defined.push(cell.is_some().into()));
        chunk.nulls = self.defined.iter().filter(|&&level| level == 0).count();
        false
    }

    /// A null list is defined to level 0, an empty one to 1, and an item to 2.
    fn index_lists<'a>(
        &mut self,
        parts: &[Part<'a>],
        dictionary: &mut Dictionary<'a>,
        chunk: &mut Chunk,
    ) -> bool {
        let (mut last, mut items) = (None, Vec::new());
        for cell in rows(parts) {
            if let Some(Cell::Text(list @ [_, ..])) = cell {
                if last.replace(list) != Some(list) {
                    items.clear();
                    let texts = Value::items(str::from_utf8(list).unwrap_or_default());
                    items
                        .extend(texts.map(|item| dictionary.index_of(Cell::Text(item.as_bytes()))));
                }
                self.indexes.extend(&items);
                self.defined.extend(items.iter().map(|_| 2));
                self.repeated.extend((0..items.len()).map(|at| u32::from(at > 0)));
            } else {
                self.defined.push(cell.is_some().into());
                self.repeated.push(0);
            }
        }
        (chunk.values, chunk.nulls) = (self.defined.len(), self.defined.len() - self.indexes.len());
        true
    }

    fn put_levels(&mut self, kind: Kind, chunk: &Chunk) {
        let mut put = |levels: &[u32], only: bool, width| {
            put_sized(&mut self.page, |out| match levels {
                [] => hybrid::put_run(out, only.into(), chunk.values, width),
                _ => hybrid::put(out, levels, width),
            });
        };
        if kind == Kind::List {
            put(&self.repeated, false, 1);
        }
        put(&self.defined, chunk.nulls == 0, if kind == Kind::List { 2 } else { 1 });
    }

    fn close_page(
        &mut self,
        kind: usize,
        chunk: &mut Chunk,
        describe: impl FnOnce(&mut thrift::Fields<'_>),
    ) -> io::Result<()> {
        let compressor = match &mut self.compressor {
            Some(compressor) => compressor,
            none => none.insert(zstd::bulk::Compressor::new(ZSTD_LEVEL)?),
        };
        let (start, packed) = (chunk.pages.len(), compressor.compress(&self.page)?);
        thrift::put_struct(&mut chunk.pages, |header| {
            describe(header.int32(1, kind).int32(2, self.page.len()).int32(3, packed.len()));
        });
        chunk.uncompressed += chunk.pages.len() - start + self.page.len();
        chunk.pages.extend(packed);
        self.page.clear();
        Ok(())
    }
}
