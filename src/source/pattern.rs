//! Expands a quoted pattern as a shell would, for cron lines and lists too long for a command.

use std::ffi::{OsStr, OsString};
use std::iter;

use super::listed::{no_match, unreadable};
use super::naming;
use crate::base::text;
use crate::finding::Finding;

pub type Matches = Box<dyn Iterator<Item = Result<OsString, Finding>> + Send>;

/// The matching names in order, without indexes. `None` if the name is no pattern.
pub fn matches(name: &OsStr) -> Option<Matches> {
    let pattern = name.to_str().filter(|name| name.contains(naming::WILDCARDS))?;

    // As in a shell, only a part that starts with a dot matches a hidden name.
    let shows_hidden =
        pattern.split('/').any(|part| part.starts_with('.') && part.contains(naming::WILDCARDS));
    let owned = pattern.to_owned();
    let is_unwanted = move |path: &std::path::Path| {
        let is_hidden = |part: &OsStr| {
            part.as_encoded_bytes().starts_with(b".")
                && !owned.split('/').any(|typed| part == typed)
        };
        !shows_hidden && path.iter().any(is_hidden)
            || path.file_name().is_some_and(|name| naming::is_never_data(name.as_encoded_bytes()))
    };
    let mut found = glob::glob(pattern)
        .ok()?
        .filter(move |found| !found.as_ref().is_ok_and(|path| is_unwanted(path)))
        .map(|found| {
            found
                .map(Into::into)
                .map_err(|error| unreadable(&text::from_path(error.path()), error.error()))
        })
        .peekable();
    Some(match found.peek() {
        Some(_) => Box::new(found),
        None => Box::new(iter::once(Err(no_match(pattern)))),
    })
}
