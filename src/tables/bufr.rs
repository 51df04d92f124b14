//! BUFR's table A, and its tables B and D in every master and local version.

use super::Text;

include!(concat!(env!("OUT_DIR"), "/bufr.rs"));

/// The name of a data category in table A.
pub(crate) fn category_name(category: u8) -> Option<&'static str> {
    let index = CATEGORIES.binary_search_by_key(&category, |row| row.0).ok()?;
    Some(CATEGORIES[index].1.within(TEXT))
}
