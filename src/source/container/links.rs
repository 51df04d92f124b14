//! Remembers a tar's entries for the hard links that may follow them.

use std::io;

use memchr::memmem;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::base::text;
use crate::source::{Window, naming};

const MOST_ENTRIES: usize = 500_000;
/// A stream cannot go back, so this much of its first entries is copied.
const MOST_COPIED: u64 = 16 << 20;
const SNIFFED: usize = 4096;

pub enum Target {
    InPlace {
        start: u64,
        length: u64,
    },
    Copied(Vec<u8>),
    /// It may hold messages, and the stream has passed it.
    Passed,
    NoData,
}

#[derive(Default)]
pub struct Targets {
    by_name: FxHashMap<u128, Target>,
    copied: u64,
}

fn key(name: &[u8]) -> u128 {
    xxh3_128(name.strip_prefix(b"./").unwrap_or(name))
}

impl Targets {
    /// Call it before the entry is read. `is_container` judges the entry's first bytes.
    pub fn note(
        &mut self,
        name: &[u8],
        window: &mut dyn Window,
        [start, length]: [u64; 2],
        is_container: fn(&[u8]) -> bool,
    ) -> io::Result<()> {
        let target = if self.by_name.len() == MOST_ENTRIES {
            // The name may be that of an earlier entry, which a link no longer means.
            self.by_name.remove(&key(name));
            return Ok(());
        } else if window.reach().is_none() {
            Target::InPlace { start, length }
        } else {
            let first = window.at(start, SNIFFED)?;
            let first = &first[..first.len().min(SNIFFED).min(length as usize)];
            let is_data =
                [b"GRIB", b"BUFR"].iter().any(|word| memmem::find(first, *word).is_some())
                    || is_container(first)
                    || naming::says_messages(&text::from_bytes(name));
            if !is_data {
                Target::NoData
            } else if length <= MOST_COPIED - self.copied {
                self.copied += length;
                let bytes = window.at(start, length as usize)?;
                Target::Copied(bytes[..bytes.len().min(length as usize)].to_vec())
            } else {
                Target::Passed
            }
        };
        self.by_name.insert(key(name), target);
        Ok(())
    }

    pub fn get(&self, name: &[u8]) -> Option<&Target> {
        self.by_name.get(&key(name))
    }
}
