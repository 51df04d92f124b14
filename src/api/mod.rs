//! The library's way to scan: owned records, delivered in order on the calling thread.

#[cfg(feature = "binding")]
pub mod binding;
mod options;
mod record;
mod scanner;

use std::ops::ControlFlow;
use std::path::Path;

pub use options::{Area, BufrDepth, Condition, OptionError};
pub use record::Record;
pub use scanner::Scanner;

use crate::Finding;

/// Scans a file, a folder or a URL, and calls `each` with every record and finding, in order.
/// A [`Scanner`] does the same with a selection and options.
///
/// Damage does not end the scan. BUFR is read as far as its headers. To survive a file that
/// shrinks while it is mapped, the first large file installs a handler for SIGBUS, which passes
/// on any fault that is not its own. It blocks, so do not call it on an async runtime's thread.
pub fn scan(input: impl AsRef<Path>, mut each: impl FnMut(Result<Record, Finding>)) {
    Scanner::new([input]).run(|result| {
        each(result);
        ControlFlow::Continue(())
    });
}
