//! Finds where messages start and end, and copies out the heads of their sections.
//!
//! Everything later works on those copies, so it is the same for a mapping, a pipe and a bucket.
//! A damaged message costs only itself: it is reported, and the search goes on behind it.

mod gap;
mod scout;
mod search;
mod sections;

use std::io;
use std::ops::Range;

pub use gap::Heading;
pub use scout::warm;
pub use search::first_start;

use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::source::Window;
use sections::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Grib1,
    Grib2,
    Bufr,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Grib1 => "grib1",
            Self::Grib2 => "grib2",
            Self::Bufr => "bufr",
        }
    }
}

/// How far framing has come. The next step depends on nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub offset: u64,
    pub finished: bool,
    /// Whether any message has started, whole or not.
    pub found_any: bool,
    /// The bytes up to the next start belong to a message that was already reported.
    in_damage: bool,
    previous_length: u64,
}

impl Cursor {
    /// A cursor dropped into the middle of an input, where it may be inside a message.
    pub fn guessing_at(offset: u64) -> Self {
        Self { offset, in_damage: true, ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub enum Event {
    Message(Frame),
    Fault(Fault),
}

impl Event {
    pub fn offset(&self) -> u64 {
        match self {
            Self::Message(frame) => frame.offset,
            Self::Fault(fault) => fault.offset,
        }
    }
}

/// A whole message.
#[derive(Clone, Debug)]
pub struct Frame {
    pub format: Format,
    pub edition: u8,
    pub offset: u64,
    pub length: u64,
    pub heading: Option<Heading>,
    sections: Range<usize>,
}

/// A section of a message, with as much of its start as describes it.
#[derive(Clone, Copy, Debug)]
pub struct Section<'a> {
    pub number: u8,
    pub offset: u64,
    pub length: u64,
    pub head: &'a [u8],
}

impl Section<'_> {
    pub const ABSENT: Self = Self { number: 0, offset: 0, length: 0, head: &[] };
}

#[derive(Clone, Debug)]
struct Stored {
    number: u8,
    offset: u64,
    length: u64,
    head: Range<usize>,
}

/// A run of framed messages. Its buffers are reused, so a message costs no allocation.
#[derive(Default)]
pub struct Frames {
    pub events: Vec<Event>,
    /// Whether BUFR messages are kept whole, for decoding.
    pub keep_bufr_data: bool,
    sections: Vec<Stored>,
    heads: Vec<u8>,
}

impl Frames {
    /// A message's sections in order. BUFR has one, which spans all that was kept.
    pub fn sections(&self, frame: &Frame) -> impl Iterator<Item = Section<'_>> {
        self.sections[frame.sections.clone()].iter().map(|stored| Section {
            number: stored.number,
            offset: stored.offset,
            length: stored.length,
            head: &self.heads[stored.head.clone()],
        })
    }

    /// How many fields a GRIB2 message holds: one for each data section.
    pub fn fields(&self, frame: &Frame) -> u32 {
        match &self.sections[frame.sections.clone()] {
            // A second field would repeat four sections, and the first needs seven.
            few if few.len() < 11 => 1,
            many => many.iter().filter(|stored| stored.number == 7).count() as u32,
        }
    }

    pub fn messages(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.events.iter().filter_map(|event| match event {
            Event::Message(frame) => Some(frame),
            Event::Fault(_) => None,
        })
    }

    pub fn is_full(&self) -> bool {
        self.events.len() >= 8192 || self.heads.len() >= 4 << 20
    }

    pub fn clear(&mut self) {
        self.events.clear();
        self.sections.clear();
        self.heads.clear();
    }

    /// Frames the gap at the cursor and the message after it, unless none starts before `limit`.
    /// Returns whether it moved. After an error, nothing of this step is kept.
    pub fn step(
        &mut self,
        window: &mut dyn Window,
        cursor: &mut Cursor,
        limit: u64,
    ) -> io::Result<bool> {
        let (events, mut next) = (self.events.len(), *cursor);
        let stepped = self.try_step(window, &mut next, limit).and_then(|moved| {
            let faults = self.events[events..].iter().any(|event| matches!(event, Event::Fault(_)));
            window.verify(faults || next.finished).map(|()| moved)
        });
        match stepped {
            Ok(true) => *cursor = next,
            _ => self.events.truncate(events),
        }
        stepped
    }

    fn try_step(
        &mut self,
        window: &mut dyn Window,
        cursor: &mut Cursor,
        limit: u64,
    ) -> io::Result<bool> {
        let mut gap = gap::Gap::starting_at(cursor.offset);
        // A guess starts among a message's values, which are not worth judging.
        let is_guess = cursor.in_damage && !cursor.found_any;
        let passed = if is_guess { gap::Gap::pass } else { gap::Gap::extend };
        let start =
            search::next_start(window, cursor.offset, limit, |bytes| passed(&mut gap, bytes))?;
        let Some((offset, format)) = start else {
            if gap.end() >= limit {
                return Ok(false);
            }
            if cursor.found_any && !cursor.in_damage {
                self.events.extend(gap.fault(cursor.previous_length, 0).map(Event::Fault));
            }
            (cursor.offset, cursor.finished) = (gap.end(), true);
            return Ok(true);
        };
        let (first_section, first_head) = (self.sections.len(), self.heads.len());
        let outcome = sections::read(window, offset, format, self)?;
        let (Outcome::Whole { length, .. } | Outcome::Damaged { length, .. }) = outcome;
        if !cursor.in_damage {
            self.events.extend(gap.fault(cursor.previous_length, length).map(Event::Fault));
        }
        cursor.found_any = true;
        match outcome {
            Outcome::Whole { edition, .. } => {
                let (heading, sections) = (gap.heading(), first_section..self.sections.len());
                let frame = Frame { format, edition, offset, length, heading, sections };
                self.events.push(Event::Message(frame));
                (cursor.offset, cursor.in_damage) = (offset + length, false);
                cursor.previous_length = length;
            }
            Outcome::Damaged { rule, detail, resume, .. } => {
                self.sections.truncate(first_section);
                self.heads.truncate(first_head);
                self.events.push(Event::Fault(Fault { offset, rule, detail }));
                (cursor.offset, cursor.in_damage) = (resume, true);
            }
        }
        Ok(true)
    }
}

/// The fault of an input that should hold messages and holds none. `start` is how it begins.
pub fn no_messages(start: &[u8]) -> Fault {
    let text = start.trim_ascii_start();
    let detail = match text {
        _ if start.is_empty() => "it is empty".into(),
        [b'<', ..] => format!("it looks like a web page: {}", gap::quoted(text)),
        _ => format!("no GRIB or BUFR message starts in it; it begins {}", gap::quoted(start)),
    };
    Fault::new(0, Rule::NoMessages, detail)
}
