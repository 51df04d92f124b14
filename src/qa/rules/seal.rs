//! The fixity check: whether a file that was read again still holds what it held under the same
//! size and modification time.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::qa::state::facts::Seal;
use crate::source::{Input, Location};

/// What a writer changes along with a file's content. `selection` decides which messages count.
pub fn stamp(input: &Input, selection: u64) -> u64 {
    let mut hasher = Xxh3Default::new();
    (input.size, input.changed, selection).hash(&mut hasher);
    match &input.location {
        // Its version would not do: that also changes with the owner, the mode and a restore.
        Location::File(path) => path.metadata().and_then(|it| it.modified()).ok().hash(&mut hasher),
        _ => input.version.hash(&mut hasher),
    }
    hasher.finish()
}

impl Seal {
    /// The seal after a read that gave `digest`. `locate` finds the first message that differs.
    ///
    /// Tools that replace a file and restore its time are common, so an ordinary run only keeps
    /// the old digest. It takes `--reread` to call the difference a fault.
    pub fn after(
        old: Option<Self>,
        stamp: u64,
        digest: Option<u64>,
        is_reread: bool,
        locate: impl FnOnce() -> Result<u64, String>,
    ) -> Result<Option<Self>, String> {
        Ok(match (old.filter(|old| old.stamp == stamp), digest) {
            (Some(old), Some(digest)) if old.digest != digest => {
                let (offset, is_confirmed) =
                    old.breach.map_or_else(|| locate().map(|at| (at, false)), Ok)?;
                Some(Self { breach: Some((offset, is_confirmed || is_reread)), ..old })
            }
            (_, Some(digest)) => Some(Self { stamp, digest, breach: None }),
            (old, None) => old,
        })
    }

    pub fn fault(&self) -> Option<Fault> {
        let (offset, _) = self.breach.filter(|&(_, is_confirmed)| is_confirmed)?;
        let detail =
            "the data has changed since it was first read, but the size and the time have not";
        Some(Fault::new(offset, Rule::AlteredData, detail))
    }
}
