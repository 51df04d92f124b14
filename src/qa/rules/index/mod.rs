//! Compares a file with the `.idx`, `.inv` or `.index` beside it.
//!
//! Every message must be listed, at its offset and with its length. `keys` decides whether a line
//! describes the message that it points at.

mod keys;
pub mod sidecars;

use std::io::{self, BufRead, BufReader, Read};

use self::keys::{Keys, Vocabulary};
pub use self::sidecars::{Formats, Sidecar};
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::output::{idx, mars_index};
use crate::record::{Memo, Record};
use crate::source;

const LONGEST_LINE: u64 = 64 << 10;

/// The lines that a record would have in the indexes of its file.
pub struct Entry {
    offset: u64,
    length: u64,
    lines: [Box<str>; 2],
}

impl Entry {
    pub fn of(record: &Record<'_>, formats: Formats, memo: &mut Memo) -> Self {
        let [mut inventory, mut mars] = [String::new(), String::new()];
        if formats.has_inventory {
            idx::write(record, memo, &mut inventory);
        }
        if formats.has_mars {
            mars_index::write(record, &mut mars);
        }
        let frame = record.place.frame;
        Self { offset: frame.offset, length: frame.length, lines: [inventory.into(), mars.into()] }
    }
}

/// The first disagreement between an index and the file's own entries.
pub fn judge(sidecar: &Sidecar, entries: &[Entry]) -> Option<Fault> {
    let name = sidecar.name.rsplit('/').next().unwrap_or_default();
    let compared = sidecar.input.as_ref().map_err(Clone::clone).and_then(|index| {
        let compared = index
            .reader()
            .and_then(|it| compare(BufReader::new(it), entries, sidecar.is_surely_one));
        compared.map_err(|error| source::describe(&error))
    });
    match compared {
        Ok(found) => found.map(|(offset, why)| {
            Fault::new(offset, Rule::StaleIndex, format_args!("{name} {why}"))
        }),
        Err(why) => Some(Fault::new(0, Rule::Unreadable, format_args!("{name}: {why}"))),
    }
}

fn compare(
    mut index: impl BufRead,
    entries: &[Entry],
    is_surely_one: bool,
) -> io::Result<Option<(u64, String)>> {
    // ecCodes, GrADS and cfgrib keep binary indexes of their own under the same ending.
    if index.fill_buf()?.iter().take(16).any(|&byte| byte < b'\t' || byte == 0x80) {
        return Ok(None);
    }
    let own_lines = entries.iter().flat_map(|entry| &entry.lines);
    let mut vocabulary = Vocabulary::of(own_lines.filter_map(|line| Keys::read(line)));
    let (mut listed, mut line) = (vec![0_usize; entries.len()], Vec::new());
    for number in 1.. {
        line.clear();
        if index.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let text = String::from_utf8_lossy(&line);
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() {
            continue;
        }
        let Some(stated) = Keys::read(text) else {
            let is_index = is_surely_one || listed.iter().any(|&count| count > 0);
            return Ok(is_index.then(|| (0, format!("has no index entry on line {number}"))));
        };
        let first = entries.partition_point(|entry| entry.offset < stated.offset);
        let fields = entries[first..].partition_point(|entry| entry.offset == stated.offset);
        let why = match fields {
            0 => Some("points here, where no message starts".into()),
            _ => {
                listed[first] += 1;
                // Some indexes list only the first field of a message.
                let own = &entries[first + (listed[first] - 1).min(fields - 1)];
                match stated.length.filter(|&length| length != own.length) {
                    Some(length) => {
                        Some(format!("gives this message the length {length}, not {}", own.length))
                    }
                    None => {
                        let own = Keys::read(&own.lines[usize::from(stated.is_mars)]);
                        own.and_then(|own| vocabulary.disagreement(&stated, &own))
                    }
                }
            }
        };
        if let Some(why) = why {
            return Ok(Some((stated.offset, format!("line {number} {why}"))));
        }
    }
    let is_unlisted =
        |&at: &usize| listed[at] == 0 && (at == 0 || entries[at - 1].offset != entries[at].offset);
    let unlisted = (0..entries.len()).find(is_unlisted);
    Ok(unlisted.map(|at| (entries[at].offset, "does not list this message".into())))
}
