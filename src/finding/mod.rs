//! What is wrong with an input, and where.

pub(crate) mod rule;

use std::fmt;

use crate::base::text::Printable;
use crate::finding::rule::Rule;

/// A fault at a place in some bytes, before it is known whose bytes they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub offset: u64,
    pub rule: Rule,
    pub detail: String,
}

impl Fault {
    pub fn new(offset: u64, rule: Rule, detail: impl fmt::Display) -> Self {
        Self { offset, rule, detail: detail.to_string() }
    }

    pub fn within(self, path: &str, entry: Option<&str>) -> Finding {
        Finding { path: path.to_owned(), entry: entry.map(str::to_owned), fault: self }
    }
}

/// Damage in an input, or an input that could not be read.
///
/// It prints as `PATH: byte N: RULE: what is wrong`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(crate) path: String,
    pub(crate) entry: Option<String>,
    pub(crate) fault: Fault,
}

impl Finding {
    /// The input's path or URL.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The byte at which the fault starts.
    pub fn offset(&self) -> u64 {
        self.fault.offset
    }

    /// The stable name of the broken rule, such as `truncated`.
    pub fn rule(&self) -> &'static str {
        self.fault.rule.name()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", Printable(&self.path))?;
        if let Some(entry) = &self.entry {
            write!(out, "({})", Printable(entry))?;
        }
        let Fault { offset, rule, detail } = &self.fault;
        write!(out, ": byte {offset}: {rule}: {}", Printable(detail))
    }
}

impl std::error::Error for Finding {}
