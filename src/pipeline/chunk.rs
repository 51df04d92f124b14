//! Reads one chunk of a large input, beside the threads that read its other chunks.
//!
//! A chunk starts at an arbitrary byte, so its thread guesses: it frames from the first thing
//! that looks like a message. The thread before it then hands over a baton with the true position.
//! The guess is used only from a message that the true walk also reaches, so a message that lies
//! inside another's data fools nobody. The baton moves on before any record is formatted.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{io, mem};

use crossbeam_channel::{Receiver, Sender};

use super::{Run, Tools};
use crate::frame::{self, Cursor, Frames};
use crate::record::job::{Event, Job, Out};
use crate::record::{Context, Origin};
use crate::source::{DENSE_BELOW, Input, Shared, Window};

/// Smaller messages lie close enough for the processor to read ahead by itself.
const SCOUTED_STRIDES: Range<u64> = 1024..DENSE_BELOW;

pub struct SplitInput {
    pub input: Arc<Input>,
    pub shared: Shared,
    pub size: u64,
    /// Whether its first hops had to wait for a disk.
    pub is_cold: bool,
    /// Whether it starts with BUFR.
    pub is_bufr: bool,
    /// The mean size of recent messages. It steers speed, never results.
    pub stride: AtomicU64,
}

pub struct Chunk {
    pub split: Arc<SplitInput>,
    pub start: u64,
    pub end: u64,
    pub from_previous: Option<Receiver<Baton>>,
    pub to_next: Option<Sender<Baton>>,
}

pub struct Baton {
    cursor: Cursor,
    context: Context,
}

/// Events framed from a guessed start, and the cursor after them.
#[derive(Default)]
struct Guess(Vec<frame::Event>, Cursor);

impl Guess {
    fn make(frames: &mut Frames, window: &mut dyn Window, chunk: &Chunk) -> Self {
        let mut cursor = Cursor::guessing_at(chunk.start);
        // An error only ends the guess; the true walk will meet it again if it matters.
        while cursor.offset < chunk.end
            && !cursor.finished
            && !frames.is_full()
            && matches!(frames.step(window, &mut cursor, chunk.end), Ok(true))
        {}
        Self(mem::take(&mut frames.events), cursor)
    }

    /// Takes over the rest of the guess if the true walk has just framed one of its messages.
    fn join(&mut self, frames: &mut Frames, cursor: &mut Cursor) {
        let Some(frame::Event::Message(last)) = frames.events.last() else { return };
        let found = self.0.partition_point(|event| event.offset() <= last.offset);
        if matches!(self.0[..found].last(), Some(frame::Event::Message(same)) if same.offset == last.offset)
        {
            frames.events.extend(self.0.drain(..).skip(found));
            *cursor = self.1;
        }
    }
}

impl<J: Job> Run<'_, J> {
    pub(super) fn read_chunk(
        &self,
        mut chunk: Chunk,
        tools: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) {
        let split = chunk.split.clone();
        let is_last = chunk.to_next.is_none();
        let stride = split.stride.load(Ordering::Relaxed);
        let mut window = split.shared.window(stride);
        let ready = match &chunk.from_previous {
            Some(previous) => previous.try_recv().ok(),
            None => {
                out.push(Event::Start(split.input.clone()));
                Some(Baton { cursor: Cursor::default(), context: self.first_context() })
            }
        };
        let is_passed = ready.as_ref().is_some_and(|baton| baton.cursor.offset >= chunk.end);
        if !is_passed && !split.input.is_remote() && SCOUTED_STRIDES.contains(&stride) {
            window.advance(chunk.start, stride);
            let bytes = window.at(chunk.start, 1).unwrap_or_default();
            frame::warm(&bytes[..bytes.len().min((chunk.end - chunk.start) as usize)]);
        }
        tools.frames.clear();
        let mut guess = Guess::default();
        let baton = ready.or_else(|| {
            guess = Guess::make(&mut tools.frames, &mut *window, &chunk);
            chunk.from_previous.as_ref()?.recv().ok()
        });
        // No baton comes if an earlier chunk failed, and has said why.
        if let Some(mut baton) = baton
            && let Err(error) = self.walk(&mut chunk, &mut baton, guess, &mut *window, tools, out)
        {
            self.report_unreadable(&split.input, baton.cursor.offset, &error, out);
        }
        out.parcel.bytes += chunk.end.min(split.size) - chunk.start;
        if is_last {
            out.push(Event::End { has_messages: true });
        }
    }

    fn walk(
        &self,
        chunk: &mut Chunk,
        Baton { cursor, context }: &mut Baton,
        mut guess: Guess,
        window: &mut dyn Window,
        Tools { frames, decoder, .. }: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        let annotator = self.annotator(Origin { path: &chunk.split.input.name, entry: None });
        let end = if chunk.to_next.is_some() { chunk.end } else { u64::MAX };
        let (first_offset, first_message) = (cursor.offset, context.messages);
        while cursor.offset < end && !cursor.finished {
            let stepped = self.go_on().and_then(|()| frames.step(window, cursor, u64::MAX));
            guess.join(frames, cursor);
            if stepped.is_err() || frames.is_full() && cursor.offset < end {
                annotator.annotate(frames, context, decoder, window, out)?;
                stepped?;
                frames.clear();
                guess = Guess::default();
            }
        }
        let mut pass_on = |context: Context| {
            if let Some(stride) =
                (cursor.offset - first_offset).checked_div(context.messages - first_message)
            {
                chunk.split.stride.store(stride, Ordering::Relaxed);
            }
            if let Some(next) = chunk.to_next.take() {
                let _ = next.send(Baton { cursor: *cursor, context });
            }
        };
        let early = context.after(frames).map(&mut pass_on);
        annotator.annotate(frames, context, decoder, window, out)?;
        early.unwrap_or_else(|| pass_on(context.clone()));
        Ok(())
    }
}
