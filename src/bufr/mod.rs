//! BUFR (WMO FM 94): headers, and a decoder that finds a message's stations, places, times
//! and levels.
//!
//! `compile` expands a descriptor list through `tables`, and gives each element its `role`.
//! `walk` runs that `program` over section 4, and hands the values to `survey`, or to `cut`.

mod bitmap;
mod bits;
mod carried;
mod compile;
mod cut;
mod decoded;
mod decoder;
mod descriptor;
mod ecmwf_local;
mod error;
mod header;
mod instrument;
mod limits;
mod operators;
mod program;
mod role;
mod survey;
mod tables;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use decoded::Decoded;
pub(crate) use decoder::Decoder;
pub(crate) use descriptor::Descriptor;
pub(crate) use ecmwf_local::EcmwfLocal;
pub(crate) use error::{DecodeError, ErrorKind};
pub(crate) use header::{Header, parse};
pub(crate) use instrument::Instrument;
pub(crate) use survey::{Contents, Detail, Subset, wmo_station};
pub(crate) use tables::Tables;
