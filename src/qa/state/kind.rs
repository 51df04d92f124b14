//! What a field is, free of its time: as a file describes it, and as an expectation names it.

use std::collections::BTreeSet;

use crate::Level;
use crate::base::text::put;
use crate::grib::geometry::GridId;
use crate::record::Record;
use crate::record::identity::Nature;

/// A quantity on a level and a grid.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind {
    pub parameter: String,
    /// Empty for an instant.
    pub statistic: String,
    /// In lower case.
    pub qualifier: String,
    pub level: Level,
    /// In an expectation, `None` stands for any.
    pub grid: Option<GridId>,
    /// The column `extra_id`, only where nothing else tells two fields of a file apart. It often
    /// holds a date, as DWD's does.
    pub extra: Option<u64>,
}

impl Kind {
    /// Without its parameter and level: what the fields of a group share.
    pub fn bare(&self) -> Self {
        Self { parameter: String::new(), level: Level::NONE, ..self.clone() }
    }

    /// Its like for each of these parameters on each of these levels.
    pub fn each<'a>(
        &'a self,
        parameters: &'a BTreeSet<String>,
        levels: &'a BTreeSet<Level>,
    ) -> impl Iterator<Item = Self> + 'a {
        parameters.iter().flat_map(move |name| {
            levels.iter().map(move |&level| Self { parameter: name.clone(), level, ..self.clone() })
        })
    }

    /// `APCP (accum, prob >1) at surface`.
    pub fn words(&self) -> String {
        let quantity = qualified(&self.parameter, &[&self.statistic, &self.qualifier]);
        if self.level == Level::NONE { quantity } else { format!("{quantity} at {}", self.level) }
    }
}

pub fn qualified(name: &str, details: &[&str]) -> String {
    let details: Vec<_> = details.iter().copied().filter(|detail| !detail.is_empty()).collect();
    if details.is_empty() { name.to_owned() } else { format!("{name} ({})", details.join(", ")) }
}

/// All that the rules need to know of a kind of field. It travels and is stored as one line.
pub struct Description {
    pub kind: Kind,
    /// Every name of the parameter, the usual one first.
    pub names: Vec<String>,
    /// The parameter's long name, in lower case.
    pub title: String,
    pub units: String,
    /// False for an increment, an anomaly, a spread or a probability.
    pub is_quantity: bool,
    pub grid_words: String,
    /// The words of release 0.1, which version 1 expectation files hold.
    pub released_qualifier: String,
    pub released_member: Option<u32>,
}

impl Description {
    /// Appends the line, whose cells are parted by tabs. The first is left empty for `extra`.
    pub fn write_line(record: &Record<'_>, grid_words: &str, line: &mut String) {
        let parameter = record.parameter();
        let statistic = record.step_type().filter(|word| *word != "instant");
        cell(line, |line| line.push_str(statistic.unwrap_or_default()));
        cell(line, |line| record.write_qualifier(line));
        cell(line, |line| put!(line, "{}", record.level().unwrap_or(&Level::NONE)));
        cell(line, |line| _ = record.grid_id().inspect(|grid| put!(line, "{grid}")));
        cell(line, |line| line.push_str(parameter.name.unwrap_or_default()));
        cell(line, |line| line.push_str(parameter.units.unwrap_or_default()));
        cell(line, |line| line.push(if record.nature() == Nature::Quantity { 'q' } else { '-' }));
        cell(line, |line| line.push_str(grid_words));
        cell(line, |line| record.write_released_qualifier(line));
        let released_member = record.released_member().filter(|_| record.member().is_none());
        cell(line, |line| _ = released_member.inspect(|member| put!(line, "{member}")));
        cell(line, |line| record.write_label(line));
        cell(line, |line| record.write_released_label(line));
        cell(line, |line| record.write_code(line));
        let short_name = record.concept().and_then(|concept| concept.word());
        for name in [short_name, parameter.abbrev, record.released_abbrev()].into_iter().flatten() {
            cell(line, |line| line.push_str(name));
        }
    }

    pub fn parse(line: &str) -> Self {
        let mut cells = line.split('\t');
        let [extra, statistic, qualifier, level, grid, title, units, nature, grid_words] =
            std::array::from_fn(|_| cells.next().unwrap_or_default());
        let [released_qualifier, released_member] =
            std::array::from_fn(|_| cells.next().unwrap_or_default());
        let names: Vec<String> = cells.map(String::from).collect();
        Self {
            kind: Kind {
                parameter: names.first().cloned().unwrap_or_default(),
                statistic: statistic.into(),
                qualifier: qualifier.trim().to_lowercase(),
                level: level.parse().unwrap_or(Level::NONE).canonical(),
                grid: grid.parse().ok(),
                extra: extra.parse().ok(),
            },
            names,
            title: title.to_lowercase(),
            units: units.into(),
            is_quantity: nature == "q",
            grid_words: grid_words.into(),
            released_qualifier: released_qualifier.trim().to_lowercase(),
            released_member: released_member.parse().ok(),
        }
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        self.names.iter().any(|name| names.contains(&name.as_str()))
    }
}

/// Appends a cell. A user's table or a file's own text may hold a tab, which must not end it.
fn cell(line: &mut String, write: impl FnOnce(&mut String)) {
    line.push('\t');
    let start = line.len();
    write(line);
    if line[start..].contains('\t') {
        let text = line.split_off(start);
        line.push_str(&text.replace('\t', " "));
    }
}
