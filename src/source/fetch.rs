//! Reads one range of a file or URL that was scanned earlier, by its name alone.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::ops::Range;

use super::is_url;
use crate::base::unix;

/// Keeps its connections from one read to the next. Threads may share it, and it survives a fork.
#[derive(Default)]
pub struct Fetcher {
    #[cfg(feature = "remote")]
    stores: super::remote::Stores,
}

impl Fetcher {
    /// Exactly these bytes, or an error.
    pub fn read(&self, name: &OsStr, range: Range<u64>) -> io::Result<Vec<u8>> {
        if is_url(name) {
            #[cfg(feature = "remote")]
            return self.stores.read_range(&name.to_string_lossy(), range);
            #[cfg(not(feature = "remote"))]
            return Err(super::list::lacks_remote());
        }
        let file = File::open(name)?;
        if range.end > file.metadata()?.len() {
            return Err(io::Error::other("the file is shorter than when it was scanned"));
        }
        let mut bytes = vec![0; range.end.saturating_sub(range.start) as usize];
        unix::read_exact_at(&file, &mut bytes, range.start)?;
        Ok(bytes)
    }
}
