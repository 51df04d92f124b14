//! The notations, a file each. This one names them, and hands a text or a level to the right one.

mod cf;
mod dballe;
mod dballe_2007;
pub(super) mod eccodes;
pub(super) mod grib1;
mod grib2;
pub(super) mod list;
mod plain;
pub(super) mod printf;
mod scale;
mod table3;
pub(super) mod text;
pub(super) mod wgrib;
pub(super) mod wgrib2;
mod wgrib2_phrases;
mod wxp;

use std::fmt;
use std::str::FromStr;

use self::dballe::Version;
use self::text::{nearest, squash};
use super::kind::{Kind, centre};
use super::model::Shape;
use super::{Level, LevelError, Surface};
use crate::tables::levels::Takes;

/// Room for two values at GRIB2's greatest scale. It bounds the work of reading a text.
const MOST_TEXT_BYTES: usize = 600;

/// A way to write a level. Each example is 2 m above ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// GRIB1's octets 10 to 12: `105,0,2`.
    Grib1,
    /// GRIB2's types and values, by code table 4.5: `103,2`.
    Grib2,
    /// DB-All.e's current table: `103,2000,-,-`. It rounds to whole numbers of its units.
    Dballe,
    /// DB-All.e 7.19's table, which lacks types 161 and 265: `103,2000,-,-`.
    Dballe719,
    /// DB-All.e's table of 2007: `105,2,0`.
    Dballe2007,
    /// WXP's keyword: `2m_ag`.
    Wxp,
    /// WXP's type and level: `105,2`.
    WxpCode,
    /// The level text of wgrib2's inventories: `2 m above ground`.
    Wgrib2,
    /// ecCodes' `typeOfLevel` and `level`: `heightAboveGround,2`.
    Eccodes,
}

impl Notation {
    /// Every notation.
    pub const ALL: &[Self] = &[
        Self::Grib1,
        Self::Grib2,
        Self::Dballe,
        Self::Dballe719,
        Self::Dballe2007,
        Self::Wxp,
        Self::WxpCode,
        Self::Wgrib2,
        Self::Eccodes,
    ];

    /// The name that stands before the colon in a typed level, such as `dballe-2007`.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Grib1 => "grib1",
            Self::Grib2 => "grib2",
            Self::Dballe => "dballe",
            Self::Dballe719 => "dballe-7.19",
            Self::Dballe2007 => "dballe-2007",
            Self::Wxp => "wxp",
            Self::WxpCode => "wxp-code",
            Self::Wgrib2 => "wgrib2",
            Self::Eccodes => "eccodes",
        }
    }

    fn read(self, text: &str, centre: u16) -> Result<Level, LevelError> {
        match self {
            Self::Grib1 => grib1::read(text, centre),
            Self::Grib2 => grib2::read(text, centre),
            Self::Dballe => dballe::read(text, Version::Current),
            Self::Dballe719 => dballe::read(text, Version::V7_19),
            Self::Dballe2007 => dballe_2007::read(text),
            Self::Wxp => wxp::read(text),
            Self::WxpCode => wxp::read_code(text),
            Self::Wgrib2 => wgrib2::read(text, centre),
            Self::Eccodes => eccodes::read(text, centre),
        }
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.prefix())
    }
}

impl Level {
    /// Reads a level with a notation's prefix, or as people say it.
    ///
    /// `centre` says whose local codes are meant. Without it they are NCEP's.
    ///
    /// ```
    /// use gribnote::Level;
    /// assert_eq!(Level::parse("dballe:103,2000", None)?, Level::parse("2m_ag", None)?);
    /// assert_eq!(Level::parse("grib2:201", None)?.to_string(), "entire ocean");
    /// assert_eq!(Level::parse("grib2:201", Some(78))?.to_string(), "horizontal plane");
    /// # Ok::<(), gribnote::LevelError>(())
    /// ```
    pub fn parse(text: &str, centre: Option<u16>) -> Result<Self, LevelError> {
        let typed = text.trim();
        let (text, centre) = (squashed(text)?, centre.unwrap_or(centre::UNKNOWN));
        let Some((prefix, rest)) = text.split_once(':') else {
            return plain::read(&text, typed, centre);
        };
        if let Some(notation) = Notation::ALL.iter().find(|notation| notation.prefix() == prefix) {
            return notation.read(rest, centre);
        }
        plain::read(&text, typed, centre).map_err(|_| {
            let prefixes: Vec<_> = Notation::ALL.iter().map(Notation::to_string).collect();
            LevelError::new(format!("`{prefix}` is not one of {}", prefixes.join(", ")))
                .suggesting(nearest(prefix, prefixes).iter().map(|near| format!("{near}:{rest}")))
        })
    }

    /// Writes the level in a notation, without the prefix, or says why that cannot hold it.
    ///
    /// ```
    /// use gribnote::{Level, Notation};
    /// let level: Level = "1.5 m above ground".parse()?;
    /// assert_eq!(level.write(Notation::Dballe)?, "103,1500,-,-");
    /// assert_eq!(level.write(Notation::Grib1)?, "125,0,150");
    /// assert!(level.write(Notation::Wxp).is_err());
    /// # Ok::<(), gribnote::LevelError>(())
    /// ```
    pub fn write(&self, notation: Notation) -> Result<String, LevelError> {
        let in_dballe = |version| {
            dballe::write(self, version).map(|text| text.to_string()).map_err(LevelError::new)
        };
        let text = match notation {
            Notation::Dballe => return in_dballe(Version::Current),
            Notation::Dballe719 => return in_dballe(Version::V7_19),
            Notation::Grib1 => self.grib1_octets().map(|text| text.to_string()),
            Notation::Grib2 => grib2::write(self),
            Notation::Dballe2007 => self.dballe_legacy().map(|text| text.to_string()),
            Notation::Wxp => self.wxp().map(|text| text.to_string()),
            Notation::WxpCode => self.wxp_code().map(|text| text.to_string()),
            Notation::Wgrib2 => wgrib2::write(self),
            Notation::Eccodes => eccodes::write(self),
        };
        text.ok_or_else(|| LevelError::new(obstacle(self, notation)))
    }
}

impl FromStr for Level {
    type Err = LevelError;

    fn from_str(text: &str) -> Result<Self, LevelError> {
        Self::parse(text, None)
    }
}

pub(super) fn squashed(text: &str) -> Result<String, LevelError> {
    if text.len() > MOST_TEXT_BYTES {
        return Err(LevelError::new(format!("a level has at most {MOST_TEXT_BYTES} bytes")));
    }
    Ok(squash(text))
}

const NO_TYPE: &str = "its table has no such type";

/// Why the notation could not write the level.
fn obstacle(level: &Level, notation: Notation) -> String {
    let lacks_value =
        |surface: Surface| surface.value.is_none() && surface.kind.takes() == Takes::Needed;
    let has_grib2_types = || {
        let [first, second] =
            level.surfaces.map(|surface| surface.map(|each| Surface::bare(each.kind)));
        grib2::encode(&Level::new(first, second)).is_some()
    };
    let reason = match notation {
        _ if level.first().or(level.second()).is_none() => "there is no level to write",
        Notation::Grib2 if has_grib2_types() => "its table cannot store this value",
        Notation::Wgrib2 if has_grib2_types() => "its wording would lose the type or the value",
        Notation::Eccodes if level.type_of_level().is_some() => "its keys would lose a surface",
        Notation::Eccodes => "its typeOfLevel is `unknown`",
        Notation::Grib2 | Notation::Wgrib2 => NO_TYPE,
        _ if level.each_surface().any(lacks_value) => "it cannot say that a value is missing",
        _ => match level.shape() {
            Some((kind, shape)) => return unit_obstacle(kind, shape, notation),
            None => "its table has no type for this pair of surfaces",
        },
    };
    reason.to_owned()
}

/// Why a table of whole numbers could not hold a surface, or a layer of one kind.
fn unit_obstacle(kind: Kind, shape: Shape, notation: Notation) -> String {
    let is_layer = matches!(shape, Shape::Layer { .. });
    let units: Vec<_> = if matches!(notation, Notation::Wxp | Notation::WxpCode) {
        let fits = |row: &&wxp::Keyword| matches!(row.form, wxp::Form::Layer(_)) == is_layer;
        wxp::KEYWORDS
            .iter()
            .filter(|row| row.kind == kind)
            .filter(fits)
            .map(|row| row.unit)
            .collect()
    } else {
        let fits = |row: &&table3::Type| row.is_layer() == is_layer;
        table3::WMO.iter().filter(|row| row.kind == kind).filter(fits).map(|row| row.unit).collect()
    };
    match units[..] {
        [] => NO_TYPE.to_owned(),
        [""] => "its type cannot store this value".to_owned(),
        _ => format!("it holds only whole numbers, in a limited range, of {}", units.join(", or ")),
    }
}
