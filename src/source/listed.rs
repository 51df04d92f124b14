//! What listing gives, whether of a folder or of a bucket.

use std::io;

use super::{Input, describe};
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};

/// An input, or why one could not be listed.
pub type Listed = Result<Input, Finding>;
pub type Listing<'a> = Box<dyn Iterator<Item = Listed> + Send + 'a>;

pub fn unreadable(name: &str, error: &io::Error) -> Finding {
    Fault::new(0, Rule::Unreadable, describe(error)).within(name, None)
}
