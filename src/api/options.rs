//! The typed forms of the command line's `--where`, `--area` and `--bufr`.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;

use crate::grib::geometry;
use crate::record::BufrMode;
use crate::select;

/// Why an option cannot be used, in words that suggest what would work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionError(pub(super) String);

impl fmt::Display for OptionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for OptionError {}

/// A condition on a column, as `--where` takes it: `abbrev=TMP,UGRD` or `step_end<=6h`.
///
/// ```
/// let error = "abrev=TMP".parse::<gribnote::Condition>().unwrap_err();
/// assert!(error.to_string().contains("`abbrev`"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition(pub(super) String);

impl FromStr for Condition {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        select::Selection::parse([text], [], None).map_err(OptionError)?;
        Ok(Self(text.to_owned()))
    }
}

/// A part of the earth between two parallels and two meridians. As text it is `N/W/S/E`.
#[derive(Clone, Copy, Debug)]
pub struct Area(pub(super) geometry::Area);

impl Area {
    /// In degrees. It runs east from `west`, also across the date line.
    pub fn new(north: f64, west: f64, south: f64, east: f64) -> Result<Self, OptionError> {
        geometry::Area::new(north, west, south, east).map(Self).map_err(OptionError)
    }
}

impl FromStr for Area {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        text.parse().map(Self).map_err(OptionError)
    }
}

/// How deeply BUFR is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BufrDepth {
    /// Headers alone, which need no tables.
    Header,
    /// Also the data, for stations, places and times.
    Data,
    /// The data, with one record for each distinct level.
    Levels,
    /// The data, with one record for each report.
    Reports,
}

impl BufrDepth {
    pub(super) fn mode(self) -> BufrMode {
        match self {
            Self::Header => BufrMode::Header,
            Self::Data => BufrMode::Data,
            Self::Levels => BufrMode::Levels,
            Self::Reports => BufrMode::Reports,
        }
    }
}

impl FromStr for BufrDepth {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let mode = BufrMode::from_str(text.trim(), true).ok();
        let all = [Self::Header, Self::Data, Self::Levels, Self::Reports];
        all.into_iter().find(|depth| Some(depth.mode()) == mode).ok_or_else(|| {
            OptionError("the depth for BUFR is header, data, levels or reports".into())
        })
    }
}
