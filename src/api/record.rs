//! A record that owns its columns, and the job that makes such records.

use std::io;
use std::sync::Arc;

use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::record::job::{Batch, Job, Out};
use crate::record::{self, COLUMNS};
use crate::references::fetch::{self, Wanted};
use crate::references::tree::{Access, Content, Place, Source};
use crate::source::{Input, Window};
use crate::{Finding, Level, Time};

/// One GRIB field or BUFR message.
#[derive(Clone, Debug)]
pub struct Record {
    /// Every column's text, end to end, and where each one ends.
    text: String,
    ends: Vec<u32>,
    offset: u64,
    length: u64,
    level: Option<Level>,
    reference_time: Option<Time>,
    valid_time: Option<Time>,
    /// How to come back to a GRIB field, and whether its input has byte ranges.
    place: Option<(Place, bool)>,
    /// A worker does not know it; it is filled in on delivery.
    pub(super) input: Option<Arc<Input>>,
}

impl Record {
    /// A column as text, by its name in `gribnote columns`. `None` if it is null or unknown.
    pub fn get(&self, column: &str) -> Option<&str> {
        let index = COLUMNS.iter().position(|known| known.name == column)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start as usize..self.ends[index] as usize]).filter(|text| !text.is_empty())
    }

    /// The message's first byte, within the archive entry or the unpacked stream if there is one.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The message's length in bytes.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The level, unless the product has none.
    pub fn level(&self) -> Option<Level> {
        self.level
    }

    /// The analysis or start of the forecast, unless the stated date is impossible.
    pub fn reference_time(&self) -> Option<Time> {
        self.reference_time
    }

    /// When the field holds; for a statistic, the end of its interval.
    pub fn valid_time(&self) -> Option<Time> {
        self.valid_time
    }

    /// Reads the field again and unpacks it: a value for each point, with NaN where there is
    /// none, in the order of the grid's scanning mode, as ecCodes gives them.
    ///
    /// A compressed input is unpacked from its start each time. It fails for BUFR, for spectral
    /// fields, for a pipe, for damaged data, and if the input no longer holds the field.
    ///
    /// ```
    /// gribnote::scan("testdata/era5.grib", |result| {
    ///     let record = result.unwrap();
    ///     let values = record.values().unwrap();
    ///     assert_eq!(record.get("points"), Some(values.len().to_string().as_str()));
    /// });
    /// ```
    pub fn values(&self) -> Result<Vec<f64>, Finding> {
        let entry = self.get("entry");
        let refuse = |reason: &str| {
            let fault = Fault::new(self.offset, Rule::NotServed, reason);
            fault.within(self.get("path").unwrap_or_default(), entry)
        };
        let ((place, has_ranges), input) = (self.place.zip(self.input.as_deref()))
            .ok_or_else(|| refuse("BUFR has no field of values"))?;
        let source =
            Source::of(input, Access::new(has_ranges, entry)).map_err(|why| refuse(&why))?;
        let wanted = Wanted { content: Content::Values, is_first: false, is_arranged: false };
        let mut values = Vec::new();
        source.read(&[place], wanted, &mut |_, read| {
            values = read;
            true
        })?;
        Ok(values)
    }
}

pub(super) struct Own;

impl Batch for Vec<Record> {
    fn weight(&self) -> usize {
        self.len() * 1024
    }
}

impl Job for Own {
    type Batch = Vec<Record>;

    fn add(
        &self,
        record: &record::Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Vec<Record>>,
    ) -> io::Result<()> {
        let mut text = String::new();
        let ends = COLUMNS.iter().map(|column| {
            (column.get)(record, &mut out.scratch).inspect(|value| value.write(&mut text));
            text.len() as u32
        });
        let (ends, frame, start) = (ends.collect(), record.place.frame, window.start_in_input());
        let place = record.bufr().is_none().then(|| (fetch::place(record, start), start.is_some()));
        out.batch.push(Record {
            text,
            ends,
            offset: frame.offset,
            length: frame.length,
            level: record.level().copied(),
            reference_time: record.reference_time(),
            valid_time: record.valid_time(),
            place,
            input: None,
        });
        Ok(())
    }
}
