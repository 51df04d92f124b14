//! Turns framed messages into records, and hands the selected ones to a job.

mod ahead;
mod reports;

use std::io;

pub use reports::BufrMode;

use super::job::{Event, Job, Out};
use super::{Body, Place, Record};
use crate::bufr;
use crate::finding::Fault;
use crate::frame::{self, Format, Frame, Frames};
use crate::grib::{edition1, edition2};
use crate::source::Window;
use crate::tables::given::GivenTables;

/// Whose messages these are.
#[derive(Clone, Copy, Hash)]
pub struct Origin<'a> {
    pub path: &'a str,
    pub entry: Option<&'a str>,
}

/// What earlier messages of an input mean for later ones.
#[derive(Clone)]
pub struct Context {
    pub messages: u64,
    pub tables: bufr::Tables,
}

impl Context {
    /// The context after these frames, unless they bring BUFR tables, which must be read first.
    pub fn after(&self, frames: &Frames) -> Option<Self> {
        let brings_tables = |frame: &Frame| {
            let header = || bufr::parse(frames.sections(frame).next()?.head);
            frame.format == Format::Bufr && header().is_some_and(|header| header.holds_tables())
        };
        (!frames.keep_bufr_data || !frames.messages().any(brings_tables)).then(|| Self {
            messages: self.messages + frames.messages().count() as u64,
            tables: self.tables.clone(),
        })
    }
}

pub type Test<'a> = dyn Fn(&Record<'_>, &mut String) -> bool + Sync + 'a;

pub struct Annotator<'a, J> {
    pub job: &'a J,
    /// The conditions that need no unpacked values.
    pub selects: &'a Test<'a>,
    /// The other conditions. Fields are unpacked if this is there.
    pub selects_values: Option<&'a Test<'a>>,
    /// How many threads may unpack beside each other within one task.
    pub unpackers: usize,
    pub bufr: BufrMode,
    pub origin: Origin<'a>,
    pub grib_tables: GivenTables,
}

impl<J: Job> Annotator<'_, J> {
    pub fn annotate(
        &self,
        frames: &Frames,
        context: &mut Context,
        decoder: &mut bufr::Decoder,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        for event in &frames.events {
            let frame = match event {
                frame::Event::Message(frame) => frame,
                frame::Event::Fault(fault) => {
                    self.report(fault.clone(), out);
                    continue;
                }
            };
            context.messages += 1;
            let place = Place {
                origin: self.origin,
                tables: self.grib_tables,
                frame,
                message: context.messages,
                field: 1,
                fields: 1,
            };
            let sections = || frames.sections(frame);
            match frame.format {
                Format::Grib1 => {
                    if let Some(field) = edition1::parse(sections()) {
                        self.offer(place, |each| each(Body::Grib1(&field)), window, out)?;
                    }
                }
                Format::Grib2 => {
                    let fields = frames.fields(frame);
                    let bodies = |each: &mut Each<'_>| {
                        edition2::each_field(sections(), |field| each(Body::Grib2(field)))
                    };
                    self.offer(Place { fields, ..place }, bodies, window, out)?;
                }
                Format::Bufr => {
                    let bytes = sections().next().map_or(&[][..], |section| section.head);
                    self.bufr(place, bytes, context, decoder, window, out)?;
                }
            }
        }
        out.pace()
    }

    fn report(&self, fault: Fault, out: &mut Out<'_, J::Batch>) {
        out.push(Event::Finding(fault.within(self.origin.path, self.origin.entry)));
    }

    /// Whether a GRIB field is selected. Only one whose headers pass is unpacked.
    #[inline]
    fn admits(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<bool> {
        let is_selected = (self.selects)(record, &mut out.scratch);
        let Some(selects_values) = self.selects_values.filter(|_| is_selected) else {
            return Ok(is_selected);
        };
        if let Some(values) = out.unpacked.remove(&(record.place.frame.offset, record.place.field))
        {
            record.values.get_or_init(|| values);
        }
        record.read_values(window)?;
        // Damage is reported even where it makes the field fail a condition.
        record.values_fault().into_iter().for_each(|fault| self.report(fault, out));
        Ok(selects_values(record, &mut out.scratch))
    }

    /// Offers the job each field of one GRIB message.
    fn offer(
        &self,
        mut place: Place<'_>,
        bodies: impl Fn(&mut Each<'_>) -> io::Result<()>,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        let mut verdicts = Vec::new();
        if J::MERGES_FIELDS && place.fields > 1 {
            bodies(&mut |body| {
                let field = verdicts.len() as u32 + 1;
                verdicts.push(self.admits(
                    &Record::new(Place { field, ..place }, body),
                    window,
                    out,
                )?);
                Ok(())
            })?;
        }
        let is_merged = verdicts.len() == place.fields as usize && !verdicts.contains(&false);
        bodies(&mut |body| {
            let record =
                Record::new(if is_merged { Place { fields: 1, ..place } } else { place }, body);
            place.field += 1;
            let is_selected = match verdicts.get(record.place.field as usize - 1) {
                Some(_) if is_merged && record.place.field > 1 => return Ok(()),
                Some(&verdict) => verdict,
                None => self.admits(&record, window, out)?,
            };
            if is_selected {
                out.parcel.records += 1;
                self.job.add(&record, window, out)?;
            } else {
                self.job.pass_over(&record, window, out)?;
            }
            out.pace()
        })
    }
}

type Each<'a> = dyn FnMut(Body<'_>) -> io::Result<()> + 'a;
