//! Files each value under a level, as DB-All.e's precise import does.

use super::lanes::{Lanes, to_visit};
use super::tally::{LevelId, Spot, Tally};
use crate::base::decimal::Decimal;
use crate::bufr::bits::Numbers;
use crate::bufr::role::{Axis, CloudGroup, CloudPart, EDGE_OF_SPACE, Home, Mount};
use crate::bufr::walk::{Outcome, Pass};
use crate::level::Level;

const CHANNEL: u16 = 8;
const PRESSURE: u16 = 100;
const ALTITUDE: u16 = 102;
const HEIGHT_ABOVE_GROUND: u16 = 103;
const SOIL_DEPTH: u16 = 106;
const SEA_DEPTH: u16 = 160;
const CLOUDS: u16 = 256;
const SWELL_SYSTEM: u16 = 261;
const WAVES: u16 = 264;

const STANDARD_GRAVITY: f64 = 9.806_65;

type Places = Lanes<Option<LevelId>>;

const HOMES: [Home; 11] = [
    Home::Nowhere,
    Home::Ground,
    Home::StationPressure,
    Home::SeaLevelPressure,
    Home::Screen,
    Home::Wind,
    Home::Gauge,
    Home::StandardPressure,
    Home::Soil,
    Home::Sea,
    Home::Channel,
];

/// Where values are when the report does not say.
fn customary(home: Home) -> Option<LevelId> {
    match home {
        Home::Nowhere | Home::Channel => None,
        Home::SeaLevelPressure => Some(LevelId::SEA_LEVEL),
        Home::Screen => Some(LevelId::TWO_METRES),
        Home::Wind => Some(LevelId::TEN_METRES),
        _ => Some(LevelId::GROUND),
    }
}

impl Axis {
    fn level_type(self) -> u16 {
        match self {
            Self::Pressure => PRESSURE,
            Self::Altitude | Self::Geopotential => ALTITUDE,
            Self::HeightAboveGround => HEIGHT_ABOVE_GROUND,
        }
    }

    fn spot(self, numbers: &Numbers<'_>, subset: usize) -> Option<Spot> {
        let mut value = numbers.decimal(numbers.get(subset)?);
        if self == Self::Geopotential {
            value = Decimal::from((value.to_f64() / STANDARD_GRAVITY).round() as i64);
        }
        let is_in_orbit = self != Self::Pressure && value > EDGE_OF_SPACE;
        (!is_in_orbit).then_some(Spot::Single(self.level_type(), Some(value)))
    }
}

impl Mount {
    fn moves(self) -> &'static [Home] {
        match self {
            Self::Barometer => &[Home::StationPressure, Home::SeaLevelPressure],
            Self::Sensor | Self::AboveStation => &[Home::Screen, Home::Wind, Home::Gauge],
            Self::StandardPressure => &[Home::StandardPressure],
            Self::SoilDepth => &[Home::Soil],
            Self::SeaDepth | Self::WaterPressure => &[Home::Sea],
            Self::Channel => &[Home::Channel],
        }
    }

    /// The level that a value puts the instruments at; `None` leaves them at the customary one.
    fn spot(self, value: Option<Decimal>) -> Option<Spot> {
        let code = match self {
            Self::Sensor | Self::AboveStation if value == Some(Decimal::ZERO) => {
                return Some(Spot::Single(1, None));
            }
            Self::WaterPressure => return value.map(|_| Spot::Single(SEA_DEPTH, None)),
            // A report that has room for this height and leaves it missing does not mean 2 m.
            Self::Sensor => return Some(Spot::Single(HEIGHT_ABOVE_GROUND, value)),
            Self::AboveStation => HEIGHT_ABOVE_GROUND,
            Self::Barometer => ALTITUDE,
            Self::StandardPressure => PRESSURE,
            Self::SoilDepth => SOIL_DEPTH,
            Self::SeaDepth => SEA_DEPTH,
            Self::Channel => CHANNEL,
        };
        value.map(|value| Spot::Single(code, Some(value)))
    }
}

/// The groups that a subset has gone through. Compressed subsets all have the same.
#[derive(Default)]
struct Groups {
    /// The open cloud group, and its number.
    cloud: Option<(CloudGroup, u32)>,
    /// Low, middle and high cloud types follow each other in the general group.
    cloud_types: u32,
    layers: u32,
    drifts: u32,
    below_station: u32,
    swells: u32,
    is_swell_numbered: bool,
}

#[derive(Default)]
pub(super) struct Levels {
    tally: Tally,
    coordinate: Places,
    /// By `Home`.
    homes: [Places; HOMES.len()],
    groups: Groups,
}

fn count_one(counter: &mut u32) -> u32 {
    *counter = counter.saturating_add(1);
    *counter
}

impl Levels {
    pub fn begin(&mut self, tells_reports_apart: bool) {
        self.tally.begin(tells_reports_apart);
        self.start_afresh();
    }

    pub fn end_level(&mut self) {
        self.coordinate = Lanes::Shared(None);
        self.homes[Home::Channel as usize] = Lanes::Shared(None);
    }

    pub fn end_subsets(&mut self, pass: &Pass) -> Outcome {
        self.start_afresh();
        self.tally.end_subsets(pass)
    }

    fn start_afresh(&mut self) {
        self.coordinate = Lanes::Shared(None);
        for home in HOMES {
            self.homes[home as usize] = Lanes::Shared(customary(home));
        }
        self.groups = Groups::default();
    }

    pub fn finish(&mut self, out: &mut Vec<(Level, u64)>) {
        self.tally.finish(out);
    }

    pub fn list_of(&self, subset: usize, all: &[(Level, u64)], out: &mut Vec<(Level, u64)>) {
        self.tally.list_of(subset, all, out);
    }

    pub fn set_coordinate(
        &mut self,
        axis: Axis,
        numbers: &Numbers<'_>,
        pass: &mut Pass,
    ) -> Outcome {
        let (tally, previous) = (&mut self.tally, &self.coordinate);
        let count = to_visit(numbers.is_shared() && previous.is_shared(), pass)?;
        self.coordinate = Lanes::build(count, |subset| match axis.spot(numbers, subset) {
            Some(spot) => tally.id(spot).map(Some),
            // An aircraft's missing pressure leaves its altitude in force.
            None => Ok(previous.get(subset).filter(|&id| !tally.has_type(id, axis.level_type()))),
        })?;
        Ok(())
    }

    pub fn file_at_coordinate(&mut self, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        self.file(Home::Nowhere, numbers, pass)
    }

    pub fn file_profile_height(
        &mut self,
        axis: Axis,
        numbers: &Numbers<'_>,
        pass: &mut Pass,
    ) -> Outcome {
        let (tally, previous) = (&mut self.tally, &self.coordinate);
        let count = to_visit(numbers.is_shared() && previous.is_shared(), pass)?;
        self.coordinate = Lanes::build(count, |subset| match previous.get(subset) {
            None => axis.spot(numbers, subset).map(|spot| tally.id(spot)).transpose(),
            stated => Ok(stated),
        })?;
        self.file_at_coordinate(numbers, pass)
    }

    pub fn mount(&mut self, mount: Mount, numbers: &Numbers<'_>) -> Outcome {
        let places: Places = Lanes::build(numbers.stored().len(), |subset| {
            let value = numbers.get(subset).map(|value| numbers.decimal(value));
            mount.spot(value).map(|spot| self.tally.id(spot)).transpose()
        })?;
        for &home in mount.moves() {
            let place = |subset| Ok(places.get(subset).or(customary(home)));
            self.homes[home as usize] = Lanes::build(numbers.stored().len(), place)?;
        }
        if mount == Mount::Channel {
            self.coordinate = Lanes::Shared(None);
        }
        Ok(())
    }

    #[inline]
    pub fn file(&mut self, home: Home, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        let is_reduced = home == Home::SeaLevelPressure;
        let coordinate = if is_reduced { &Lanes::Shared(None) } else { &self.coordinate };
        match (coordinate, &self.homes[home as usize]) {
            (&Lanes::Shared(Some(id)), _) | (Lanes::Shared(None), &Lanes::Shared(Some(id))) => {
                self.tally.add(id, numbers, pass)
            }
            (Lanes::Shared(None), Lanes::Shared(None)) => Ok(()),
            _ if numbers.is_shared() && numbers.get(0).is_none() => Ok(()),
            (coordinate, home) => {
                let level_of = |subset| coordinate.get(subset).or(home.get(subset));
                self.tally.add_each(level_of, numbers, pass)
            }
        }
    }

    fn file_in_group(&mut self, spot: Spot, numbers: &Numbers<'_>, pass: &Pass) -> Outcome {
        if numbers.stored().all(|value| value.is_none()) {
            return Ok(());
        }
        let id = self.tally.id(spot)?;
        self.tally.add(id, numbers, pass)
    }

    /// Groups are numbered by their place in the report, and their significance is a value.
    pub fn open_cloud_group(
        &mut self,
        group: Option<CloudGroup>,
        significance: &Numbers<'_>,
        pass: &Pass,
    ) -> Outcome {
        let groups = &mut self.groups;
        groups.cloud_types = 0;
        groups.cloud = group.map(|group| match group {
            CloudGroup::General | CloudGroup::Bearing => (group, 0),
            CloudGroup::Layer => (group, count_one(&mut groups.layers)),
            CloudGroup::Drift => (group, count_one(&mut groups.drifts)),
            CloudGroup::BelowStation => (group, count_one(&mut groups.below_station)),
        });
        match groups.cloud {
            // The significance before a bearing is there to cancel the drift's.
            None | Some((CloudGroup::Bearing, _)) => Ok(()),
            Some((group, number)) => {
                self.file_in_group(Spot::Group(CLOUDS, group as u16, number), significance, pass)
            }
        }
    }

    pub fn file_cloud(
        &mut self,
        part: CloudPart,
        numbers: &Numbers<'_>,
        pass: &mut Pass,
    ) -> Outcome {
        let (group, number) = match (part, self.groups.cloud) {
            (CloudPart::Type, Some((CloudGroup::General, _))) | (CloudPart::SoundingType, _) => {
                (CloudGroup::General, count_one(&mut self.groups.cloud_types).min(3))
            }
            (CloudPart::SoundingExtent, _) => {
                self.groups.cloud_types = 0;
                (CloudGroup::General, 0)
            }
            (CloudPart::Type | CloudPart::Extent, Some(open))
            | (CloudPart::Drift, Some(open @ (CloudGroup::Drift, _)))
            | (CloudPart::Bearing, Some(open @ (CloudGroup::Bearing, _))) => open,
            (CloudPart::Bearing, _) => return Ok(()),
            (CloudPart::Drift, _) => return self.file(Home::Ground, numbers, pass),
            (CloudPart::TotalCover, _) | (_, None) => {
                return self.tally.add(LevelId::CLOUDS, numbers, pass);
            }
        };
        self.file_in_group(Spot::Group(CLOUDS, group as u16, number), numbers, pass)
    }

    pub fn file_swell(&mut self, is_first: bool, numbers: &Numbers<'_>, pass: &Pass) -> Outcome {
        // Only systems that were observed are numbered.
        self.groups.is_swell_numbered &= !is_first;
        if !self.groups.is_swell_numbered && numbers.present() > 0 {
            self.groups.is_swell_numbered = true;
            count_one(&mut self.groups.swells);
        }
        self.file_in_group(Spot::Group(WAVES, SWELL_SYSTEM, self.groups.swells), numbers, pass)
    }
}
