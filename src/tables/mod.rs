//! Code tables, compiled from the files in `data/` into static look-ups.
//!
//! `scripts/make_tables.py` writes the data files, and `compile/` turns them into arrays.

pub(crate) mod bufr;
pub(crate) mod codes;
pub(crate) mod concepts;
mod decisions;
pub(crate) mod given;
mod index;
pub(crate) mod levels;
pub(crate) mod local;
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

/// The rows from the first that has this key on. `key_of` gives a row's key.
#[inline]
fn rows_from<'a, Row>(
    rows: &'a [Row],
    index: &[u16],
    key: u64,
    key_of: impl Fn(&Row) -> u64,
) -> &'a [Row] {
    let tried = index::places(key, index.len()).map(|place| index[place]);
    let mut filled = tried.take_while(|&row| row != index::EMPTY).map(usize::from);
    filled.find(|&row| key_of(&rows[row]) == key).map_or(&[], |row| &rows[row..])
}
