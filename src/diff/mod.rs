//! Compares two files or archives by what their fields are, whatever their order, names or edition.
//!
//! `describe` writes a row for each record, `inventory` keeps those rows in 48 bytes each, `pairing`
//! finds each field's counterpart, `changes` says what differs between two, and `report` prints it.

mod changes;
mod describe;
mod inventory;
mod pairing;
mod report;

pub use describe::{Describe, compared};
pub use inventory::Inventory;
pub use pairing::Comparison;
