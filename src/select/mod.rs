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
    conditions: Vec<Condition>,
    levels: Vec<LevelFilter>,
}

impl Selection {
    pub fn new(conditions: Vec<Condition>, levels: Vec<LevelFilter>) -> Self {
        Self { conditions, levels }
    }

    /// Reads the texts of `--where`, `--level` and `--area`.
    pub fn parse<'a>(
        conditions: impl IntoIterator<Item = &'a str>,
        levels: impl IntoIterator<Item = &'a str>,
        area: Option<&str>,
    ) -> Result<Self, String> {
        if area.is_some() {
            return Err("this build cannot select by area yet".into());
        }
        let conditions = conditions.into_iter().map(str::parse).collect::<Result<_, _>>()?;
        let levels = levels.into_iter().map(str::parse).collect::<Result<_, crate::LevelError>>();
        Ok(Self::new(conditions, levels.map_err(|error| error.to_string())?))
    }

    pub fn selects_all(&self) -> bool {
        self.conditions.is_empty() && self.levels.is_empty()
    }

    /// Whether the record meets all that its headers can decide.
    pub fn selects(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        let mut of_headers = self.conditions.iter().filter(|each| !needs_values(&[each.column]));
        (self.levels.is_empty() || is_on_any(record, &self.levels))
            && of_headers.all(|condition| condition.holds(record, scratch))
    }

    /// Whether a record that `selects` passed, and that has its values now, meets the rest.
    pub fn selects_values(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        let mut of_values = self.conditions.iter().filter(|each| needs_values(&[each.column]));
        of_values.all(|condition| condition.holds(record, scratch))
    }

    pub fn needs_values(&self) -> bool {
        self.conditions.iter().any(|condition| needs_values(&[condition.column]))
    }

    /// Watches for records on which a column that is written may be misread.
    pub fn mind(&mut self, _columns: &[&'static Column]) {}

    /// What there is to say about the words that were typed, and has not been said yet.
    pub fn take_remarks(&self) -> Vec<String> {
        Vec::new()
    }

    /// After a run that saw records and selected none: which condition emptied the result.
    pub fn explain_empty(&self) -> Option<String> {
        None
    }

    /// How deeply BUFR must be read for the selection to see what it asks about.
    pub fn bufr_mode(&self) -> BufrMode {
        let of_columns = self.conditions.iter().map(|condition| bufr_mode(condition.column));
        of_columns.chain(self.levels.first().map(|_| BufrMode::Levels)).max().unwrap_or_default()
    }
}

/// Whether fields must be unpacked to fill these columns.
pub fn needs_values(columns: &[&Column]) -> bool {
    columns.iter().any(|column| column.group == Group::Values)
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
