//! The job that copies each selected field or message, as a valid message.

use std::io::{self, Write};

use super::reports;
use crate::frame::Format;
use crate::record::Record;
use crate::record::job::{Batch, Event, Job, Out};
use crate::source::Window;

/// A large message is copied in pieces of this size, so that it needs no more memory.
const PIECE: u64 = 1 << 20;
/// Tables that wait for an observation to need them. NCEP's take about 50 kB.
pub(super) const MOST_WAITING: usize = 64 << 20;

pub struct Extract;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Field,
    Observation,
    /// BUFR tables that were not selected, but without which later observations are noise.
    Tables,
    /// No bytes: the next label applies from here on.
    Label,
}

pub(super) struct Label {
    /// Where its output's name lies in `names`.
    pub name: std::ops::Range<usize>,
    /// The same for a repeat of it.
    pub identity: Option<u128>,
    /// Whether it is the message before, for another of its levels. An output takes it only once.
    pub is_again: bool,
}

#[derive(Default)]
pub struct Pieces {
    bytes: Vec<u8>,
    /// Each run of bytes with one role, by where it ends.
    runs: Vec<(Role, usize)>,
    /// BUFR reports that were copied only because they share a message with selected ones.
    pub unasked: u64,
    /// For `Sort`: whether a BUFR message of several reports was copied whole.
    pub has_shared_messages: bool,
    /// For `Sort`: what each message is, one for each run of `Role::Label`. A message may go on in the next batch.
    pub(super) labels: Vec<Label>,
    pub(super) names: Vec<u8>,
}

impl Batch for Pieces {
    fn weight(&self) -> usize {
        self.bytes.len() + self.labels.len()
    }
}

impl Pieces {
    pub(super) fn label(&mut self, label: Label) {
        self.labels.push(label);
        self.runs.push((Role::Label, self.bytes.len()));
    }

    /// Each run of bytes with one role.
    pub(super) fn runs(&self) -> impl Iterator<Item = (Role, &[u8])> {
        let mut start = 0;
        self.runs
            .iter()
            .map(move |&(role, end)| (role, &self.bytes[std::mem::replace(&mut start, end)..end]))
    }

    fn push(&mut self, role: Role, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.runs.pop_if(|last| last.0 == role);
        self.runs.push((role, self.bytes.len()));
    }

    /// Writes the pieces. `waiting` holds the current input's tables until they are needed.
    pub fn write(&self, waiting: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
        for (role, bytes) in self.runs() {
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

fn piece(start: u64, left: u64, window: &mut dyn Window) -> io::Result<&[u8]> {
    let want = PIECE.min(left) as usize;
    window.at(start, want)?.get(..want).ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
}

fn copy(
    role: Role,
    offset: u64,
    length: u64,
    window: &mut dyn Window,
    out: &mut Out<'_, Pieces>,
) -> io::Result<()> {
    for start in (offset..offset + length).step_by(PIECE as usize) {
        out.batch.push(role, piece(start, offset + length - start, window)?);
        window.verify(false)?;
        out.pace()?;
    }
    Ok(())
}

/// A hash of all the bytes of a record's message.
pub fn message_hash(record: &Record<'_>, window: &mut dyn Window) -> io::Result<u128> {
    let (frame, mut hash) = (record.place.frame, xxhash_rust::xxh3::Xxh3Default::new());
    for start in (0..frame.length).step_by(PIECE as usize) {
        hash.update(piece(frame.offset + start, frame.length - start, window)?);
    }
    window.verify(false)?;
    Ok(hash.digest128())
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
        if let Some(cut) = reports::cut(record) {
            match cut {
                Ok(message) => out.batch.push(Role::Observation, &message),
                Err(refusal) => out.push(Event::Finding(refusal)),
            }
            return Ok(());
        }
        out.batch.unasked += record.bufr().map_or(0, |report| report.unasked.into());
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
