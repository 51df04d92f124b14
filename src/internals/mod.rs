//! Entry points for the benchmarks and the fuzzers, which work on bytes in memory.

mod qa;
pub mod values;

use std::convert::Infallible;
use std::sync::Arc;

use clap::ValueEnum;

use crate::bufr;
use crate::extract::Extract;
use crate::frame::{Cursor, Format, Frames};
use crate::grib::{edition1, edition2};
use crate::output::{self, Lines};
use crate::pipeline::{self, Settings};
use crate::record::job::{Event, Job};
use crate::record::{BufrMode, COLUMNS};
use crate::select::Selection;
use crate::source::{Input, Location};

/// Frames every message, and calls `each` after each step. Returns how many there were.
fn each_step(mut bytes: &[u8], mut each: impl FnMut(&Frames)) -> usize {
    let (mut frames, mut cursor, mut count) = (Frames::default(), Cursor::default(), 0);
    while !cursor.finished && frames.step(&mut bytes, &mut cursor, u64::MAX).is_ok() {
        count += frames.messages().count();
        each(&frames);
        frames.clear();
    }
    count
}

/// The number of whole messages.
pub fn frame(bytes: &[u8]) -> usize {
    each_step(bytes, |_| ())
}

/// The number of fields and BUFR messages whose headers parse.
pub fn parse(bytes: &[u8]) -> usize {
    let mut count = 0;
    each_step(bytes, |frames| {
        for frame in frames.messages() {
            let mut sections = frames.sections(frame);
            match frame.format {
                Format::Grib1 => count += usize::from(edition1::parse(sections).is_some()),
                Format::Bufr => {
                    count +=
                        usize::from(sections.next().and_then(|all| bufr::parse(all.head)).is_some())
                }
                Format::Grib2 => {
                    let Ok(()) = edition2::each_field(sections, |_| {
                        count += 1;
                        Ok::<(), Infallible>(())
                    });
                }
            }
        }
    });
    count
}

fn in_memory(bytes: &Arc<[u8]>) -> Input {
    let (location, name) = (Location::Memory(bytes.clone()), "memory".into());
    Input { location, name, named: true, size: 0, changed: None, version: None }
}

fn run<J: Job>(
    bytes: &Arc<[u8]>,
    settings: Settings,
    job: &J,
    mut each: impl FnMut(Event<J::Batch>),
) {
    let Ok(()) = pipeline::run([Ok(in_memory(bytes))].into_iter(), &settings, job, |parcel| {
        parcel.events.into_iter().for_each(&mut each);
        Ok::<(), Infallible>(())
    });
}

/// Scans to a text format, and returns the length of the text. `None` for a wrong argument.
pub fn write(
    bytes: &Arc<[u8]>,
    format: &str,
    bufr: &str,
    condition: Option<&str>,
) -> Option<usize> {
    let format = output::Format::from_str(format, false).ok()?;
    let columns: Vec<_> = COLUMNS.iter().filter(|_| format != output::Format::Table).collect();
    let selection = Selection::parse(condition, None, None).ok()?;
    let settings =
        Settings { selection, bufr: BufrMode::from_str(bufr, false).ok()?, ..Settings::default() };
    let mut length = 0;
    run(bytes, settings, &Lines::new(format, &columns)?.0, |event| {
        if let Event::Batch(text) = event {
            length += text.len();
        }
    });
    Some(length)
}

/// The messages that `extract` writes for the fields that meet a condition.
pub fn extract(bytes: &Arc<[u8]>, condition: &str) -> Vec<u8> {
    let selection = Selection::parse([condition], None, None).unwrap_or_default();
    let (mut waiting, mut extracted) = (Vec::new(), Vec::new());
    run(bytes, Settings { selection, ..Settings::default() }, &Extract, |event| {
        if let Event::Batch(pieces) = event {
            let _ = pieces.write(&mut waiting, &mut extracted);
        }
    });
    extracted
}

/// Checks the bytes by an expectation file, or by what they themselves teach. Returns the rules
/// that are broken, or why the file is refused.
pub fn check(bytes: &Arc<[u8]>, expectation: Option<&[u8]>) -> Result<Vec<&'static str>, String> {
    qa::check(&in_memory(bytes), expectation)
}
