//! An archive as lazy cubes, for xarray, and those cubes saved as kerchunk references.
//!
//! `gather` notes what each field is and where it lies, `inventory` sorts those notes into
//! variables, and `cube` lays them along axes. The result is a [`tree::Tree`], which `saved` writes and
//! reads. `fetch` turns a place back into values, and `slice` does so for a part of an array.

mod axes;
mod cf;
mod cube;
pub mod fetch;
mod gather;
mod horizontal;
mod inventory;
mod label;
pub mod saved;
#[cfg(feature = "binding")]
pub mod slice;
mod stock_codec;
pub mod tree;
mod vertical;

pub use gather::Gather;
#[cfg(feature = "binding")]
pub use inventory::FINDINGS;
pub use inventory::Inventory;
pub(crate) use tree::Reader;
