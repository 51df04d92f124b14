//! From where a field lay when it was scanned to its values, or to the places of its points.

use std::fs;
use std::io;
use std::sync::LazyLock;

use xxhash_rust::xxh3::xxh3_64;

use super::tree::{Access, Content, Place, Source};
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::frame::{Cursor, Format, Frames};
use crate::grib::{edition1, edition2, unsigned};
use crate::record::{self, Body, Origin, Record};
use crate::source::container::{self, Visitor};
use crate::source::{self, Fetcher, Input, Location, Request, Window};

const END_MARK: &[u8] = b"7777";
/// A longer range of a local file is read in place, since the field may be a small part of it.
const LONGEST_COPIED: u64 = 4 << 20;

/// One for the process, so that all reads share its connections.
static FETCHER: LazyLock<Fetcher> = LazyLock::new(Fetcher::default);

/// What to take from a range of bytes.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub content: Content,
    /// Whether the range stands for its first field, as for kerchunk's codec, and not its last.
    pub is_first: bool,
    /// Whether to put the points row after row, and not as the scanning mode lists them.
    pub is_arranged: bool,
}

type Failed = (Rule, String);

/// Where a field lies in source 0. Its entry has this `start` there, if it has byte ranges.
pub(crate) fn place(record: &Record<'_>, start: Option<u64>) -> Place {
    let record::Place { frame, field, fields, .. } = record.place;
    let length = match record.grib2().filter(|_| field < fields) {
        Some(field) => field.sections[7].offset + field.sections[7].length - frame.offset,
        None => frame.length,
    };
    Place { source: 0, mark: mark(record), offset: start.unwrap_or(0) + frame.offset, length }
}

/// The mark of a [`Place`]: a hash of the octets that state the field's time, parameter and
/// level. Saved references hold it, so it must never change.
fn mark(record: &Record<'_>) -> u32 {
    let hash = |head: &[u8], length: usize| xxh3_64(&head[..head.len().min(length)]);
    let hashed = match record.body {
        Body::Grib2(field) => hash(field.head(1), 21) ^ hash(field.head(4), 64),
        Body::Grib1(edition1::Field { product: p, .. }) => {
            let (time, [kind, high, low]) = (p.reference_time, p.level);
            let date = [time.year as u8, time.month, time.day, time.hour, time.minute];
            let what = [p.table_version, p.number, kind, high, low];
            let steps = [p.time_unit, p.p1, p.p2, p.time_range, p.process];
            xxh3_64([date, what, steps].as_flattened()) ^ hash(p.local, 12)
        }
        Body::Bufr(_) => 0,
    };
    hashed as u32
}

impl Source {
    /// How to come back to an input, or why there is no way.
    pub fn of(input: &Input, access: Access) -> Result<Self, String> {
        let address = match &input.location {
            Location::File(path) => {
                std::path::absolute(path).map_err(|error| source::describe(&error))?.into()
            }
            _ if input.is_remote() => input.address(),
            _ => return Err("a pipe cannot be read again; save it to a file first".into()),
        };
        Ok(Self { address, access })
    }

    /// Gives `each` the contents of these places, by their index, until it returns false. The
    /// places are in the order of their offsets.
    pub fn read(
        &self,
        places: &[Place],
        wanted: Wanted,
        each: &mut dyn FnMut(usize, Vec<f64>) -> bool,
    ) -> Result<(), Finding> {
        let mut reading = Reading { places, wanted, each, done: 0, entry: None, failed: None };
        let outcome = match &self.access {
            Access::Ranges => self.read_ranges(&mut reading),
            Access::Sequential { entry } => {
                reading.entry = entry.as_deref();
                self.read_in_sequence(&mut reading)
            }
        };
        let Some(place) = places.get(reading.done) else { return Ok(()) };
        let (rule, detail) = reading.failed.unwrap_or_else(|| match outcome {
            Ok(()) => changed(),
            Err(error) => (Rule::Unreadable, source::describe(&error)),
        });
        Err(self.finding(Fault::new(place.offset, rule, detail)))
    }

    fn input(&self) -> io::Result<Input> {
        let request = Request { names: vec![self.address.clone()], ..Request::default() };
        let listed = request.inputs().next().ok_or(io::ErrorKind::NotFound)?;
        listed.map_err(|finding| io::Error::other(finding.fault.detail))
    }

    fn read_ranges(&self, reading: &mut Reading<'_>) -> io::Result<()> {
        while let Some(&Place { offset, length, .. }) = reading.places.get(reading.done) {
            let end = offset.saturating_add(length);
            if length > LONGEST_COPIED && fs::metadata(&self.address).is_ok() {
                self.input()?.read(|window| reading.next(window, offset))??;
            } else {
                let message = completed(FETCHER.read(&self.address, offset..end)?);
                reading.next(&mut message.as_slice(), 0)?;
            }
        }
        Ok(())
    }

    fn read_in_sequence(&self, reading: &mut Reading<'_>) -> io::Result<()> {
        self.input()?.read(|window| container::visit(window, reading))?
    }
}

struct Reading<'a> {
    places: &'a [Place],
    wanted: Wanted,
    each: &'a mut dyn FnMut(usize, Vec<f64>) -> bool,
    /// How many of the places need no more work.
    done: usize,
    entry: Option<&'a str>,
    failed: Option<Failed>,
}

impl Reading<'_> {
    /// Reads the next place, whose message starts at `offset` of this window.
    fn next(&mut self, window: &mut dyn Window, offset: u64) -> io::Result<()> {
        let Place { length, mark, .. } = self.places[self.done];
        match decode(window, offset, length, Some(mark), self.wanted) {
            Ok(values) => {
                let goes_on = (self.each)(self.done, values);
                self.done = if goes_on { self.done + 1 } else { self.places.len() };
                Ok(())
            }
            Err(failed) => {
                self.failed = Some(failed);
                Err(io::ErrorKind::InvalidData.into())
            }
        }
    }
}

impl Visitor for Reading<'_> {
    fn leaf(&mut self, window: &mut dyn Window, entry: Option<&str>) -> io::Result<()> {
        if entry != self.entry {
            return Ok(());
        }
        while let Some(place) = self.places.get(self.done) {
            self.next(window, place.offset)?;
        }
        // Only an error ends the walk, and the rest of the container need not be unpacked.
        Err(io::ErrorKind::Interrupted.into())
    }

    /// Damage elsewhere in the container was reported when it was scanned.
    fn fault(&mut self, _: Option<&str>, _: Fault) -> io::Result<()> {
        Ok(())
    }
}

fn changed() -> Failed {
    let detail = "the field that was here when the file was scanned is gone; open it again, or write its references again";
    (Rule::Unreadable, detail.to_owned())
}

/// A range that stops short of its GRIB2 message's end, as a message of its own.
fn completed(mut bytes: Vec<u8>) -> Vec<u8> {
    if let Some([b'G', b'R', b'I', b'B', _, _, _, 2, stated @ ..]) = bytes.first_chunk::<16>()
        && unsigned(stated) > bytes.len() as u64
    {
        bytes.extend(END_MARK);
        let length = bytes.len() as u64;
        bytes[8..16].copy_from_slice(&length.to_be_bytes());
    }
    bytes
}

/// What the codec `gribnote` makes of a chunk: the last field of these bytes, row after row.
#[cfg(feature = "binding")]
pub fn decode_chunk(bytes: Vec<u8>, content: Content) -> Result<Vec<f64>, String> {
    let (length, message) = (bytes.len() as u64, completed(bytes));
    let wanted = Wanted { content, is_first: false, is_arranged: true };
    decode(&mut message.as_slice(), 0, length, None, wanted).map_err(|(_, detail)| detail)
}

/// Frames the message at `offset`, and takes from the field that ends after `length` bytes.
fn decode(
    window: &mut dyn Window,
    offset: u64,
    length: u64,
    expected_mark: Option<u32>,
    wanted: Wanted,
) -> Result<Vec<f64>, Failed> {
    let (mut frames, mut cursor) = (Frames::default(), Cursor::guessing_at(offset));
    window.advance(offset, length);
    let stepped = frames.step(window, &mut cursor, offset.saturating_add(1));
    stepped.map_err(|error| (Rule::Unreadable, source::describe(&error)))?;
    let frame = frames.messages().next().filter(|frame| frame.offset == offset);
    let frame = frame.ok_or_else(changed)?;
    let origin = Origin { path: "", entry: None };
    let place = record::Place {
        origin,
        tables: Default::default(),
        frame,
        message: 1,
        field: 1,
        fields: 1,
    };
    let mut take_from = |body: Body<'_>| {
        let record = Record::new(place, body);
        match expected_mark.is_none_or(|expected| expected == mark(&record)) {
            true => take(&record, window, wanted),
            false => Err(changed()),
        }
    };
    let taken = match frame.format {
        Format::Grib1 => {
            edition1::parse(frames.sections(frame)).map(|field| take_from(Body::Grib1(&field)))
        }
        Format::Grib2 => {
            let mut found = None;
            let _ = edition2::each_field(frames.sections(frame), |field| {
                let end = field.sections[7].offset + field.sections[7].length - offset;
                if wanted.is_first || length == end || length == end + END_MARK.len() as u64 {
                    found = Some(take_from(Body::Grib2(field)));
                }
                found.as_ref().map_or(Ok(()), |_| Err(()))
            });
            found
        }
        Format::Bufr => None,
    };
    taken.unwrap_or_else(|| Err(changed()))
}

fn take(record: &Record<'_>, window: &mut dyn Window, wanted: Wanted) -> Result<Vec<f64>, Failed> {
    let geometry = record.geometry().ok_or_else(changed)?;
    let coordinates = || geometry.coordinates().map_err(|reason| (Rule::NotServed, reason));
    let mut points = match wanted.content {
        Content::Values => (record.decode_values(window))
            .map_err(|failure| (record::values::rule(&failure), failure.to_string()))?,
        Content::Latitudes => coordinates()?.latitudes,
        Content::Longitudes => coordinates()?.longitudes,
    };
    if let Some([rows, columns]) = geometry.shape().filter(|_| wanted.is_arranged) {
        if rows.checked_mul(columns) != Some(points.len()) {
            return Err((Rule::PointCount, "the field's values do not fill its grid".into()));
        }
        geometry.arrange(&mut points);
    }
    Ok(points)
}
