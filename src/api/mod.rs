//! The library's way to scan: owned records, delivered in order on the calling thread.

use std::convert::Infallible;
use std::io;
use std::path::Path;

use crate::record::job::{Batch, Event, Job, Out};
use crate::record::{self, COLUMNS};
use crate::source::{Request, Window};
use crate::{Finding, Level, Time, pipeline};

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
}

struct Own;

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
        _: &mut dyn Window,
        out: &mut Out<'_, Vec<Record>>,
    ) -> io::Result<()> {
        let mut text = String::new();
        let ends = COLUMNS.iter().map(|column| {
            (column.get)(record, &mut out.scratch).inspect(|value| value.write(&mut text));
            text.len() as u32
        });
        let (ends, frame) = (ends.collect(), record.place.frame);
        out.batch.push(Record {
            text,
            ends,
            offset: frame.offset,
            length: frame.length,
            level: record.level().copied(),
            reference_time: record.reference_time(),
            valid_time: record.valid_time(),
        });
        Ok(())
    }
}

/// Scans a file, a folder or a URL, and calls `each` with every record and finding, in order.
///
/// Damage does not end the scan. BUFR is read as far as its headers. To survive a file that
/// shrinks while it is mapped, the first large file installs a handler for SIGBUS, which passes
/// on any fault that is not its own. It blocks, so do not call it on an async runtime's thread.
pub fn scan(input: impl AsRef<Path>, mut each: impl FnMut(Result<Record, Finding>)) {
    let request = Request { names: vec![input.as_ref().into()], ..Request::default() };
    let Ok(()) = pipeline::run(request.inputs(), &pipeline::Settings::default(), &Own, |parcel| {
        for event in parcel.events {
            match event {
                Event::Batch(records) => records.into_iter().map(Ok).for_each(&mut each),
                Event::Finding(finding) => each(Err(finding)),
                Event::Start(_) | Event::End { .. } => {}
            }
        }
        Ok::<(), Infallible>(())
    });
}
