//! Copies selected fields out as valid messages.

use std::io::{self, Write};

use crate::frame::Format;
use crate::record::Record;
use crate::record::job::{Batch, Job, Out};
use crate::source::Window;

/// A large message is copied in pieces of this size, so that it needs no more memory.
const PIECE: u64 = 1 << 20;
/// Tables that wait for an observation to need them. NCEP's take about 50 kB.
const MOST_WAITING: usize = 64 << 20;

pub struct Extract;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Field,
    Observation,
    /// BUFR tables that were not selected, but without which later observations are noise.
    Tables,
}

#[derive(Default)]
pub struct Pieces {
    bytes: Vec<u8>,
    /// Each run of bytes with one role, by where it ends.
    runs: Vec<(Role, usize)>,
}

impl Batch for Pieces {
    fn weight(&self) -> usize {
        self.bytes.len()
    }
}

impl Pieces {
    fn push(&mut self, role: Role, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.runs.pop_if(|last| last.0 == role);
        self.runs.push((role, self.bytes.len()));
    }

    /// Writes the pieces. `waiting` holds the current input's tables until they are needed.
    pub fn write(&self, waiting: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
        let mut start = 0;
        for &(role, end) in &self.runs {
            let bytes = &self.bytes[std::mem::replace(&mut start, end)..end];
            if role == Role::Tables && waiting.len() < MOST_WAITING {
                waiting.extend_from_slice(bytes);
                continue;
            }
            if role != Role::Field {
                out.write_all(&std::mem::take(waiting))?;
            }
            out.write_all(bytes)?;
        }
        Ok(())
    }
}

fn copy(
    role: Role,
    offset: u64,
    length: u64,
    window: &mut dyn Window,
    out: &mut Out<'_, Pieces>,
) -> io::Result<()> {
    for start in (offset..offset + length).step_by(PIECE as usize) {
        let want = PIECE.min(offset + length - start) as usize;
        let bytes = window.at(start, want)?.get(..want).ok_or(io::ErrorKind::UnexpectedEof)?;
        out.batch.push(role, bytes);
        window.verify(false)?;
        out.pace()?;
    }
    Ok(())
}

impl Job for Extract {
    type Batch = Pieces;
    const MERGES_FIELDS: bool = true;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Pieces>,
    ) -> io::Result<()> {
        let frame = record.place.frame;
        let Some(field) = record.grib2().filter(|_| record.place.fields > 1) else {
            let role = if frame.format == Format::Bufr { Role::Observation } else { Role::Field };
            return copy(role, frame.offset, frame.length, window, out);
        };
        // The sections in force already have an earlier field's bitmap in place of a pointer to it.
        let sections = field.sections[1..].iter().filter(|section| section.length > 0);
        let length = 16 + sections.clone().map(|section| section.length).sum::<u64>() + 4;
        out.batch.push(Role::Field, &field.head(0)[..8]);
        out.batch.push(Role::Field, &length.to_be_bytes());
        for section in sections {
            copy(Role::Field, section.offset, section.length, window, out)?;
        }
        out.batch.push(Role::Field, b"7777");
        Ok(())
    }

    fn pass_over(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Pieces>,
    ) -> io::Result<()> {
        match record.bufr() {
            Some(report) if report.header.holds_tables() && record.place.field == 1 => copy(
                Role::Tables,
                record.place.frame.offset,
                record.place.frame.length,
                window,
                out,
            ),
            _ => Ok(()),
        }
    }
}
