//! Compares a file with the `.idx` or `.index` beside it.
//!
//! Offsets, lengths and dates must agree. Names differ between versions of wgrib2, so another
//! word counts only when it is plainly another field's.

use std::io::{self, BufRead, BufReader, Read};

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::output::idx;
use crate::record::{Memo, Record};
use crate::source::{self, Input, naming};

const LONGEST_LINE: u64 = 64 << 10;

/// What an index says of a record.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub offset: u64,
    length: Option<u64>,
    /// The last eight digits of `yyyymmddhh`, since wgrib leaves out the century.
    date: Option<u32>,
    /// Hashes of the parameter, the level and the time.
    words: [u32; 3],
    /// Whether the time is `anl` or `6 hour fcst`, which every version words alike.
    has_plain_time: bool,
}

impl Mark {
    pub fn of(record: &Record<'_>, memo: &mut Memo, scratch: &mut String) -> Self {
        scratch.clear();
        idx::write(record, memo, scratch);
        Self {
            length: Some(record.place.frame.length),
            ..Self::of_idx(scratch).unwrap_or_default()
        }
    }

    fn of_idx(line: &str) -> Option<Self> {
        let mut cells = line.trim_end().split(':');
        cells.next()?.parse::<f64>().ok()?;
        let offset = cells.next()?.parse().ok()?;
        let digits =
            cells.next().and_then(|date| date.strip_prefix("d=").or(date.strip_prefix("D=")));
        let date = digits.and_then(|digits| {
            digits.get(if digits.len() < 10 { 0..8 } else { 2..10 })?.parse().ok()
        });
        let words = [(); 3].map(|()| cells.next().unwrap_or_default());
        let has_plain_time = words[2] == "anl"
            || words[2]
                .strip_suffix(" hour fcst")
                .is_some_and(|hours| hours.parse::<u32>().is_ok());
        Some(Self {
            offset,
            length: None,
            date,
            words: words.map(|word| xxh3_64(word.as_bytes()) as u32),
            has_plain_time,
        })
    }

    fn of_index(line: &str) -> Option<Self> {
        let object: serde_json::Value = serde_json::from_str(line).ok()?;
        let digits = object["date"].as_str().zip(object["time"].as_str());
        let date = digits
            .and_then(|(date, time)| format!("{}{}", date.get(2..8)?, time.get(..2)?).parse().ok());
        Some(Self {
            offset: object["_offset"].as_u64()?,
            length: object["_length"].as_u64(),
            date,
            ..Self::default()
        })
    }
}

/// The indexes that lie beside an input, under the names that NCEP and ECMWF give them.
pub fn sidecars_of(input: &Input) -> Vec<Input> {
    let names = [(0, ".idx"), (naming::format_ending(&input.name), ".index")];
    names.into_iter().filter_map(|(dropped, ending)| input.sibling(dropped, ending)).collect()
}

/// The first disagreement between an index and the file's own marks.
pub fn judge(index: &Input, marks: &[Mark]) -> Option<Fault> {
    let name = index.name.rsplit('/').next().unwrap_or_default();
    match index.reader().and_then(|reader| compare(BufReader::new(reader), marks)) {
        Ok(found) => found.map(|(offset, why)| {
            Fault::new(offset, Rule::StaleIndex, format_args!("{name} {why}"))
        }),
        Err(error) => Some(Fault::new(
            0,
            Rule::Unreadable,
            format_args!("{name}: {}", source::describe(&error)),
        )),
    }
}

fn compare(mut index: impl BufRead, marks: &[Mark]) -> io::Result<Option<(u64, String)>> {
    // ecCodes and cfgrib keep binary indexes of their own under the same ending.
    if index.fill_buf()?.iter().take(16).any(|&byte| byte < b'\t' || byte == 0x80) {
        return Ok(None);
    }
    let own_words: FxHashSet<u32> = marks.iter().flat_map(|mark| mark.words).collect();
    let (mut listed, mut line) = (vec![0_usize; marks.len()], Vec::new());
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
        let Some(stated) = Mark::of_idx(text).or_else(|| Mark::of_index(text)) else {
            return Ok(Some((0, format!("has no index entry on line {number}"))));
        };
        let first = marks.partition_point(|mark| mark.offset < stated.offset);
        let fields = marks[first..].partition_point(|mark| mark.offset == stated.offset);
        let why = match fields {
            0 => "points here, where no message starts",
            _ => {
                listed[first] += 1;
                // Some indexes list only the first field of a message.
                let own = &marks[first + (listed[first] - 1).min(fields - 1)];
                let is_anothers = |at: usize| {
                    stated.words[at] != own.words[at] && own_words.contains(&stated.words[at])
                };
                if stated.length.is_some() && stated.length != own.length {
                    "gives this message another length"
                } else if stated.date.zip(own.date).is_some_and(|(stated, own)| stated != own) {
                    "gives this message another date"
                } else if stated.has_plain_time
                    && own.has_plain_time
                    && stated.words[2] != own.words[2]
                {
                    "gives this message another step"
                } else if is_anothers(0) || is_anothers(1) {
                    "describes this message as another field"
                } else {
                    continue;
                }
            }
        };
        return Ok(Some((stated.offset, format!("line {number} {why}"))));
    }
    let is_unlisted =
        |&at: &usize| listed[at] == 0 && (at == 0 || marks[at - 1].offset != marks[at].offset);
    Ok((0..marks.len())
        .find(is_unlisted)
        .map(|at| (marks[at].offset, "does not list this message".into())))
}
