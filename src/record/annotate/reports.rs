//! Turns one BUFR message into its records.

use std::io;

use super::{Annotator, Context, Each};
use crate::bufr::{self, DecodeError, ErrorKind};
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::record::job::{Job, Out};
use crate::record::{Body, Place, Report};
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
        let decoded = (self.bufr > BufrMode::Header).then(|| {
            let contents = decoder.decode(&header, bytes, &context.tables)?;
            if header.holds_tables() {
                context.tables = context.tables.absorb(&header, bytes)?;
            }
            Ok(contents)
        });
        if let Some(Err(error)) = &decoded {
            self.report(undecoded(offset, error), out);
        }
        let (decoded, contents) =
            (decoded.as_ref().map(Result::is_ok), decoded.and_then(Result::ok));
        let levels =
            contents.filter(|_| self.bufr == BufrMode::Levels).map_or(&[][..], |all| &all.levels);
        let fields = levels.len().max(1);
        let bodies = |each: &mut Each<'_>| {
            (0..fields).try_for_each(|index| {
                let level = levels.get(index).copied();
                each(Body::Bufr(&Report { header: &header, decoded, contents, level }))
            })
        };
        self.offer(Place { fields: fields as u32, ..place }, bodies, window, out)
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
