//! Turns one BUFR message into its records.

use std::io;

use super::{Annotator, Context};
use crate::bufr::{self, Contents, DecodeError, Decoded, Detail, ErrorKind};
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::record::job::{Job, Out};
use crate::record::{Body, Column, Group, Place, Record, Report};
use crate::source::Window;

/// How deeply BUFR is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum BufrMode {
    /// Headers alone, which need no tables
    #[default]
    Header,
    /// Also decode the data, for stations, places and times
    Data,
    /// Decode, and write one record for each distinct level
    Levels,
    /// Decode, and write one record for each report (subset)
    Reports,
}

impl BufrMode {
    /// The depth that fills a column of BUFR's data; `None` for any other column.
    pub fn for_column(column: &Column) -> Option<Self> {
        (column.group == Group::BufrData).then_some(match column.name {
            "value_count" => Self::Levels,
            "subset" | "station" | "lat" | "lon" | "report_time" | "height" => Self::Reports,
            _ => Self::Data,
        })
    }
}

/// A message, and the records into which a depth divides it.
#[derive(Clone, Copy)]
struct Divided<'a> {
    place: Place<'a>,
    whole: &'a Report<'a>,
    depth: BufrMode,
}

impl Divided<'_> {
    /// Calls `each` with every record. It answers whether that record was selected.
    fn records(self, mut each: impl FnMut(&Record<'_>) -> io::Result<bool>) -> io::Result<()> {
        let Self { place, whole, depth } = self;
        let mut is_repeat = false;
        let mut give = |index: usize, count: usize, mut report: Report<'_>| {
            report.is_repeat = is_repeat;
            let place = Place { field: index as u32 + 1, fields: count as u32, ..place };
            is_repeat |= each(&Record::new(place, Body::Bufr(&report)))?;
            Ok(())
        };
        match (depth, whole.message, whole.count() as usize) {
            (BufrMode::Levels, Some(message), _) if !message.contents().levels.is_empty() => {
                let levels = &message.contents().levels;
                levels.iter().enumerate().try_for_each(|(index, &level)| {
                    give(index, levels.len(), Report { level: Some(level), ..*whole })
                })
            }
            (BufrMode::Reports, Some(message), 1) => {
                give(0, 1, Report { subset: Some(message.subset(0)), ..*whole })
            }
            (BufrMode::Reports, Some(message), count @ 2..) => {
                let mut own = Contents::default();
                (0..count).try_for_each(|index| {
                    message.narrow(index, &mut own);
                    let subset = Some(message.subset(index));
                    give(index, count, Report { subset, contents: Some(&own), ..*whole })
                })
            }
            _ => give(0, 1, *whole),
        }
    }
}

impl<J: Job> Annotator<'_, J> {
    pub(super) fn bufr(
        &self,
        place: Place<'_>,
        bytes: &[u8],
        context: &mut Context,
        decoder: &mut bufr::Decoder,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        let offset = place.frame.offset;
        let Some(header) = bufr::parse(bytes) else {
            self.report(
                Fault::new(offset, Rule::BadSection, "the BUFR header cannot be read"),
                out,
            );
            return Ok(());
        };
        let decodes = self.bufr > BufrMode::Header;
        let tells_apart = self.bufr == BufrMode::Reports || J::MERGES_FIELDS;
        let detail = if tells_apart { Detail::Reports } else { Detail::Message };
        let outcome = decodes.then(|| {
            let message = decoder.decode(&header, bytes, &context.tables, detail)?;
            if header.holds_tables() {
                context.tables = context.tables.absorb(&header, bytes)?;
            }
            Ok(message)
        });
        if let Some(Err(error)) = &outcome {
            self.report(undecoded(offset, error), out);
        }
        let message = outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
        let whole = Report {
            header: &header,
            decoded: decodes.then_some(message.is_some()),
            message,
            contents: message.map(Decoded::contents),
            level: None,
            subset: None,
            ncep_type: context.tables.ncep_type(&header),
            is_repeat: false,
            part: None,
            unasked: 0,
            bytes,
        };
        let divided = Divided { place, whole: &whole, depth: self.bufr };
        if J::MERGES_FIELDS {
            return self.offer_as_one(divided, window, out);
        }
        divided.records(|record| {
            let is_selected = (self.selects)(record, &mut out.scratch);
            self.hand_over(record, is_selected, window, out).map(|()| is_selected)
        })
    }

    /// Offers one record for the message, which says what of it was selected.
    fn offer_as_one(
        &self,
        divided: Divided<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        let mut selected_at = |depth| {
            let mut selected = Vec::new();
            let outcome = Divided { depth, ..divided }.records(|record| {
                let is_selected = (self.selects)(record, &mut out.scratch);
                selected.extend(is_selected.then_some((record.place.field - 1) as u16));
                Ok(is_selected)
            });
            outcome.map(|()| selected)
        };
        let selected = selected_at(divided.depth)?;
        let mut report = *divided.whole;
        let count = if report.message.is_some() { report.count() as usize } else { 0 };
        if count > 1 && !selected.is_empty() {
            if divided.depth == BufrMode::Reports {
                report.part = (selected.len() < count).then_some(&selected);
            } else if let asked @ 1.. = selected_at(BufrMode::Reports)?.len() {
                // With none, the selection is about the message, and no report in particular.
                report.unasked = (count - asked) as u16;
            }
        }
        let record = Record::new(divided.place, Body::Bufr(&report));
        self.hand_over(&record, !selected.is_empty(), window, out)
    }

    fn hand_over(
        &self,
        record: &Record<'_>,
        is_selected: bool,
        window: &mut dyn Window,
        out: &mut Out<'_, J::Batch>,
    ) -> io::Result<()> {
        if is_selected {
            out.parcel.records += 1;
            self.job.add(record, window, out)?;
        } else {
            self.job.pass_over(record, window, out)?;
        }
        out.pace()
    }
}

fn undecoded(message_offset: u64, error: &DecodeError) -> Fault {
    let rule = match error.kind() {
        ErrorKind::UnknownDescriptor => Rule::UnknownDescriptor,
        ErrorKind::EndsEarly => Rule::BufrEndsEarly,
        ErrorKind::Limit => Rule::TooLarge,
        ErrorKind::Invalid => Rule::BadBufr,
    };
    Fault::new(message_offset + error.offset().unwrap_or(0) as u64, rule, error)
}
