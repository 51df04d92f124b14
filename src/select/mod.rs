//! Chooses records: `--where` on any column or key, `--level` by meaning, and `--area`.
//!
//! `clauses`, `lists`, `scale` and `operand` read the text into the probes of `test`. `doubts` and
//! `empty` see to it that a habit from another tool gets the right result or a remark.

mod clauses;
mod condition;
mod doubts;
mod empty;
mod indexed;
mod levels;
mod lists;
mod operand;
mod scale;
mod stations;
mod test;
mod typed;
mod witness;

use std::sync::Arc;

pub use indexed::Indexed;
pub use levels::list as levels;
pub use typed::duration;

use crate::record::{BufrMode, COLUMNS, Column, Group, Record, Value, keys};
use condition::Condition;
use doubts::Doubt;
use test::Test;
use witness::Witness;

/// A record is selected if it meets every condition, lies on one of the levels, and in the area.
///
/// It remembers what it saw, for its remarks, so each run has its own. Clones share that.
#[derive(Clone, Default)]
pub struct Selection {
    /// Those that need values stand last, from `of_headers` on.
    conditions: Vec<Condition>,
    of_headers: usize,
    doubts: Vec<Arc<Doubt>>,
    witness: Arc<Witness>,
}

impl Selection {
    /// Reads the texts of `--where`, `--level` and `--area`.
    pub fn parse<'a>(
        conditions: impl IntoIterator<Item = &'a str>,
        levels: impl IntoIterator<Item = &'a str>,
        area: Option<&str>,
    ) -> Result<Self, String> {
        let clauses: Result<Vec<_>, _> = conditions.into_iter().map(clauses::split).collect();
        let clauses = clauses?.concat();
        let mut conditions = clauses.iter().map(Condition::new).collect::<Result<Vec<_>, _>>()?;
        conditions.extend(stations::joined(&clauses));
        let levels: Vec<_> = levels.into_iter().collect();
        if !levels.is_empty() {
            let filters: Result<Vec<_>, _> = levels.iter().copied().map(levels::list).collect();
            conditions.push(Condition::of_levels(levels.join(","), filters?.concat()));
        }
        conditions.extend(area.map(str::parse).transpose()?.map(Condition::of_area));
        conditions.sort_by_key(Condition::needs_values);
        let doubts = clauses.iter().filter_map(|clause| doubts::of_clause(clause, &clauses));
        Ok(Self {
            of_headers: conditions.partition_point(|condition| !condition.needs_values()),
            doubts: doubts.chain(doubts::of_area(&conditions)).map(Arc::new).collect(),
            conditions,
            witness: Arc::default(),
        })
    }

    /// Also asks for one of these levels, if there are any.
    pub fn with_levels(mut self, filters: Vec<crate::LevelFilter>) -> Self {
        if !filters.is_empty() {
            let text = filters.iter().map(|filter| filter.words()).collect::<Vec<_>>().join(",");
            self.conditions.insert(self.of_headers, Condition::of_levels(text, filters));
            self.of_headers += 1;
        }
        self
    }

    pub fn selects_all(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Whether the record meets all that its headers can decide.
    #[inline]
    pub fn selects(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        self.doubts.iter().for_each(|doubt| doubt.watch(record, scratch));
        self.conditions.is_empty() || self.meets(0..self.of_headers, record, scratch)
    }

    /// Whether a record that `selects` passed, and that has its values now, meets the rest.
    pub fn selects_values(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        self.meets(self.of_headers..self.conditions.len(), record, scratch)
    }

    fn meets(
        &self,
        stages: std::ops::Range<usize>,
        record: &Record<'_>,
        scratch: &mut String,
    ) -> bool {
        let failed = stages.clone().find(|&stage| !self.conditions[stage].holds(record, scratch));
        match failed {
            Some(stage) if self.witness.wants(stage) => {
                empty::note(&self.witness, stage, &self.conditions[stage], record, scratch)
            }
            None if stages.end == self.conditions.len() => self.witness.rest(),
            _ => {}
        }
        failed.is_none()
    }

    pub fn needs_values(&self) -> bool {
        self.of_headers < self.conditions.len()
    }

    /// Whether a line of an index could rule a field out.
    pub fn suits_index(&self) -> bool {
        self.conditions.iter().any(indexed::can_decide)
    }

    /// False only if what the line states proves that the field is not selected.
    pub fn may_select(&self, line: &Indexed<'_>) -> bool {
        let failed = self.conditions.iter().position(|each| line.meets(each) == Some(false));
        if let Some(stage) = failed.filter(|&stage| self.witness.wants(stage)) {
            let probe = &self.conditions[stage].probes[0];
            let level = line.level.map(|level| level.to_string());
            let value = match probe.test {
                _ if probe.column.name.starts_with("level:") => level.as_deref().map(Value::Text),
                Test::Levels(_) => level.as_deref().map(Value::Text),
                _ => line.value(probe.column.name),
            };
            self.witness.note(stage, value);
        }
        failed.is_none()
    }

    /// Watches for records on which a column that is written may be misread.
    pub fn mind(&mut self, columns: &[&'static Column]) {
        self.doubts.extend(doubts::of_columns(columns).into_iter().map(Arc::new));
    }

    /// What there is to say about the words that were typed, and has not been said yet.
    pub fn take_remarks(&self) -> Vec<String> {
        self.doubts.iter().filter_map(|doubt| doubt.take()).collect()
    }

    /// For a run that reads only what is new, where an empty result is nothing to remark on.
    pub fn allow_empty(&self) {
        self.witness.rest();
    }

    /// After a run that saw records and selected none: which condition emptied the result.
    pub fn explain_empty(&self) -> Option<String> {
        self.witness.testimony().map(|failed| empty::explain(&self.conditions, &failed))
    }

    /// How deeply BUFR must be read for the selection to see what it asks about.
    pub fn bufr_mode(&self) -> BufrMode {
        let probes = self.conditions.iter().flat_map(|condition| &condition.probes);
        let named = self.conditions.iter().map(|condition| condition.column);
        probes.map(|probe| probe.column).chain(named).map(bufr_mode).max().unwrap_or_default()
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
    let column = keys::of(column, COLUMNS).and_then(|key| key.same_as).unwrap_or(column);
    match column.group {
        Group::Level | Group::Translated => BufrMode::Levels,
        Group::BufrData => BufrMode::for_column(column).unwrap_or(BufrMode::Data),
        Group::Bounds => BufrMode::Data,
        _ => BufrMode::Header,
    }
}
