//! Fast inventory and data QA for GRIB1, GRIB2 and BUFR archives.
//!
//! [`scan`] reads the headers of a file, a folder or a URL. [`Level`] translates between the
//! notations of GRIB1, GRIB2, DB-All.e, WXP, wgrib2 and ecCodes.
//!
//! ```
//! use gribnote::Notation;
//!
//! gribnote::scan("testdata/gfs.t06z.f006.grib2", |result| match result {
//!     Ok(record) => {
//!         let Some(level) = record.level() else { return };
//!         let dballe = level.write(Notation::Dballe).unwrap_or_default();
//!         println!("{} at {level} ({dballe})", record.get("abbrev").unwrap_or("?"));
//!     }
//!     Err(finding) => panic!("{finding}"),
//! });
//! ```

// Several modules have parts that only URLs use. The default build finds what nothing uses.
#![cfg_attr(not(feature = "remote"), allow(dead_code))]

mod api;
mod base;
mod bufr;
mod cli;
mod diff;
mod extract;
mod finding;
mod frame;
mod grib;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod level;
mod output;
mod pipeline;
mod qa;
mod record;
mod references;
mod select;
mod source;
mod summary;
mod tables;

#[cfg(feature = "binding")]
#[doc(hidden)]
pub use api::binding;
pub use api::{Area, BufrDepth, Condition, OptionError, Record, Scanner, scan};
pub use base::decimal::Decimal;
pub use base::time::Time;
/// The command line, for the binary alone. It is no part of the library's API.
#[doc(hidden)]
pub use cli::main as command_line;
pub use finding::Finding;
pub use level::{Level, LevelError, LevelFilter, Notation, Surface};

/// Compiles and runs the Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/levels.md")]
struct ManualExamples;
