//! Code tables, compiled from the files in `data/` into static look-ups.
//!
//! `scripts/make_tables.py` writes the data files, and `compile/` turns them into arrays.

pub(crate) mod bufr;
pub(crate) mod codes;
pub(crate) mod concepts;
pub(crate) mod levels;
pub(crate) mod parameters;
pub(crate) mod templates;

/// A string in a table's pool. Offsets, unlike pointers, need no relocation at start-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Text(u32, u16);

impl Text {
    fn within(self, pool: &'static str) -> &'static str {
        &pool[self.0 as usize..][..usize::from(self.1)]
    }
}
