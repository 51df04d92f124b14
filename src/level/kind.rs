//! The kind of a surface: a type code, and the family of tables that the code belongs to.

use crate::tables::levels::{Family, LevelType, Takes};

/// The centres that have level tables of their own, by WMO common code table C-11.
pub(super) mod centre {
    pub(in crate::level) const NCEP: u16 = 7;
    pub(in crate::level) const JMA: u16 = 34;
    pub(in crate::level) const KMA: u16 = 40;
    pub(in crate::level) const DWD: u16 = 78;
    pub(in crate::level) const ECMWF: u16 = 98;
    /// No centre in particular.
    pub(in crate::level) const UNKNOWN: u16 = u16::MAX;
}

/// The first code that GRIB leaves to each centre.
pub(super) const FIRST_LOCAL_CODE: u16 = 192;

/// The code of a surface that is not there.
pub(super) const ABSENT: u8 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Kind {
    pub(super) family: Family,
    pub(super) code: u16,
}

impl Kind {
    pub(super) const GROUND: Self = Self::shared(1);
    pub(super) const TOP_OF_ATMOSPHERE: Self = Self::shared(8);
    pub(super) const SEA_BOTTOM: Self = Self::shared(9);
    pub(super) const ATMOSPHERE: Self = Self::shared(10);
    pub(super) const ISOTHERM: Self = Self::shared(20);
    pub(super) const PRESSURE: Self = Self::shared(100);
    pub(super) const SEA_LEVEL: Self = Self::shared(101);
    pub(super) const ALTITUDE: Self = Self::shared(102);
    pub(super) const HEIGHT: Self = Self::shared(103);
    pub(super) const SIGMA: Self = Self::shared(104);
    pub(super) const HYBRID: Self = Self::shared(105);
    pub(super) const SOIL_DEPTH: Self = Self::shared(106);
    pub(super) const THETA: Self = Self::shared(107);
    pub(super) const PRESSURE_ABOVE_GROUND: Self = Self::shared(108);
    pub(super) const VORTICITY: Self = Self::shared(109);
    pub(super) const ETA: Self = Self::shared(111);
    pub(super) const GENERAL_HEIGHT: Self = Self::shared(150);
    pub(super) const SEA_DEPTH: Self = Self::shared(160);
    pub(super) const WATER_DEPTH: Self = Self::shared(161);
    /// NCEP's and GRIB1's number for what WMO's GRIB2 table calls [`Self::ATMOSPHERE`].
    pub(super) const ATMOSPHERE_LAYER: Self = Self::shared(200);
    pub(super) const OCEAN: Self = Self::shared(201);
    pub(super) const OCEAN_ISOTHERM: Self = Self::shared(235);
    pub(super) const OCEAN_LAYER: Self = Self::shared(236);
    pub(super) const SEQUENCE: Self = Self::shared(241);
    pub(super) const CLOUDS: Self = Self::shared(256);
    pub(super) const STATION: Self = Self::shared(257);
    pub(super) const CLOUD_DATA_GROUP: Self = Self::shared(258);
    pub(super) const CLOUD_GROUP: Self = Self::shared(259);
    pub(super) const ELEVATION_OR_SWELL: Self = Self::shared(261);
    pub(super) const WAVES: Self = Self::shared(264);
    /// WXP's `snd`: all the levels of a sounding, and so no surface.
    pub(super) const SOUNDING: Self = Self { family: Family::Wxp, code: 0 };
    /// WXP's `sfc[100]`: the ground, with the depth of the layer that a parcel is mixed over.
    pub(super) const PARCEL_GROUND: Self = Self { family: Family::Wxp, code: 1 };

    pub(super) const fn shared(code: u16) -> Self {
        Self { family: Family::Shared, code }
    }

    pub(super) fn of(row: &LevelType) -> Self {
        Self { family: row.family, code: row.code }
    }

    /// Its row, unless no table explains the code.
    pub(super) fn row(self) -> Option<&'static LevelType> {
        LevelType::find(self.family, self.code)
    }

    pub(super) fn takes(self) -> Takes {
        self.row().map_or(Takes::Optional, |row| row.takes)
    }

    /// The centre whose files give this code this meaning.
    pub(super) fn centre(self) -> u16 {
        match self.family {
            Family::Ecmwf | Family::EcmwfGrib1 => centre::ECMWF,
            Family::Dwd | Family::DwdGrib1 => centre::DWD,
            Family::JmaGrib1 => centre::JMA,
            Family::Shared | Family::Wxp | Family::UnknownGrib1 => centre::NCEP,
        }
    }

    /// Whether GRIB leaves the code to each centre.
    pub(super) fn is_local(self) -> bool {
        (FIRST_LOCAL_CODE..ABSENT.into()).contains(&self.code)
    }

    /// Whether the code is a GRIB1 code with no counterpart in GRIB2.
    pub(super) fn is_grib1_only(self) -> bool {
        use Family::{DwdGrib1, EcmwfGrib1, JmaGrib1, UnknownGrib1};
        matches!(self.family, EcmwfGrib1 | DwdGrib1 | JmaGrib1 | UnknownGrib1)
    }

    /// Whether a greater value lies higher up.
    pub(super) fn grows_upward(self) -> bool {
        matches!(self, Self::ALTITUDE | Self::HEIGHT | Self::THETA | Self::PRESSURE_ABOVE_GROUND)
    }

    /// Whether this is one of DB-All.e's numbered groups, which stand under clouds or waves.
    pub(super) fn is_group(self) -> bool {
        self.family == Family::Shared && (258..=263).contains(&self.code)
    }
}
