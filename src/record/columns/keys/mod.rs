//! Finds a column by the name that a user typed.

use super::column::Column;
use crate::base::text;

pub fn column_named(name: &str, columns: &'static [Column]) -> Result<&'static Column, String> {
    columns.iter().find(|column| column.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let nearest = text::nearest(name, columns.iter().map(|column| column.name));
        let name = text::Printable(name);
        format!(
            "there is no column `{name}`; did you mean `{nearest}`? (`gribnote columns` lists them)"
        )
    })
}
