//! Vertical levels: one model, and the notations that read into it and write out of it.
//!
//! `model` and `kind` define a level. Each notation has a file of its own, and `notation` picks
//! among them. Nothing that a record needs allocates: each translation is a small value that
//! prints itself.

mod cf;
mod dballe;
mod dballe_2007;
mod display;
mod eccodes;
mod error;
mod fault;
mod filter;
mod grib1;
mod grib2;
mod join;
mod kind;
mod list;
mod model;
mod notation;
mod plain;
mod printf;
mod scale;
mod table3;
mod text;
mod wgrib;
mod wgrib2;
mod wgrib2_phrases;
mod wxp;

pub(crate) use eccodes::{grib1_type_of_level, grib2_type_of_level};
pub use error::LevelError;
pub(crate) use fault::LevelFault;
pub use filter::LevelFilter;
pub(crate) use grib1::Grib1Octets;
pub(crate) use list::{TABLE_NAMES, TableRow, list};
pub use model::{Level, Surface};
pub use notation::Notation;
pub(crate) use printf::PercentG;
pub(crate) use wgrib::wgrib_wording;
pub(crate) use wgrib2::wgrib2_wording;
