//! Which of the objects under a root belong to this run, by their names below it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glob::Pattern;

use crate::source::{Shard, naming};

#[derive(Clone, Default)]
pub struct Scope {
    pub shard: Option<Shard>,
    /// What the first parts of a name must match, one for each.
    patterns: Arc<[Pattern]>,
    has_matched: Arc<AtomicBool>,
}

impl Scope {
    pub fn whole(shard: Option<Shard>) -> Self {
        Self { shard, ..Self::default() }
    }

    pub fn matching(shard: Option<Shard>, pattern: &str) -> io::Result<Self> {
        if pattern.contains("**") {
            return Err(io::Error::other(
                "in a URL, `**` is not supported; write `*` for each folder",
            ));
        }
        let patterns = pattern.split_terminator('/').map(Pattern::new).collect::<Result<_, _>>();
        let patterns = patterns.map_err(|error| io::Error::other(error.msg))?;
        Ok(Self { shard, patterns, has_matched: Arc::default() })
    }

    /// Whether this name matches, or lies on the way to or under one that does.
    pub fn admits(&self, below: &str) -> bool {
        let fits =
            self.patterns.iter().zip(below.split('/')).all(|(pattern, part)| pattern.matches(part));
        if fits && self.is_reached(below) {
            self.has_matched.store(true, Ordering::Relaxed);
        }
        fits
    }

    /// Whether a name has a part for every pattern.
    pub fn is_reached(&self, below: &str) -> bool {
        below.split('/').count() >= self.patterns.len()
    }

    pub fn has_matched(&self) -> bool {
        self.has_matched.load(Ordering::Relaxed)
    }

    /// Whether a file that it admits is to be read by this run.
    pub fn takes(&self, below: &str) -> bool {
        let name = below.rsplit('/').next().unwrap_or_default();
        self.is_reached(below)
            && !naming::is_never_data(name.as_bytes())
            && self.shard.is_none_or(|shard| shard.takes(below.as_bytes()))
    }
}
