//! What listing gives, whether of a folder or of a bucket.

use std::io;
use std::path::Path;

use super::{Input, describe, naming};
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};

/// An input, or why one could not be listed.
pub type Listed = Result<Input, Finding>;
pub type Listing<'a> = Box<dyn Iterator<Item = Listed> + Send + 'a>;

pub fn unreadable(name: &str, error: &io::Error) -> Finding {
    Fault::new(0, Rule::Unreadable, describe(error)).within(name, None)
}

pub fn no_match(pattern: &str) -> Finding {
    unreadable(pattern, &io::Error::other("nothing has this name or matches it as a pattern"))
}

/// Whether the input with this name or key may be missing from a listing because of this failure.
pub fn may_hide(failed: &Finding, key: &str) -> bool {
    let root = failed.path();
    if naming::is_web(root) {
        // A redirect can lead a folder anywhere, and its files are named by where they are.
        return naming::is_web(key);
    }
    let is_under = |root: &str| Path::new(key).starts_with(root);
    let before_pattern = root.find(naming::WILDCARDS).map(|at| &root[..at]);
    is_under(root) || before_pattern.is_some_and(|start| key.starts_with(start))
}
