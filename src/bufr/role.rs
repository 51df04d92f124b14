//! What each element means to a survey of stations, places, times and levels.
//!
//! Descriptors are written here as numbers, without their leading zeros: 7004 is 007004.

use super::{Descriptor, Header};
use crate::base::decimal::Decimal;

/// An altitude above 100 km is a satellite's own, and not that of its measurements.
pub(super) const EDGE_OF_SPACE: Decimal = Decimal::new(100, 3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Nothing needs the value.
    None,
    /// Part of a table that the message carries.
    TableEntry,
    Latitude,
    Longitude,
    /// Year (0) to second (5).
    Time(u8),
    /// A time after section 1's, in units of this many seconds.
    TimeOffset(u16),
    /// What the times that follow are the times of.
    TimeSignificance,
    Station(StationPart),
    /// The report's own height, and nothing else. See `is_height`.
    Height,
    Satellite,
    Instrument,
    /// An instrument, by the older table 002048.
    Sensor,
    /// A vertical coordinate for all values that follow. In a profile it counts as one of them.
    Coordinate {
        axis: Axis,
        is_value: bool,
    },
    /// A profile's height, which is the coordinate where the pressure is missing.
    ProfileHeight(Axis),
    /// The place of one kind of instrument.
    Mount(Mount),
    /// A value that belongs to the coordinate in force, and otherwise to its home.
    Value(Home),
    /// A vertical significance, which opens a cloud group or closes one.
    CloudGroup(Option<CloudGroup>),
    Cloud(CloudPart),
    /// A value of a swell system; the direction begins the next system.
    Swell {
        is_first: bool,
    },
}

impl Role {
    pub fn opens_level(self) -> bool {
        matches!(
            self,
            Self::Coordinate { .. } | Self::ProfileHeight(_) | Self::Mount(Mount::Channel)
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StationPart {
    WmoBlock,
    WmoStation,
    BuoyRegion,
    BuoySubarea,
    Buoy,
    WigosSeries,
    WigosIssuer,
    WigosIssue,
    WigosLocal,
    /// A whole identifier: a call sign, a flight, an airport, a platform's number.
    Identifier,
    /// A name or national number, which serves in a message that has no identifier.
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Pressure,
    Altitude,
    Geopotential,
    HeightAboveGround,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mount {
    Barometer,
    Sensor,
    /// The older form of a sensor's height, which says nothing when it is missing.
    AboveStation,
    StandardPressure,
    SoilDepth,
    SeaDepth,
    /// Places a value in the sea without giving its depth.
    WaterPressure,
    Channel,
}

/// The kinds of value that a `Mount` moves together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    /// Filed only under a coordinate.
    Nowhere,
    Ground,
    StationPressure,
    SeaLevelPressure,
    /// Temperature and humidity.
    Screen,
    Wind,
    /// Precipitation and visibility.
    Gauge,
    StandardPressure,
    Soil,
    Sea,
    Channel,
}

/// The groups of a cloud report, each numbered as its DB-All.e level type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CloudGroup {
    General = 258,
    Layer = 259,
    Drift = 260,
    Bearing = 262,
    BelowStation = 263,
}

impl CloudGroup {
    /// The group that these elements begin.
    pub fn before(elements: [u32; 3]) -> Option<Self> {
        match elements {
            [20_011, 20_013, 20_012] => Some(Self::General),
            [20_011, 20_012, 20_014] => Some(Self::BelowStation),
            [20_011, 20_012, _] => Some(Self::Layer),
            [20_054, ..] => Some(Self::Drift),
            [5021, 7021, _] => Some(Self::Bearing),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CloudPart {
    TotalCover,
    Type,
    /// A sounding's type of cloud, which is low, middle or high by its place in a run of them.
    SoundingType,
    /// Anything else that a sounding says of the clouds in general.
    SoundingExtent,
    /// An amount, a base or a top.
    Extent,
    Drift,
    /// A direction or elevation, which is a cloud's only within its group.
    Bearing,
}

/// How a data category's values are placed in the vertical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    /// Stations, ships and buoys: each instrument has its place.
    Surface,
    Sounding,
    Aircraft,
    /// As `Remote`, from equipment on the ground.
    Radar,
    /// Satellites and the rest: a value has a level only under a coordinate or channel.
    Remote,
    /// A coordinate if there is one, and else as at the surface.
    Mixed,
}

impl Setting {
    pub fn of(header: &Header<'_>) -> Self {
        match header.data_category {
            0 | 1 | 31 => Self::Surface,
            2 => Self::Sounding,
            4 => Self::Aircraft,
            // A radar's wind profile.
            6 if header.subcategory == Some(1) => Self::Sounding,
            6 => Self::Radar,
            8 | 10 | 12 | 102.. => Self::Mixed,
            _ => Self::Remote,
        }
    }

    pub fn has_cloud_groups(self) -> bool {
        matches!(self, Self::Surface | Self::Sounding | Self::Mixed)
    }

    fn has_instruments(self) -> bool {
        matches!(self, Self::Surface | Self::Mixed)
    }
}

/// An element's role. `leads_group` says that it is the first of a replicated group.
pub(super) fn of(descriptor: Descriptor, setting: Setting, leads_group: bool) -> Role {
    let number = descriptor.number();
    let role = match number {
        1 | 2 | 10..=20 | 30 => Some(Role::TableEntry),
        4001..=4006 => Some(Role::Time((number - 4001) as u8)),
        4007 => Some(Role::Time(5)),
        8021 => Some(Role::TimeSignificance),
        1007 => Some(Role::Satellite),
        2019 => Some(Role::Instrument),
        2048 => Some(Role::Sensor),
        5001 | 5002 => Some(Role::Latitude),
        6001 | 6002 => Some(Role::Longitude),
        _ => station_part(number).map(Role::Station),
    };
    role.or_else(|| coordinate(number, setting, leads_group))
        .or_else(|| mount(number, setting).map(Role::Mount))
        .or_else(|| grouped_value(number, setting))
        .or_else(|| home(descriptor, setting).map(Role::Value))
        .unwrap_or(Role::None)
}

/// Whether an element is the height above the sea of the station or the aircraft that reports.
pub(super) fn is_height(descriptor: Descriptor, setting: Setting, is_replicated: bool) -> bool {
    match descriptor.number() {
        7001 | 7030 => true,
        7002 | 7007 | 7010 | 10_070 if setting == Setting::Aircraft => true,
        7002 | 7007 => !is_replicated,
        _ => false,
    }
}

fn station_part(number: u32) -> Option<StationPart> {
    Some(match number {
        1001 => StationPart::WmoBlock,
        1002 => StationPart::WmoStation,
        1003 => StationPart::BuoyRegion,
        1004 | 1020 => StationPart::BuoySubarea,
        1005 => StationPart::Buoy,
        1125 => StationPart::WigosSeries,
        1126 => StationPart::WigosIssuer,
        1127 => StationPart::WigosIssue,
        1128 => StationPart::WigosLocal,
        1006 | 1008 | 1010 | 1011 | 1062 | 1063 | 1075 | 1087 | 1110 | 1156 | 1157 => {
            StationPart::Identifier
        }
        1015 | 1018 | 1019 | 1102 => StationPart::Name,
        _ => return None,
    })
}

fn coordinate(number: u32, setting: Setting, leads_group: bool) -> Option<Role> {
    let axis = match (number, setting) {
        (_, Setting::Surface) => return None,
        (10_003 | 10_008, Setting::Sounding) => {
            return Some(Role::ProfileHeight(Axis::Geopotential));
        }
        (10_009, Setting::Sounding) => return Some(Role::ProfileHeight(Axis::Altitude)),
        (7004, _) => Axis::Pressure,
        // Model soundings list their levels by the pressure that is otherwise a value.
        (10_004, _) if leads_group => Axis::Pressure,
        // So do profilers, by a height.
        (10_002 | 10_007 | 10_009, _) if leads_group => Axis::Altitude,
        (7002 | 7007 | 7009 | 7010 | 7071, _) | (10_070, Setting::Aircraft) => Axis::Altitude,
        (7003 | 7008, _) => Axis::Geopotential,
        (7006, _) => Axis::HeightAboveGround,
        _ => return None,
    };
    // Outside its list of levels, a sounding's 007007 is where it was launched.
    let is_value = match setting {
        Setting::Sounding => !matches!(number, 7007 | 10_007),
        setting => setting == Setting::Aircraft,
    };
    Some(Role::Coordinate { axis, is_value })
}

fn mount(number: u32, setting: Setting) -> Option<Mount> {
    Some(match number {
        2150 | 5042 => Mount::Channel,
        _ if !setting.has_instruments() => return None,
        7004 => Mount::StandardPressure,
        7006 => Mount::AboveStation,
        7031 => Mount::Barometer,
        7032 => Mount::Sensor,
        7061 => Mount::SoilDepth,
        7062 | 7063 => Mount::SeaDepth,
        7065 => Mount::WaterPressure,
        _ => return None,
    })
}

fn grouped_value(number: u32, setting: Setting) -> Option<Role> {
    Some(match number {
        _ if !setting.has_cloud_groups() => return None,
        20_010 => Role::Cloud(CloudPart::TotalCover),
        20_012 if setting == Setting::Sounding => Role::Cloud(CloudPart::SoundingType),
        8002 | 20_011 | 20_013 if setting == Setting::Sounding => {
            Role::Cloud(CloudPart::SoundingExtent)
        }
        20_012 => Role::Cloud(CloudPart::Type),
        20_011 | 20_013 | 20_014 | 20_017 | 20_092 => Role::Cloud(CloudPart::Extent),
        20_054 => Role::Cloud(CloudPart::Drift),
        5021 | 7021 => Role::Cloud(CloudPart::Bearing),
        22_003 | 22_013 | 22_023 => Role::Swell { is_first: number == 22_003 },
        _ => return None,
    })
}

/// Where a value belongs when no coordinate is in force; `None` if it is no measurement.
fn home(descriptor: Descriptor, setting: Setting) -> Option<Home> {
    let number = descriptor.number();
    if matches!(setting, Setting::Sounding | Setting::Radar) && matches!(number, 2003 | 2011..=2014)
    {
        // DB-All.e files a sounding's equipment at the ground.
        return Some(Home::Ground);
    }
    if !matches!(descriptor.x(), 10..=24 | 40..=42) {
        return None;
    }
    Some(match number {
        12_062 | 12_063 | 12_065 | 12_066 | 12_072..=12_081 | 12_162 | 12_163 => Home::Channel,
        14_000..=14_999 if matches!(setting, Setting::Remote | Setting::Radar) => Home::Channel,
        10_051 => Home::SeaLevelPressure,
        12_004..=12_006 | 12_014..=12_022 | 12_104..=12_106 | 12_114..=12_117 => Home::Screen,
        11_011 | 11_012 | 11_081 | 11_082 => Home::Wind,
        22_004 | 22_031 | 22_042..=22_045 | 22_062 | 22_064..=22_066 | 22_188 => Home::Sea,
        _ if !setting.has_instruments() => Home::Nowhere,
        10_004 | 10_052 | 10_060..=10_063 => Home::StationPressure,
        10_003 | 10_008 | 10_009 => Home::StandardPressure,
        11_001..=11_004 | 11_016 | 11_017 | 11_040..=11_043 | 11_046 | 11_047 => Home::Wind,
        11_083..=11_086 => Home::Wind,
        12_001..=12_003 | 12_007 | 12_011 | 12_012 | 12_023 | 12_024 | 12_049 => Home::Screen,
        12_101..=12_103 | 12_107 | 12_111 | 12_112 | 12_118 | 12_119 => Home::Screen,
        13_001..=13_004 | 13_007..=13_009 => Home::Screen,
        13_011 | 13_019..=13_023 | 13_055 | 13_060 | 13_155 | 20_001 => Home::Gauge,
        12_030 | 12_130 | 13_111 => Home::Soil,
        _ => Home::Ground,
    })
}
