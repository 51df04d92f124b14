//! A tree as kerchunk references with Zarr v2 metadata: one JSON file, or a folder of Parquet.
//!
//! Beside what kerchunk defines, each holds a version and the fields' marks, where other readers
//! do not look.

pub mod json;
#[cfg(feature = "binding")]
mod load;
pub mod parquet;
mod zarr;

use std::ffi::OsStr;

#[cfg(feature = "binding")]
pub use load::load;

/// Goes up only if a release could no longer read what it writes in the same way.
const VERSION: u64 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    Parquet,
}

impl Format {
    /// By the ending of a path or URL.
    pub fn of(name: &OsStr) -> Option<Self> {
        let name = name.to_string_lossy().to_lowercase();
        let path =
            if crate::source::is_url(name.as_ref()) { name.split('?').next()? } else { &name };
        match path.trim_end_matches('/').rsplit_once('.')?.1 {
            "json" => Some(Self::Json),
            "parquet" | "parq" => Some(Self::Parquet),
            _ => None,
        }
    }
}
