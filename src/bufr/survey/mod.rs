//! Gathers what a record says of a message's data: stations, bounds in space and time, and levels.

mod lanes;
mod levels;
mod stations;
mod tally;
mod times;

use self::levels::Levels;
use self::stations::{Identifiers, Stations};
use self::times::Times;
use super::Header;
use super::bits::{Column, Numbers};
use super::program::Field;
use super::role::Role;
use super::walk::{Observer, Outcome, Pass};
use crate::base::decimal::Decimal;
use crate::base::time::Time;
use crate::level::Level;

/// What a message's data holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    pub lat_min: Option<Decimal>,
    pub lat_max: Option<Decimal>,
    pub lon_min: Option<Decimal>,
    pub lon_max: Option<Decimal>,
    pub time_min: Option<Time>,
    pub time_max: Option<Time>,
    /// The distinct levels in order, each with the number of values there.
    pub levels: Vec<(Level, u64)>,
    stations: Identifiers,
}

impl Contents {
    /// The distinct station identifiers, in the order of their first appearance.
    pub fn stations(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.stations.iter()
    }
}

#[derive(Default)]
pub(super) struct Survey {
    contents: Contents,
    stations: Stations,
    times: Times,
    levels: Levels,
}

impl Survey {
    pub fn begin(&mut self, header: &Header<'_>) {
        let Contents { lat_min, lat_max, lon_min, lon_max, .. } = &mut self.contents;
        [*lat_min, *lat_max, *lon_min, *lon_max] = [None; 4];
        self.stations.begin();
        self.times = Times::after(header.reference_time.time());
        self.levels.begin();
    }

    pub fn finish(&mut self) -> &Contents {
        (self.contents.time_min, self.contents.time_max) = self.times.bounds.unzip();
        self.stations.finish(&mut self.contents.stations);
        self.levels.finish(&mut self.contents.levels);
        &self.contents
    }
}

impl Observer for Survey {
    #[inline]
    fn numbers(&mut self, field: &Field, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        let (contents, levels) = (&mut self.contents, &mut self.levels);
        match field.role {
            Role::None | Role::TableEntry => {}
            Role::Latitude => widen(&mut contents.lat_min, &mut contents.lat_max, numbers),
            Role::Longitude => widen(&mut contents.lon_min, &mut contents.lon_max, numbers),
            Role::Time(part) => self.times.set(part.into(), numbers, pass)?,
            Role::TimeOffset(unit) => self.times.offset(unit, numbers),
            Role::Station(part) => self.stations.number(part, numbers, pass)?,
            Role::Coordinate { axis, is_value } => {
                levels.set_coordinate(axis, numbers, pass)?;
                if is_value {
                    levels.file_at_coordinate(numbers, pass)?;
                }
            }
            Role::ProfileHeight(axis) => levels.file_profile_height(axis, numbers, pass)?,
            Role::Mount(mount) => levels.mount(mount, numbers)?,
            Role::Value(home) => levels.file(home, numbers, pass)?,
            Role::CloudGroup(group) => levels.open_cloud_group(group, numbers, pass)?,
            Role::Cloud(part) => levels.file_cloud(part, numbers, pass)?,
            Role::Swell { is_first } => levels.file_swell(is_first, numbers, pass)?,
        }
        Ok(())
    }

    fn text(&mut self, field: &Field, column: &Column<'_>, pass: &mut Pass) -> Outcome {
        match field.role {
            Role::Station(part) => self.stations.text(part, column, pass),
            _ => Ok(()),
        }
    }

    fn end_level(&mut self) {
        self.levels.end_level();
    }

    fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        self.stations.end_subsets();
        self.levels.end_subsets();
        self.times.end_subsets(pass)
    }
}

/// Stretches two bounds to take in a column's values.
fn widen(least: &mut Option<Decimal>, most: &mut Option<Decimal>, numbers: &Numbers<'_>) {
    let mut values = numbers.stored().flatten();
    let Some(first) = values.next() else { return };
    let (low, high) = values.fold((first, first), |(low, high), it| (it.min(low), it.max(high)));
    let (low, high) = (numbers.decimal(low), numbers.decimal(high));
    *least = Some(least.map_or(low, |least| least.min(low)));
    *most = Some(most.map_or(high, |most| most.max(high)));
}
