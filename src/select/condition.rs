//! One thing that a record must meet: a clause of `--where`, the levels, or the area.

use super::clauses::Clause;
use super::operand;
use super::test::{Probe, Test};
use crate::grib::geometry::Area;
use crate::level::LevelFilter;
use crate::record::{Column, Group, Record};

#[derive(Clone, Debug)]
pub struct Condition {
    /// As it was typed.
    pub text: String,
    pub operand: String,
    /// The column or key that was named.
    pub column: &'static Column,
    /// A record must pass one of them, or if the condition is negated, none.
    pub probes: Vec<Probe>,
    pub is_negated: bool,
}

impl Condition {
    pub fn new(clause: &Clause<'_>) -> Result<Self, String> {
        Ok(Self {
            text: clause.text.to_owned(),
            operand: clause.operand.trim().to_owned(),
            column: clause.column,
            probes: operand::probes(clause)?,
            is_negated: clause.operator.starts_with('!'),
        })
    }

    fn of_flag(flag: &str, operand: String, column: &'static Column, test: Test) -> Self {
        let (text, probes) = (format!("{flag} {operand}"), vec![Probe { column, test }]);
        Self { text, operand, column, probes, is_negated: false }
    }

    pub fn of_levels(text: String, filters: Vec<LevelFilter>) -> Self {
        Self::of_flag("--level", text, operand::column("level"), Test::Levels(filters))
    }

    pub fn of_area(area: Area) -> Self {
        Self::of_flag("--area", area.to_string(), operand::column("lat_min"), Test::Area(area))
    }

    pub fn holds(&self, record: &Record<'_>, scratch: &mut String) -> bool {
        self.probes.iter().any(|probe| probe.passes(record, scratch)) != self.is_negated
    }

    pub fn needs_values(&self) -> bool {
        self.column.group == Group::Values
    }
}
