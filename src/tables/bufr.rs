//! BUFR's table A, and its tables B and D in every master and local version.
//!
//! An entry is stored once for each run of versions that agree on it. Descriptors are the 16-bit
//! words of a message.

use super::Text;

include!(concat!(env!("OUT_DIR"), "/bufr.rs"));

/// Whose tables B and D these are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Wmo { master_table: u8 },
    Centre { master_table: u8, centre: u16, subcentre: u16, master_version: Option<u8> },
}

/// How an element's bits are read. Operators resize numbers and text, but never codes or flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Code,
    Text,
}

/// An entry of table B: a value is (its `width` bits + `reference`) / 10^`scale`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub kind: Kind,
    pub scale: i16,
    pub reference: i64,
    pub width: u16,
}

/// A table's index, a descriptor, and the first and last versions that hold the entry.
struct Key(u8, u16, u8, u8);

/// All versions of one owner's tables B and D.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table(u8);

impl Table {
    pub fn of(owner: Owner) -> Option<Self> {
        TABLES.iter().position(|table| table.0 == owner).map(|index| Self(index as u8))
    }

    pub fn newest_version(self) -> u8 {
        TABLES[usize::from(self.0)].1
    }

    /// An element in `version`; with `None`, only if all versions that have it agree.
    pub fn element(self, descriptor: u16, version: Option<u8>) -> Option<Element> {
        self.find(&ELEMENTS, descriptor, version)
    }

    /// A sequence's members in `version`; with `None`, only if no version has changed them.
    pub fn sequence(self, descriptor: u16, version: Option<u8>) -> Option<&'static [u16]> {
        let (start, end) = self.find(&SEQUENCES, descriptor, version)?;
        Some(&MEMBERS[start as usize..end as usize])
    }

    fn find<T: Copy + Eq>(self, rows: &[(Key, T)], word: u16, version: Option<u8>) -> Option<T> {
        let start = rows.partition_point(|(key, _)| (key.0, key.1) < (self.0, word));
        let mut runs = rows[start..].iter().take_while(|(key, _)| (key.0, key.1) == (self.0, word));
        match version {
            Some(version) => runs.find(|(key, _)| (key.2..=key.3).contains(&version)),
            None => runs.next().filter(|first| runs.all(|other| other.1 == first.1)),
        }
        .map(|row| row.1)
    }
}

/// The name of a data category in table A.
pub(crate) fn category_name(category: u8) -> Option<&'static str> {
    let index = CATEGORIES.binary_search_by_key(&category, |row| row.0).ok()?;
    Some(CATEGORIES[index].1.within(TEXT))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn radiation_widened_between_versions_13_and_14() {
        let wmo = Table::of(Owner::Wmo { master_table: 0 }).unwrap();
        let width = |version| wmo.element(14 << 8 | 28, version).map(|element| element.width);
        assert_eq!([width(Some(13)), width(Some(14)), width(None)], [Some(16), Some(20), None]);
    }
}
