//! What a field's values are like when all is well.

use std::collections::BTreeSet;

use crate::Level;
use crate::qa::state::kind::Kind;

/// Whatever is `None` is not judged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Norm {
    pub range: Option<[f64; 2]>,
    /// The greatest value is at least this.
    pub least_peak: Option<f64>,
    /// In percent of the points.
    pub missing: Option<[f64; 2]>,
    pub constant: Option<Constant>,
    pub changes: Option<Changes>,
    /// The values of a field that never changes.
    pub digest: Option<u64>,
    /// Whether a block of zeros in it is damage.
    pub is_smooth: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Never,
    Sometimes,
    Always,
}

impl Constant {
    pub const WORDS: [(&str, Self); 3] =
        [("never", Self::Never), ("sometimes", Self::Sometimes), ("always", Self::Always)];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Changes {
    Never,
    Sometimes,
    /// Its steps or members may be alike, but no cycle has the values of another.
    EachCycle,
    Always,
}

impl Changes {
    pub const WORDS: [(&str, Self); 4] = [
        ("never", Self::Never),
        ("sometimes", Self::Sometimes),
        ("each cycle", Self::EachCycle),
        ("always", Self::Always),
    ];
}

/// One norm for each of these parameters on each of these levels.
pub struct Norms {
    pub parameters: BTreeSet<String>,
    pub levels: BTreeSet<Level>,
    /// The rest of what the fields are. Its own parameter and level mean nothing.
    pub like: Kind,
    pub norm: Norm,
}

impl Norms {
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.like.each(&self.parameters, &self.levels)
    }
}
