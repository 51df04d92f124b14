//! Reads a local file in the way that suits the size of its messages.
//!
//! Small messages are read through a mapping, which needs no system call for each and lets the
//! kernel read ahead. Large ones are hopped with positioned reads, which touch one page each.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Window;
use super::blocks::{Blocks, Stride};
use crate::base::unix::{self, Mapping};

/// Below this size of message, reading everything beats skipping.
pub const DENSE_BELOW: u64 = 48 << 10;
/// A search that has come this far is likely to go on, and is worth a mapping.
const LONG_RUN: u64 = 4 << 20;
/// Data is read in pieces of at least this size, and headers in smaller ones.
const LARGE_READ: u64 = 32 << 10;
/// Moving the mapping releases the pages behind it, which bounds resident memory.
const MAPPED_LENGTH: u64 = 8 << 20;
const HUGE_PAGE: u64 = 2 << 20;
const PAGE: u64 = 4096;
/// An end mark and the usual headers after it.
const HEADERS: u64 = 384;

pub struct FileWindow<'a> {
    file: &'a File,
    size: u64,
    floor: u64,
    stride: Stride,
    mapping: Option<Mapping>,
    can_map: bool,
    /// Where the last large read outside the mapping ended.
    data_end: Option<u64>,
    blocks: Blocks,
}

impl<'a> FileWindow<'a> {
    pub fn new(file: &'a File, size: u64, stride: u64) -> Self {
        let (stride, blocks) = (Stride::new(stride), Blocks::default());
        Self { file, size, floor: 0, stride, mapping: None, can_map: true, data_end: None, blocks }
    }

    /// Moves the mapping over these bytes, if mapping pays and they lie near enough.
    fn try_mapping(&mut self, offset: u64, end: u64) -> io::Result<()> {
        let start = self.floor.min(offset) / HUGE_PAGE * HUGE_PAGE;
        // One field's data after another's means that all is read, and a mapping spares the copy.
        let follows_data = end - offset >= LARGE_READ && {
            let mapped_end = self.mapping.as_ref().map(Mapping::end);
            mapped_end.is_some_and(|mapped| offset <= mapped + LARGE_READ)
                | self.data_end.replace(end).is_some_and(|last| last.abs_diff(offset) < LARGE_READ)
        };
        let pays = follows_data
            || self.stride.is_below(DENSE_BELOW)
            || self.stride.run_length() >= LONG_RUN;
        if pays && self.can_map && end <= start + MAPPED_LENGTH {
            self.verify(false)?;
            self.mapping = None;
            // Some file systems cannot map; positioned reads serve there.
            self.mapping =
                Mapping::new(self.file, start, MAPPED_LENGTH.min(self.size - start)).ok();
            self.can_map = self.mapping.is_some();
        }
        Ok(())
    }

    fn is_mapped(&self, offset: u64, end: u64) -> bool {
        self.mapping.as_ref().is_some_and(|mapping| mapping.holds(offset, end))
    }

    fn mapped_from(&self, offset: u64) -> &[u8] {
        self.mapping.as_ref().map_or(&[], |mapping| mapping.from(offset))
    }

    /// Out of line, so that a look into the present mapping costs only its bounds check.
    #[inline(never)]
    fn fetch(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        let end = offset.saturating_add(want.max(1) as u64).min(self.size);
        if offset >= end {
            return Ok(&[]);
        }
        if !self.is_mapped(offset, end) {
            self.try_mapping(offset, end)?;
        }
        if self.is_mapped(offset, end) {
            return Ok(self.mapped_from(offset));
        }
        self.blocks.at(offset, (end - offset) as usize, |block| {
            let ahead = self.stride.run_length().min(64 << 10);
            // A guess at what is wanted next, but never at the price of a page from the disk.
            let block_end =
                (end + ahead + HEADERS).min((end + ahead).next_multiple_of(PAGE)).min(self.size);
            block.resize((block_end - offset) as usize, 0);
            unix::read_exact_at(self.file, block, offset).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => shrank(),
                _ => error,
            })
        })
    }
}

impl Window for FileWindow<'_> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        match self.is_mapped(offset, offset.saturating_add(want.max(1) as u64)) {
            true => Ok(self.mapped_from(offset)),
            false => self.fetch(offset, want),
        }
    }

    fn size(&self) -> Option<u64> {
        Some(self.size)
    }

    fn advance(&mut self, offset: u64, stride: u64) {
        self.floor = offset;
        self.stride.note(offset, stride);
    }

    fn verify(&mut self, doubt: bool) -> io::Result<()> {
        let faulted = self.mapping.as_ref().is_some_and(Mapping::faulted);
        // A cut inside a mapped page reads as zeros without a fault, so only the size tells.
        if (doubt || faulted) && self.file.metadata()?.len() < self.size {
            return Err(shrank());
        }
        match faulted {
            true => {
                Err(io::Error::other("the file was rewritten or its disk failed during the read"))
            }
            false => Ok(()),
        }
    }
}

fn shrank() -> io::Error {
    io::Error::other("the file shrank while it was being read")
}

/// A whole small file in one read, or `None` if it no longer has the size that was listed.
pub fn read_small(path: &Path, size: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = vec![0; size as usize + 1];
    let count = File::open(path)?.read(&mut bytes)?;
    bytes.truncate(count);
    Ok((count as u64 == size).then_some(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file_of(size: u64) -> File {
        let mut file = tempfile::tempfile().unwrap();
        io::Write::write_all(&mut file, &vec![7; size as usize]).unwrap();
        file
    }

    #[test]
    fn a_mapped_file_that_shrinks_is_an_error_not_a_signal() {
        let file = file_of(1 << 20);
        let mut window = FileWindow::new(&file, 1 << 20, 100);
        assert_eq!(window.at(0, 1).unwrap().len(), 1 << 20, "it is mapped");
        file.set_len(100).unwrap();
        assert_eq!(window.at(500_000, 1).unwrap()[0], 0);
        assert!(window.verify(false).unwrap_err().to_string().contains("shrank"));
    }

    #[test]
    fn a_hopped_file_that_shrinks_is_an_error() {
        let file = file_of(1 << 20);
        let mut window = FileWindow::new(&file, 1 << 20, 500_000);
        assert_eq!(window.at(10, 1).unwrap().len(), 385, "it is not mapped");
        file.set_len(100).unwrap();
        assert!(window.at(500_000, 1).unwrap_err().to_string().contains("shrank"));
    }
}
