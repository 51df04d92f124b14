//! A message that has been decoded, and what can be asked of it.

use super::Header;
use super::program::Program;
use super::survey::{Contents, Position, Subset, Survey};
use super::walk::NewReferences;
use crate::base::time::{Stated, Time};

/// A decoded message. Its reports are counted from 0 here.
pub(crate) struct Decoded<'a> {
    pub(super) header: &'a Header<'a>,
    pub(super) message: &'a [u8],
    pub(super) program: &'a Program,
    pub(super) new_references: NewReferences,
    pub(super) survey: &'a Survey,
    /// The bits of section 4 that follow the last report.
    pub(super) left_over: usize,
}

impl<'a> Decoded<'a> {
    /// What the whole message holds.
    pub fn contents(&self) -> &'a Contents {
        &self.survey.contents
    }

    /// Fills in what one report holds. The message must have been decoded at `Detail::Reports`.
    pub fn narrow(&self, report: usize, out: &mut Contents) {
        self.survey.narrow(report, self.program, out);
    }

    pub fn subset(&self, report: usize) -> Subset<'a> {
        self.survey.subset(report)
    }

    /// Every position that a report states.
    pub fn positions(&self, report: usize) -> impl Iterator<Item = Position> + Clone + use<'a> {
        self.survey.positions(report)
    }

    /// Every time that a report states; an error is one that the calendar lacks.
    pub fn times(&self, report: usize) -> impl Iterator<Item = Result<Time, Stated>> + use<'a> {
        self.survey.times(report)
    }

    /// Whether the reports state their times as offsets from the header's, as forecasts do.
    pub fn counts_time_from_header(&self) -> bool {
        self.program.has_time_offsets
    }

    /// How many bits follow the last report, if they are more than padding.
    pub fn unread_bits(&self) -> Option<usize> {
        let Header { data_start, data_end, subsets, .. } = *self.header;
        let data =
            self.message.get(data_start..data_end.min(self.message.len())).unwrap_or_default();
        let (read, after) = data.split_at(data.len().saturating_sub(self.left_over / 8));
        let filling = read.last().map_or(0, |last| last & ((1 << (self.left_over % 8)) - 1));
        let is_padding = match after {
            [] => true,
            // Some encoders leave anything in the octet that makes the section's length even.
            [_] if filling == 0 && data.len() % 2 == 0 => true,
            _ => filling == 0 && after.iter().all(|&octet| octet == 0),
        };
        // ECMWF's messages may end with quality information that their descriptors leave out. It
        // harms nothing before it, and is too short to be a report.
        let report_bits = (data.len() * 8 - self.left_over) / usize::from(subsets.max(1));
        let is_more_quality = self.program.has_quality && self.left_over < report_bits / 2;
        (!is_padding && !is_more_quality).then_some(self.left_over)
    }
}
