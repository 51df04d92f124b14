//! Reads one feed of an expectation file, with its groups.

use std::collections::{BTreeMap, BTreeSet};

use toml::{Spanned, Value};

use super::items::{self, Mistake, Reader, at, optional};
use super::shape::{self, Item, Text};
use crate::base::text;
use crate::grib::geometry::GridId;
use crate::qa::expect::blocks::Block;
use crate::qa::expect::norm::{Changes, Constant, Norm, Norms};
use crate::qa::expect::schedule::{DAY, Schedule, Window};
use crate::qa::expect::selector::Selector;
use crate::qa::expect::step::{Interval, Step};
use crate::qa::expect::{Feed, Group, Quota};
use crate::qa::state::facts::Stream;
use crate::qa::state::kind::Kind;
use crate::{Level, select};

/// The parts of a source, as `Record::source` names them.
const SOURCE_PARTS: [&str; 24] = [
    "centre",
    "subcentre",
    "process",
    "process_type",
    "class",
    "stream",
    "type",
    "expver",
    "status",
    "background",
    "origin",
    "system",
    "method",
    "dataset",
    "activity",
    "experiment",
    "generation",
    "model",
    "realization",
    "resolution",
    "georef",
    "input_centre",
    "input_process",
    "anoffset",
];

fn grid(text: &str) -> Result<GridId, String> {
    text.parse().map_err(|_| format!("`{text}` is not a grid; write a value of the column grid_id"))
}

fn level(text: &str) -> Result<Level, String> {
    text.parse().map(|level: Level| level.canonical()).map_err(|error| error.to_string())
}

fn or_none<T: Ord>(values: BTreeSet<T>) -> BTreeSet<Option<T>> {
    if values.is_empty() { [None].into() } else { values.into_iter().map(Some).collect() }
}

fn selector(parts: &BTreeMap<String, Item>) -> Result<Selector, Mistake> {
    let part = |(name, item): (&String, &Item)| {
        let name = name.replace("center", "centre");
        if !SOURCE_PARTS.contains(&name.as_str()) {
            let nearest = text::nearest(&name, SOURCE_PARTS);
            return at(item, Err(format!("a source has no `{name}`; did you mean `{nearest}`?")));
        }
        let values = match item.get_ref() {
            Value::Array(values) => values.iter().map(items::plain).collect(),
            value => items::plain(value).map(|value| [value].into()),
        };
        Ok((name, at(item, values)?))
    };
    parts.iter().map(part).collect::<Result<_, _>>().map(Selector)
}

struct FeedReader<'a, 'b> {
    reader: &'a mut Reader<'b>,
    grids: &'a BTreeMap<GridId, String>,
    /// Version 1 knew no calendar, and took a month for its mean length.
    is_version_1: bool,
}

impl FeedReader<'_, '_> {
    /// What the fields of a group share, once for each grid that they are due on.
    fn likes(
        &self,
        [statistic, extra, named_grid]: [&Option<Text>; 3],
        qualifier: &Option<String>,
    ) -> Result<Vec<Kind>, Mistake> {
        let like = Kind {
            parameter: String::new(),
            statistic: optional(statistic, items::statistic)?.unwrap_or_default(),
            qualifier: qualifier.as_deref().unwrap_or_default().trim().to_lowercase(),
            level: Level::NONE,
            grid: optional(named_grid, grid)?,
            extra: optional(extra, items::hash)?,
        };
        Ok(match like.grid.is_some() || self.grids.is_empty() {
            true => vec![like],
            false => self.grids.keys().map(|&id| Kind { grid: Some(id), ..like.clone() }).collect(),
        })
    }

    fn names(&self, names: &[Text]) -> BTreeSet<String> {
        names.iter().map(|name| self.reader.name(name)).collect()
    }

    fn groups(&mut self, fields: &shape::Fields) -> Result<Vec<Group>, Mistake> {
        let is_version_1 = self.is_version_1;
        let step = |text: &str| match is_version_1 {
            true => select::duration(text).map(Step::plain),
            false => Step::parse(&text.to_lowercase()),
        };
        let member = |text: &str| {
            text.parse::<u32>().map_err(|_| format!("`{text}` is not a member's number"))
        };
        let interval = optional(&fields.interval, |text| match text {
            "from start" => Ok(Interval::FromStart),
            length => step(length).map(Interval::Length),
        })?;
        let likes =
            self.likes([&fields.statistic, &fields.extra, &fields.grid], &fields.qualifier)?;
        let parameters = self.names(fields.parameters.get_ref());
        let levels = self.reader.list(&fields.levels, level)?;
        let steps = or_none(self.reader.list(&fields.steps, step)?);
        let members = or_none(self.reader.list(&fields.members, member)?);
        let cycles = self.reader.list(&fields.cycles, items::time_of_day)?;
        let sizes = [likes.len(), parameters.len(), levels.len(), steps.len(), members.len()];
        at(&fields.parameters, self.reader.count(&sizes))?;
        let group = |like| Group {
            block: Block {
                like,
                interval: interval.unwrap_or(Interval::None),
                parameters: parameters.clone(),
                levels: levels.clone(),
                steps: steps.clone(),
                members: members.clone(),
            },
            cycles: cycles.clone(),
            is_optional: fields.optional,
        };
        Ok(likes.into_iter().map(group).collect())
    }

    fn norms(&mut self, values: &shape::Values) -> Result<Vec<Norms>, Mistake> {
        let norm = Norm {
            range: values.range.as_ref().map(items::bounds).transpose()?,
            least_peak: values.least_peak,
            missing: values.missing.as_ref().map(items::bounds).transpose()?,
            constant: optional(&values.constant, |word| items::one_of(&Constant::WORDS, word))?,
            changes: optional(&values.changes, |word| items::one_of(&Changes::WORDS, word))?,
            digest: optional(&values.digest, items::hash)?,
            is_smooth: values.smooth,
        };
        let likes =
            self.likes([&values.statistic, &values.extra, &values.grid], &values.qualifier)?;
        let parameters = self.names(values.parameters.get_ref());
        let levels = self.reader.list(&values.levels, level)?;
        at(&values.parameters, self.reader.count(&[likes.len(), parameters.len(), levels.len()]))?;
        let norms =
            |like| Norms { parameters: parameters.clone(), levels: levels.clone(), like, norm };
        Ok(likes.into_iter().map(norms).collect())
    }

    fn quota(&mut self, bufr: &shape::Bufr) -> Result<Quota, Mistake> {
        Ok(Quota {
            stream: Stream {
                category: *bufr.category.get_ref(),
                ncep_type: bufr.ncep_type.as_ref().map(|word| word.trim().to_ascii_uppercase()),
                satellite: bufr.satellite,
                instrument: bufr.instrument,
            },
            least: bufr.least_subsets.unwrap_or(1),
            stations: self.names(&bufr.stations),
            spare_stations: bufr.spare_stations,
            cycles: self.reader.list(&bufr.cycles, items::time_of_day)?,
        })
    }
}

fn window(feed: &shape::Feed) -> Result<Window, Mistake> {
    let length = optional(&feed.bufr_window, |text| {
        let length = select::duration(text).ok().filter(|&length| length > 0 && DAY % length == 0);
        length.ok_or("the window must divide a day, like `6 h`".into())
    })?;
    let usual = Window::default();
    let is_centred = feed.bufr_window_centred.unwrap_or(usual.is_centred);
    Ok(Window { length: length.unwrap_or(usual.length), is_centred })
}

pub fn read(
    reader: &mut Reader<'_>,
    feed: &Spanned<shape::Feed>,
    is_version_1: bool,
) -> Result<Feed, Mistake> {
    let (place, feed) = (feed, feed.get_ref());
    let grids = feed.grids.iter().map(|(id, words)| Ok((at(words, grid(id))?, reader.name(words))));
    let grids = grids.collect::<Result<_, Mistake>>()?;
    let schedule = Schedule {
        times: reader.list(&feed.cycles, items::time_of_day)?,
        weekdays: reader.list(&feed.weekdays, items::weekday)?,
        days: reader.list(&feed.days, items::up_to(31))?,
        months: reader.list(&feed.months, items::up_to(12))?,
    };
    if schedule.times.is_empty() && !schedule.is_daily() {
        return at(place, Err("a feed with weekdays, days or months also needs `cycles`".into()));
    }
    let name = feed.name.as_ref().map(|name| reader.name(name)).unwrap_or_default();
    let mut reader = FeedReader { reader, grids: &grids, is_version_1 };
    let (mut fields, mut norms, mut reports) = (Vec::new(), Vec::new(), Vec::new());
    for group in &feed.fields {
        fields.extend(reader.groups(group)?);
    }
    for values in &feed.values {
        norms.extend(reader.norms(values)?);
    }
    let mut listed = BTreeSet::new();
    for bufr in &feed.bufr {
        let quota = reader.quota(bufr)?;
        if !listed.insert((quota.stream.clone(), quota.cycles.clone())) {
            return at(&bufr.category, Err("this category is listed twice".into()));
        }
        reports.push(quota);
    }
    Ok(Feed {
        name,
        source: selector(&feed.source)?,
        grids,
        schedule,
        due: feed.due.as_ref().map(|due| at(due, items::due(due.get_ref()))).transpose()?,
        retention: optional(&feed.retention, items::span)?,
        has_overlaps: feed.overlaps,
        fields,
        norms,
        window: window(feed)?,
        reports,
    })
}
