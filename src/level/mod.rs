//! Vertical levels: one model, and the notations that read into it and write out of it.
//!
//! `model` and `kind` define a level. Each notation has a file of its own in `notations`.
//! Nothing that a record needs allocates: each translation is a small value that
//! prints itself.

mod display;
mod error;
mod fault;
mod filter;
mod join;
mod kind;
mod model;
mod notations;

pub use error::LevelError;
pub(crate) use fault::LevelFault;
pub use filter::LevelFilter;
pub use model::{Level, Surface};
pub use notations::Notation;
pub(crate) use notations::eccodes::{grib1_type_of_level, grib2_type_of_level};
pub(crate) use notations::grib1::Grib1Octets;
pub(crate) use notations::list::{TABLE_NAMES, TableRow, list};
pub(crate) use notations::printf::PercentG;
pub(crate) use notations::wgrib::wgrib_wording;
pub(crate) use notations::wgrib2::wgrib2_wording;
