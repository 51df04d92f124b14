//! Why a message's data could not be decoded, in words that say what to do about it.

use std::fmt;

/// The kinds of failure that callers treat differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    /// The tables lack a descriptor; the message may well be sound.
    UnknownDescriptor,
    /// Section 4 holds fewer bits than the descriptors ask for.
    EndsEarly,
    /// The message asks for more nesting, expansion or work than is allowed.
    Limit,
    /// The descriptors or the data break BUFR's rules.
    Invalid,
}

/// A message whose data could not be decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DecodeError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    text: String,
    offset: Option<usize>,
}

impl DecodeError {
    #[cold]
    pub(super) fn new(kind: ErrorKind, text: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, text: text.into(), offset: None }))
    }

    /// Places the fault, unless it has a place already.
    pub(super) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Moves a place that was counted from `start`, so that it counts from the message's start.
    pub(super) fn after(mut self, start: usize) -> Self {
        self.0.offset = self.0.offset.map(|offset| start + offset);
        self
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The byte of the message at which the fault showed.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.text)
    }
}

impl std::error::Error for DecodeError {}
