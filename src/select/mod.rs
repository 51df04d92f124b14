//! Chooses records: `--where` on any column, and `--level` by meaning.

mod condition;
mod typed;

pub use condition::Condition;
pub use typed::duration;

use crate::level::LevelFilter;
use crate::record::{BufrMode, Column, Group, Record};

/// A record is selected if it meets every condition, and lies on any one of the levels.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub conditions: Vec<Condition>,
    pub levels: Vec<LevelFilter>,
}

impl Selection {
    pub fn selects(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        (self.levels.is_empty() || is_on_any(record, &self.levels))
            && self.conditions.iter().all(|condition| condition.holds(record, scratch))
    }

    /// How deeply BUFR must be read for the selection to see what it asks about.
    pub fn bufr_mode(&self) -> BufrMode {
        let of_columns = self.conditions.iter().map(|condition| bufr_mode(condition.column));
        of_columns.chain(self.levels.first().map(|_| BufrMode::Levels)).max().unwrap_or_default()
    }
}

/// How deeply BUFR is read to show these columns. GRIB has level columns too, so naming one of
/// them does not multiply BUFR's records.
pub fn bufr_mode_to_show(columns: &[&Column]) -> BufrMode {
    let of_data =
        columns.iter().filter(|column| matches!(column.group, Group::BufrData | Group::Bounds));
    of_data.map(|column| bufr_mode(column)).max().unwrap_or_default()
}

/// How deeply BUFR must be read to fill a column.
fn bufr_mode(column: &Column) -> BufrMode {
    match column.group {
        Group::Level | Group::Translated => BufrMode::Levels,
        Group::BufrData if column.name == "value_count" => BufrMode::Levels,
        Group::BufrData | Group::Bounds => BufrMode::Data,
        _ => BufrMode::Header,
    }
}

/// A BUFR record that stands for a whole message is on each of the message's levels.
fn is_on_any(record: &Record<'_>, filters: &[LevelFilter]) -> bool {
    let matches = |level| filters.iter().any(|filter| filter.matches(level));
    match (record.level(), record.bufr().and_then(|report| report.contents)) {
        (Some(level), _) => matches(level),
        (None, Some(contents)) => contents.levels.iter().any(|(level, _)| matches(level)),
        (None, None) => matches(&crate::Level::NONE),
    }
}
