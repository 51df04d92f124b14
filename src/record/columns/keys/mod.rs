//! ecCodes' and MARS' keys, with ecCodes' meanings and units.
//!
//! They are accepted wherever a column is named, and are no part of the default record. Where a
//! column has the same name (`level`, `number`, `centre`), the plain name is the column, and the
//! key is reached by ecCodes' suffix for a type: `level:i`.

mod key;
mod levels;
mod suggest;
mod table;

use std::sync::OnceLock;

pub use key::{Key, Typed};
pub use table::STEP_SECONDS;

use super::column::Column;
use crate::base::text::Printable;

/// Every key. `columns` are the record's, which some keys stand for.
pub fn all(columns: &'static [Column]) -> impl Iterator<Item = &'static Key> + Clone {
    static ALIASES: OnceLock<Vec<Key>> = OnceLock::new();
    let aliases = ALIASES.get_or_init(|| {
        let alias = |&(name, meant): &(&'static str, &str)| {
            let same_as = columns.iter().find(|column| column.name == meant)?;
            let column = Column { name, ..*same_as };
            Some(Key { column, typed: Typed::Plainly, same_as: Some(same_as) })
        };
        table::ALIASES.iter().filter_map(alias).collect()
    });
    table::KEYS.iter().chain(aliases)
}

/// The key that a column belongs to, unless it is one of the record's own.
pub fn of(column: &Column, columns: &'static [Column]) -> Option<&'static Key> {
    all(columns).find(|key| std::ptr::eq(&key.column, column))
}

fn find(name: &str, columns: &'static [Column]) -> Option<&'static Column> {
    let is_it = |column: &&Column| column.name.eq_ignore_ascii_case(name);
    columns.iter().find(is_it).or_else(|| all(columns).map(|key| &key.column).find(is_it))
}

/// A column or a key, in any letter case, and with or without ecCodes' `:s`, `:i`, `:l` or `:d`.
pub fn known(name: &str, columns: &'static [Column]) -> Option<&'static Column> {
    let name = name.trim();
    find(name, columns).or_else(|| match name.rsplit_once(':')? {
        (bare, "s") => in_eccodes_sense(bare, columns),
        (bare, "i" | "l" | "d") => {
            find(&format!("{bare}:i"), columns).or_else(|| find(bare, columns))
        }
        _ => None,
    })
}

/// What ecCodes means by a name, also where a column has the same name.
pub fn in_eccodes_sense(name: &str, columns: &'static [Column]) -> Option<&'static Column> {
    [":s", ":i", ""].into_iter().find_map(|suffix| find(&format!("{name}{suffix}"), columns))
}

pub fn column_named(name: &str, columns: &'static [Column]) -> Result<&'static Column, String> {
    known(name, columns).ok_or_else(|| {
        let names = columns.iter().chain(all(columns).map(|key| &key.column));
        let advice = suggest::advice(name.trim(), names.map(|column| column.name));
        format!(
            "there is no column or key `{}`{}\n\
             (`gribnote columns` lists the columns, and with --keys, ecCodes' and MARS' keys)",
            Printable(name.trim()),
            advice.map(|advice| format!("; {advice}")).unwrap_or_default(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::COLUMNS;
    use crate::record::identity::MARS_KEYS;

    #[test]
    fn every_key_is_reached_by_its_name() {
        assert_eq!(all(COLUMNS).count(), table::KEYS.len() + table::ALIASES.len());
        for key in all(COLUMNS) {
            let found = known(key.column.name, COLUMNS).unwrap();
            assert!(std::ptr::eq(found, &key.column), "{} is shadowed", key.column.name);
        }
        let unknown: Vec<_> =
            MARS_KEYS.iter().filter(|name| known(name, COLUMNS).is_none()).collect();
        assert!(unknown.is_empty(), "{unknown:?}");
    }

    #[test]
    fn a_suffix_asks_for_eccodes_meaning() {
        let names = ["LEVEL", "level:l", "level:s", "centre:i", "centre:s", "shortname:s", "ni"];
        assert_eq!(
            names.map(|name| known(name, COLUMNS).unwrap().name),
            ["level", "level:i", "level:i", "centre", "centre:s", "shortName", "ni"]
        );
    }

    #[test]
    fn only_what_is_near_in_meaning_is_suggested() {
        let advice = |name| {
            let refusal = column_named(name, COLUMNS).unwrap_err();
            refusal.lines().next().unwrap().split_once("; ").map(|(_, advice)| advice.to_owned())
        };
        for (typed, meant) in [
            ("levle", "level"),
            ("lvl", "level"),
            ("data_date", "dataDate"),
            ("shortNmae", "shortName"),
            ("valid", "valid_time"),
            ("variable", "abbrev"),
            ("filename", "path"),
        ] {
            assert!(advice(typed).unwrap().contains(&format!("`{meant}`")), "{typed}");
        }
        assert_eq!(
            ["rate", "data", "colour", "", "mile", "pressure_x"].map(advice),
            [const { None }; 6]
        );
    }
}
