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

    /// How many bits follow the last report, if they are more than padding.
    pub fn unread_bits(&self) -> Option<usize> {
        let data = self.message.get(..self.header.data_end).unwrap_or(self.message);
        let whole_octets = &data[data.len() - self.left_over / 8..];
        // Encoders leave anything in the bits that fill an octet, and in one that evens the length.
        (self.left_over >= 16 && whole_octets.iter().any(|&octet| octet != 0))
            .then_some(self.left_over)
    }
}
