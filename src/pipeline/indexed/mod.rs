//! Reads only those messages of a remote object that the index beside it cannot rule out.
//!
//! An index is somebody else's word. So it must cover the object without a hole, the first and
//! the last message must be what it says, and so must each message that is fetched. Otherwise
//! the object is read as if it had no index.

mod claim;
mod fetched;
mod lines;
mod names;
mod witness;

use std::io;
use std::ops::Range;

use super::{Run, Settings, Tools};
use crate::frame::{Cursor, Event, Frames};
use crate::record::job::{Job, Out};
use crate::record::{Context, Origin};
use crate::source::remote::Object;
use crate::source::{Input, Location, Window};
use claim::Claim;
use fetched::WIDEST_BRIDGE;
use lines::Index;
use witness::Field;

/// What usually holds a message's headers.
const HEADERS: u64 = 4 << 10;
/// Up to this many bytes, messages are fetched whole even for their headers: that halves the requests.
const WHOLE_UP_TO: u64 = 16 << 20;
/// This much is fetched and checked before any of it is passed on.
const BATCH: u64 = 32 << 20;

/// `None` once the index has served. Else the object must still be read, without the messages at
/// these offsets, which are done.
type Outcome = Option<Vec<u64>>;

/// The object, if its index is worth asking for.
fn object<'a>(input: &'a Input, settings: &Settings) -> Option<&'a Object> {
    match &input.location {
        // What an index's names stand for is known only of the built-in tables.
        Location::Object(object)
            if settings.uses_indexes
                && settings.grib_tables.is_empty()
                && settings.selection.suits_index() =>
        {
            Some(object)
        }
        _ => None,
    }
}

/// Whether there is an index to try, or a failure to report, which one reader does.
pub fn applies(input: &Input, settings: &Settings) -> bool {
    object(input, settings).is_some_and(|object| !matches!(object.index(), Ok(None)))
}

/// A message that is to be looked at.
struct Visit<'a> {
    number: u64,
    span: Range<u64>,
    claims: &'a [Claim<'a>],
    /// False if it only vouches for the index.
    is_wanted: bool,
}

impl Visit<'_> {
    fn ranges(&self, is_whole: bool) -> Vec<Range<u64>> {
        let Range { start, end } = self.span;
        let headers = start..end.min(start + HEADERS);
        match self.is_wanted {
            true if is_whole && end - start <= BATCH => vec![self.span.clone()],
            true => vec![headers, end.saturating_sub(HEADERS).max(start)..end],
            false => vec![headers],
        }
    }
}

impl<J: Job> Run<'_, J> {
    pub(super) fn read_indexed(
        &self,
        input: &Input,
        tools: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<Outcome> {
        let unused = Ok(Some(Vec::new()));
        let Some(object) = object(input, self.settings) else { return unused };
        let text = match object.index() {
            Ok(Some(text)) => text,
            Ok(None) => return unused,
            Err(error) => {
                self.report_unreadable(input, 0, &error, out);
                return unused;
            }
        };
        let Some(index) = object.ranged_size()?.and_then(|size| Index::parse(&text, size)) else {
            return unused;
        };
        let (first, last) = (&index.messages[0].span, index.messages.len() - 1);
        let mut window = fetched::fetch(object, Vec::new())?;
        window.assumed_end = Some(first.end);
        let Some((_, fields)) = self.message_at(first, &mut window, tools)? else { return unused };
        let claims = claim::of_index(&index, &fields[0]);
        if !agree(&claims[0], &fields) {
            return unused;
        }
        let visits =
            index.messages.iter().zip(&claims).enumerate().filter_map(|(at, (message, claims))| {
                let is_wanted =
                    claims.iter().any(|claim| claim.may_be_selected(&self.settings.selection));
                // An object that has grown since its index shows it in the last message's length.
                (is_wanted || at == last && !index.is_closed).then(|| Visit {
                    number: at as u64 + 1,
                    span: message.span.clone(),
                    claims,
                    is_wanted,
                })
            });
        self.visit(input, object, &visits.collect::<Vec<_>>(), tools, out)
    }

    fn visit(
        &self,
        input: &Input,
        object: &Object,
        mut visits: &[Visit<'_>],
        tools: &mut Tools,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<Outcome> {
        let wanted = visits.iter().filter(|visit| visit.is_wanted);
        let is_whole = self.settings.values
            || J::MERGES_FIELDS
            || wanted.map(|visit| visit.span.end - visit.span.start).sum::<u64>() <= WHOLE_UP_TO;
        let annotator = self.annotator(Origin { path: &input.name, entry: None });
        let mut done = Vec::new();
        while !visits.is_empty() {
            let mut weight = 0;
            let fitting = visits.iter().take_while(|visit| {
                let fits = weight < BATCH;
                weight += visit
                    .ranges(is_whole)
                    .iter()
                    .map(|range| range.end - range.start + WIDEST_BRIDGE)
                    .sum::<u64>();
                fits
            });
            let batch;
            (batch, visits) = visits.split_at(fitting.count());
            self.go_on()?;
            let mut window = fetched::fetch(
                object,
                batch.iter().flat_map(|visit| visit.ranges(is_whole)).collect(),
            )?;
            let mut checked = Vec::new();
            for visit in batch {
                window.assumed_end = Some(visit.span.end).filter(|_| !visit.is_wanted);
                match self.message_at(&visit.span, &mut window, tools)? {
                    Some((frames, fields)) if agree(visit.claims, &fields) => {
                        checked.push((visit, frames))
                    }
                    _ => return Ok(Some(done)),
                }
            }
            for (visit, frames) in checked.iter().filter(|(visit, _)| visit.is_wanted) {
                let mut context = Context { messages: visit.number - 1, ..self.first_context() };
                annotator.annotate(frames, &mut context, &mut tools.decoder, &mut window, out)?;
                done.push(visit.span.start);
            }
        }
        Ok(None)
    }

    /// The sound GRIB message that fills this span, and its fields, of which there is at least one.
    fn message_at(
        &self,
        span: &Range<u64>,
        window: &mut dyn Window,
        tools: &mut Tools,
    ) -> io::Result<Option<(Frames, Vec<Field>)>> {
        let (mut frames, mut cursor) = (Frames::default(), Cursor::default());
        cursor.offset = span.start;
        frames.step(window, &mut cursor, span.start + 1)?;
        let fills = matches!(&frames.events[..], [Event::Message(frame)] if frame.offset == span.start)
            && lines::adjoins(span.start..cursor.offset, span.end);
        if !fills {
            return Ok(None);
        }
        let fields = witness::fields_of(&frames, self.first_context(), &mut tools.decoder)?;
        Ok((!fields.is_empty()).then_some((frames, fields)))
    }
}

fn agree(claims: &[Claim<'_>], fields: &[Field]) -> bool {
    claims.len() == fields.len()
        && claims.iter().zip(fields).all(|(claim, field)| claim.fits(field))
}
