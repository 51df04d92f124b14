//! What a record of BUFR stands for: a message, one of its levels, or one of its reports.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use crate::bufr::{Contents, Decoded, Header, Subset};
use crate::level::Level;

#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub header: &'a Header<'a>,
    /// Null unless decoding was asked for.
    pub decoded: Option<bool>,
    /// The whole message, if it was decoded.
    pub message: Option<&'a Decoded<'a>>,
    /// What the message holds or, with a `subset`, what that one holds.
    pub contents: Option<&'a Contents>,
    /// The level that this record stands for, and the number of values there.
    pub level: Option<(Level, u64)>,
    /// The report that this record stands for.
    pub subset: Option<Subset<'a>>,
    /// What the file's own table A calls the message.
    pub ncep_type: Option<&'a str>,
    /// Whether an earlier record of the same message was selected.
    pub is_repeat: bool,
    /// For a job that takes whole messages: the reports to keep, from 0, unless that is all.
    pub part: Option<&'a [u16]>,
    /// For such a job: how many reports come along that would not be selected by themselves.
    pub unasked: u16,
    /// The whole message if decoding was asked for, and else its header.
    pub(super) bytes: &'a [u8],
}

impl<'a> Report<'a> {
    /// The reports that the record stands for, from 0. A message of tables has none.
    fn range(&self) -> Range<usize> {
        match self.subset {
            Some(subset) => usize::from(subset.number) - 1..subset.number.into(),
            None if self.header.holds_tables() => 0..0,
            None => 0..self.header.subsets.into(),
        }
    }

    /// How many reports the record adds to those of the records before it.
    pub fn count(&self) -> u64 {
        if self.is_repeat && self.subset.is_none() { 0 } else { self.range().len() as u64 }
    }

    /// The reports that the record stands for, if they were decoded.
    pub fn subsets(&self) -> impl Iterator<Item = Subset<'a>> + use<'a> {
        let range = self.range();
        self.message.into_iter().flat_map(move |message| range.clone().map(|at| message.subset(at)))
    }

    /// The latitude and longitude of every position in those reports, as they state them.
    pub fn places(&self) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let range = self.range();
        let of = move |message: &'a Decoded<'a>| range.clone().flat_map(|at| message.positions(at));
        self.message.into_iter().flat_map(of).filter_map(|position| {
            let [latitude, longitude] = position.degrees();
            latitude.zip(longitude)
        })
    }

    /// The same for messages that are the same. Tables and messages without reports have none,
    /// since files repeat them by design.
    pub fn fingerprint(&self) -> Option<u64> {
        (self.decoded.is_some() && !self.range().is_empty()).then(|| xxh3_64(self.bytes))
    }
}
