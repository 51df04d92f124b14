//! Decides what can be decided from a line of an index, before the message is fetched.

use super::condition::Condition;
use super::test::{Probe, Test};
use crate::record::Value;
use crate::{Decimal, Level, Time};

/// The columns and keys that some kind of index line decides.
const DECIDED: [&str; 24] = [
    "abbrev",
    "short_name",
    "level",
    "level:i",
    "level:d",
    "reference_time",
    "dataDate",
    "date",
    "dataTime",
    "time",
    "step_start",
    "step_end",
    "start of step",
    "end of step",
    "stepRange",
    "valid_time",
    "member",
    "perturbationNumber",
    "mars_class",
    "mars_stream",
    "mars_type",
    "expver",
    "levtype",
    "levelist",
];
/// An index rounds a level to this many digits.
const LEVEL_DIGITS: u32 = 6;

/// What a line of an index says of a field. `None` is what it does not say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indexed<'a> {
    /// For this and the next two, an empty word is a null.
    pub abbrev: Option<&'a str>,
    /// What an earlier release called it, if that differs.
    pub former_abbrev: Option<&'a str>,
    pub short_name: Option<&'a str>,
    pub level: Option<Level>,
    pub reference_time: Option<Time>,
    /// In seconds.
    pub step_start: Option<i64>,
    pub step_end: Option<i64>,
    pub member: Option<u32>,
    /// MARS' keys and their text.
    pub mars: &'a [(&'a str, &'a str)],
}

pub fn can_decide(condition: &Condition) -> bool {
    DECIDED.contains(&condition.probes[0].column.name)
}

fn may_be_rounded(number: Decimal) -> bool {
    number.parts().0.unsigned_abs() >= 10_u64.pow(LEVEL_DIGITS - 1)
}

impl<'a> Indexed<'a> {
    /// Whether the field meets a condition, if the line can tell.
    pub(super) fn meets(&self, condition: &Condition) -> Option<bool> {
        let verdicts = || condition.probes.iter().map(|probe| self.passes(probe));
        let passes = verdicts().any(|verdict| verdict == Some(true));
        (passes || verdicts().all(|verdict| verdict.is_some()))
            .then_some(passes != condition.is_negated)
    }

    fn passes(&self, probe: &Probe) -> Option<bool> {
        match (&probe.test, probe.column.name) {
            (Test::Levels(filters), _) => {
                let level = self.exact_level()?;
                let is_exact =
                    !filters.iter().flat_map(|filter| filter.values()).any(may_be_rounded);
                is_exact.then(|| filters.iter().any(|filter| filter.matches(&level)))
            }
            (Test::Interval(ends), _) => Some([self.step_start?, self.step_end?] == *ends),
            (Test::Area(_), _) => None,
            (test, "released abbrev") => {
                let former = self.former_abbrev?;
                Some(test.passes((!former.is_empty()).then_some(Value::Text(former))))
            }
            // ecCodes counts a pressure in hPa or in Pa, by a type that the line does not give.
            (test, "level:i" | "level:d") => {
                let level = self.exact_level().filter(|level| level.second().is_none())?;
                let pascals = level.first().filter(|surface| surface.code() == 100)?.value()?;
                pascals.shifted(-2).to_integer()?;
                let [first, second] = [pascals, pascals.shifted(-2)]
                    .map(|number| test.passes(Some(Value::Number(number))));
                (first == second).then_some(first)
            }
            (test, "abbrev") if self.abbrev == Some("") => Some(test.passes(None)),
            (test, "short_name") if self.short_name == Some("") => Some(test.passes(None)),
            (test, name) => Some(test.passes(Some(self.value(name)?))),
        }
    }

    fn exact_level(&self) -> Option<Level> {
        let surfaces = [self.level?.first(), self.level?.second()];
        let mut values = surfaces.into_iter().filter_map(|surface| surface?.value());
        self.level.filter(|_| !values.any(may_be_rounded))
    }

    /// A column's value, if the line gives it.
    pub(super) fn value(&self, column: &str) -> Option<Value<&'a str>> {
        let mars = |key: &str| self.mars.iter().find(|(name, _)| *name == key).map(|pair| pair.1);
        let digits = |span: std::ops::Range<usize>| {
            let text = self.reference_time?.to_string();
            text[span].replace(['-', ':'], "").parse().ok().map(Value::Integer)
        };
        match column {
            "abbrev" => self.abbrev.filter(|word| !word.is_empty()).map(Value::Text),
            "short_name" => self.short_name.filter(|word| !word.is_empty()).map(Value::Text),
            "reference_time" => self.reference_time.map(Value::Time),
            "valid_time" => self.reference_time?.plus_seconds(self.step_end?).map(Value::Time),
            "dataDate" => digits(0..10),
            // For a hindcast, MARS' date is not the reference time's.
            "date" => mars("date")?.parse().ok().map(Value::Integer),
            "dataTime" => digits(11..16),
            "time" => mars("time")
                .map_or_else(|| digits(11..16), |time| time.parse().ok().map(Value::Integer)),
            "step_start" | "start of step" => self.step_start.map(Value::Integer),
            "step_end" | "end of step" => self.step_end.map(Value::Integer),
            "member" | "perturbationNumber" => {
                self.member.map(|member| Value::Integer(member.into()))
            }
            "mars_class" | "mars_stream" | "mars_type" => {
                mars(&column["mars_".len()..]).map(Value::Text)
            }
            "expver" | "levtype" => mars(column).map(Value::Text),
            "marsStep" => mars("step").map(Value::Text),
            "levelist" => Decimal::parse(mars(column)?)
                .filter(|number| !may_be_rounded(*number))
                .map(Value::Number),
            _ => None,
        }
    }
}
