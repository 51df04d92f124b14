//! Reads an input from its first byte to its last on one thread, through any containers.

use std::io;
use std::sync::Arc;

#[cfg(feature = "remote")]
use super::indexed::applies as has_index;
use super::{Run, Settings, Tools};
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::frame::{self, Cursor};
use crate::record::Origin;
use crate::record::job::{Event, Job, Out};
use crate::source::container::{self, Visitor};
use crate::source::{self, Input, Listed, Window, naming};

/// A file whose name promises nothing is skipped unless a message starts this early.
pub const SNIFFED: usize = 4096;

/// Whether little of an input will be skipped: the values are unpacked, or every message is copied.
fn wants_all<J: Job>(settings: &Settings) -> bool {
    settings.values || J::MERGES_FIELDS && settings.selection.selects_all()
}

#[cfg(not(feature = "remote"))]
fn has_index(_: &Input, _: &Settings) -> bool {
    false
}

/// Whether threads should share an input. Hops gain from that, but not a download or an index.
pub fn suits_chunks<J: Job>(input: &Input, settings: &Settings) -> bool {
    input.suits_splitting()
        && !(input.is_remote() && (wants_all::<J>(settings) || has_index(input, settings)))
}

impl<J: Job> Run<'_, J> {
    pub(super) fn read_whole(
        &self,
        listed: Listed,
        tools: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) {
        let input = match listed {
            _ if out.pace().and(self.go_on()).is_err() => return,
            Ok(input) => Arc::new(input),
            Err(finding) => return out.push(Event::Finding(finding)),
        };
        out.push(Event::Start(input.clone()));
        let has_messages = match self.read_indexed(&input, tools, out) {
            Ok(None) => {
                out.parcel.bytes += input.size;
                true
            }
            Ok(Some(done)) => self.read_all(&input, &done, tools, out),
            Err(error) => {
                self.report_unreadable(&input, 0, &error, out);
                false
            }
        };
        input.release();
        out.push(Event::End { has_messages });
    }

    #[cfg(not(feature = "remote"))]
    fn read_indexed(
        &self,
        _: &Input,
        _: &mut Tools,
        _: &mut Out<'_, J::Batch>,
    ) -> io::Result<Option<Vec<u64>>> {
        Ok(Some(Vec::new()))
    }

    /// Returns whether it has messages. Those that start at the offsets in `done` give no records.
    fn read_all(
        &self,
        input: &Input,
        done: &[u64],
        tools: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) -> bool {
        let mut reading = Reading {
            run: self,
            input,
            done,
            tools,
            out,
            found_any: false,
            has_faults: false,
            offset: 0,
        };
        let outcome = input.read_for(wants_all::<J>(self.settings), |window| {
            container::visit(window, &mut reading)?;
            window.failure().map_or(Ok(window.size()), |why| Err(io::Error::other(why)))
        });
        let Reading { found_any, has_faults, offset, .. } = reading;
        match outcome.and_then(|inner| inner) {
            Ok(size) => {
                out.parcel.bytes += size.unwrap_or(input.size);
                if !found_any && !has_faults && is_promised(input) {
                    let fault =
                        Fault::new(0, Rule::NoMessages, "no entry of the archive holds a message");
                    out.push(Event::Finding(fault.within(&input.name, None)));
                }
            }
            Err(error) => self.report_unreadable(input, offset, &error, out),
        }
        found_any
    }

    pub(super) fn report_unreadable(
        &self,
        input: &Input,
        offset: u64,
        error: &io::Error,
        out: &mut Out<'_, J::Batch>,
    ) {
        if !out.is_stopped() && self.go_on().is_ok() {
            let fault = Fault::new(offset, Rule::Unreadable, source::describe(error));
            out.push(Event::Finding(fault.within(&input.name, None)));
        }
    }
}

fn is_promised(input: &Input) -> bool {
    input.named || naming::says_messages(&input.name)
}

struct Reading<'a, 'b, J: Job> {
    run: &'a Run<'a, J>,
    input: &'a Input,
    done: &'a [u64],
    tools: &'a mut Tools,
    out: &'a mut Out<'b, J::Batch>,
    found_any: bool,
    has_faults: bool,
    /// How far the current leaf was read.
    offset: u64,
}

impl<J: Job> Visitor for Reading<'_, '_, J> {
    fn leaf(&mut self, window: &mut dyn Window, entry: Option<&str>) -> io::Result<()> {
        let start = window.at(0, 64)?;
        let mut opening = [0; 64];
        let opening_length = start.len().min(opening.len());
        opening[..opening_length].copy_from_slice(&start[..opening_length]);
        if frame::first_start(&opening).is_none()
            && !entry.map_or_else(|| is_promised(self.input), naming::says_messages)
        {
            let sniffed = window.at(0, SNIFFED)?;
            if frame::first_start(&sniffed[..sniffed.len().min(SNIFFED)]).is_none() {
                return Ok(());
            }
        }
        let annotator = self.run.annotator(Origin { path: &self.input.name, entry });
        let Tools { frames, decoder, .. } = &mut *self.tools;
        let (mut cursor, mut context) = (Cursor::default(), self.run.first_context());
        while !cursor.finished {
            self.run.go_on()?;
            self.offset = cursor.offset;
            if self.done.last().is_some_and(|&last| cursor.offset <= last) {
                frames.clear();
                frames.step(window, &mut cursor, u64::MAX)?;
                self.found_any |= cursor.found_any;
                match frames.messages().any(|frame| self.done.binary_search(&frame.offset).is_ok())
                {
                    true => context.messages += 1,
                    false => annotator.annotate(frames, &mut context, decoder, window, self.out)?,
                }
                continue;
            }
            let stepped =
                annotator.step((frames, &mut cursor), &mut context, decoder, window, self.out);
            self.found_any |= cursor.found_any;
            stepped?;
        }
        // A stream that broke off is reported as that, not as empty.
        match cursor.found_any || window.failure().is_some() {
            true => Ok(()),
            false => self.fault(entry, frame::no_messages(&opening[..opening_length])),
        }
    }

    fn fault(&mut self, entry: Option<&str>, fault: Fault) -> io::Result<()> {
        self.has_faults = true;
        self.out.push(Event::Finding(fault.within(&self.input.name, entry)));
        self.out.pace()
    }
}
