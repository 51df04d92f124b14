//! Unpacks fields on several threads where one thread must read them: in a pipe, in a container,
//! or in one message.
//!
//! The reader copies a few megabytes of messages, the threads unpack those, and the records are
//! then made in order as ever.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::{Annotator, Context};
use crate::bufr;
use crate::frame::{Cursor, Format, Frame, Frames};
use crate::grib::values::Values;
use crate::grib::{edition1, edition2};
use crate::record::job::{Job, Out};
use crate::record::{Body, Place, Record};
use crate::source::Window;

const HELD_FOR_A_THREAD: usize = 1 << 20;
/// A larger message is unpacked in place by the reader.
const LONGEST_HELD: u64 = 32 << 20;
/// Less is unpacked before threads could start.
const LEAST_SHARED: usize = 64 << 10;

/// Copies of messages, and the offset of each.
#[derive(Default)]
struct Held {
    bytes: Vec<u8>,
    messages: Vec<(u64, Range<usize>)>,
}

impl Held {
    fn copy(&mut self, window: &mut dyn Window, offset: u64, length: usize) -> io::Result<()> {
        let start = self.bytes.len();
        while let done = self.bytes.len() - start
            && done < length
        {
            let bytes = window.at(offset + done as u64, (length - done).min(HELD_FOR_A_THREAD))?;
            if bytes.is_empty() {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            self.bytes.extend_from_slice(&bytes[..bytes.len().min(length - done)]);
        }
        self.messages.push((offset, start..start + length));
        window.verify(false)
    }

    fn from(&self, offset: u64) -> Option<&[u8]> {
        let after = self.messages.partition_point(|(start, _)| *start <= offset);
        let (start, range) = self.messages[..after].last()?;
        self.bytes[range.clone()].get((offset - start) as usize..).filter(|rest| !rest.is_empty())
    }
}

/// Shows the copies, and the input itself for what was not copied.
struct View<'a> {
    held: &'a Held,
    input: Option<&'a mut dyn Window>,
}

impl Window for View<'_> {
    fn at(&mut self, offset: u64, want: usize) -> io::Result<&[u8]> {
        match (self.held.from(offset), &mut self.input) {
            (None, Some(input)) => input.at(offset, want),
            (bytes, _) => Ok(bytes.unwrap_or_default()),
        }
    }

    fn size(&self) -> Option<u64> {
        self.input.as_ref()?.size()
    }

    fn reach(&self) -> Option<u64> {
        self.input.as_ref()?.reach()
    }

    fn start_in_input(&self) -> Option<u64> {
        self.input.as_ref()?.start_in_input()
    }

    fn verify(&mut self, doubt: bool) -> io::Result<()> {
        self.input.as_mut().map_or(Ok(()), |input| input.verify(doubt))
    }
}

impl<J: Job> Annotator<'_, J> {
    /// Frames the next messages and annotates them: one, unless threads are there to unpack more.
    pub fn step(
        &self,
        (frames, cursor): (&mut Frames, &mut Cursor),
        context: &mut Context,
        decoder: &mut bufr::Decoder,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        frames.clear();
        if self.unpackers < 2 {
            frames.step(window, cursor, u64::MAX)?;
            return self.annotate(frames, context, decoder, window, out);
        }
        let mut held = Held::default();
        let gathered = self.gather(frames, cursor, window, &mut held);
        if held.bytes.len() >= LEAST_SHARED {
            let (next, before) = (AtomicUsize::new(0), context.messages);
            let unpack = || self.unpack(frames, before, &held, &next);
            thread::scope(|scope| {
                let start = |_| thread::Builder::new().spawn_scoped(scope, unpack).ok();
                let others: Vec<_> = (1..self.unpackers).filter_map(start).collect();
                out.unpacked.extend(unpack());
                out.unpacked.extend(others.into_iter().flat_map(|other| other.join()).flatten());
            });
        }
        let mut view = View { held: &held, input: Some(window) };
        let annotated = self.annotate(frames, context, decoder, &mut view, out);
        out.unpacked.clear();
        annotated.and(gathered)
    }

    /// Stops after a message that it did not copy, since a stream forgets it at the next step.
    fn gather(
        &self,
        frames: &mut Frames,
        cursor: &mut Cursor,
        window: &mut dyn Window,
        held: &mut Held,
    ) -> io::Result<()> {
        while !cursor.finished
            && !frames.is_full()
            && held.bytes.len() < HELD_FOR_A_THREAD * self.unpackers
        {
            let start = cursor.offset;
            frames.step(window, cursor, u64::MAX)?;
            let is_held = |frame: &&Frame| {
                frame.offset >= start
                    && frame.format != Format::Bufr
                    && frame.length <= LONGEST_HELD
            };
            let last = frames.messages().next_back().filter(is_held);
            let Some(&Frame { offset, length, .. }) = last else { break };
            held.copy(window, offset, length as usize).inspect_err(|_| _ = frames.events.pop())?;
        }
        Ok(())
    }

    /// Walks all the held fields, and unpacks each selected one whose turn it draws from `next`.
    fn unpack(
        &self,
        frames: &Frames,
        before: u64,
        held: &Held,
        next: &AtomicUsize,
    ) -> Vec<((u64, u32), Box<Values>)> {
        let (mut unpacked, mut scratch) = (Vec::new(), String::new());
        let (mut passed, mut drawn) = (0, next.fetch_add(1, Ordering::Relaxed));
        for (frame, message) in frames.messages().zip(before + 1..).take(held.messages.len()) {
            let mut place = Place {
                origin: self.origin,
                tables: self.grib_tables,
                frame,
                message,
                field: 0,
                fields: frames.fields(frame),
            };
            let mut visit = |body: Body<'_>| {
                place.field += 1;
                if passed == drawn {
                    let record = Record::new(place, body);
                    if (self.selects)(&record, &mut scratch) {
                        // What fails here is left to the reader, which reports it.
                        let _ = record.read_values(&mut View { held, input: None });
                        unpacked.extend(
                            record
                                .values
                                .into_inner()
                                .map(|values| ((frame.offset, place.field), values)),
                        );
                    }
                    drawn = next.fetch_add(1, Ordering::Relaxed);
                }
                passed += 1;
            };
            if frame.format == Format::Grib2 {
                let Ok(()) = edition2::each_field(frames.sections(frame), |field| {
                    visit(Body::Grib2(field));
                    Ok::<(), std::convert::Infallible>(())
                });
            } else if let Some(field) = edition1::parse(frames.sections(frame)) {
                visit(Body::Grib1(&field));
            }
        }
        unpacked
    }
}
