//! DB-All.e's levels, current and as of 7.19: `type,l1,type,l2`, as in `103,2000,-,-`.

use std::fmt;

use super::text::{fields, number_or_dash};
use crate::level::kind::Kind;
use crate::level::{Level, LevelError, Surface};
use crate::tables::levels::Family;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Current,
    V7_19,
}

/// DB-All.e stores 32-bit integers, and keeps the greatest to mean "missing".
const MISSING: i32 = i32::MAX;

/// The four numbers, which print as `100,50000,-,-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dballe {
    numbers: [i32; 4],
    is_exact: bool,
}

impl fmt::Display for Dballe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = itoa::Buffer::new();
        for (separator, number) in ["", ",", ",", ","].into_iter().zip(self.numbers) {
            out.write_str(separator)?;
            out.write_str(if number == MISSING { "-" } else { buffer.format(number) })?;
        }
        Ok(())
    }
}

impl Level {
    /// The level by the current table, rounded to its units.
    pub(crate) fn dballe(&self) -> Option<Dballe> {
        write(self, Version::Current).ok()
    }

    /// Whether [`Self::dballe`] needed no rounding.
    pub(crate) fn dballe_exact(&self) -> Option<bool> {
        self.dballe().map(|dballe| dballe.is_exact)
    }
}

/// The unit of l1 and l2, as a power of ten in SI units and in words, where it is not WMO's.
pub(super) fn unit(code: u16) -> Option<(i16, &'static str)> {
    match code {
        20 | 107 | 235 => Some((-1, "K/10")),
        102 | 103 | 106 | 117 | 160 | 161 => Some((-3, "mm")),
        104 | 111 => Some((-4, "1/10000")),
        109 => Some((-9, "10-9 K m2 kg-1 s-1")),
        _ => None,
    }
}

fn power(kind: Kind) -> i16 {
    unit(kind.code).map_or(0, |(power, _)| power)
}

/// Whether the table has a row for this type, if it is a known one.
pub(super) fn lists(code: u16, version: Version) -> bool {
    match code {
        161 | 265 => version == Version::Current,
        216..=218 | 221 | 236..=239 => false,
        _ => matches!(code, 1..=9 | 20 | 100..=111 | 117 | 160 | 200..),
    }
}

/// A WMO type that the table does not list keeps its number, except where that was added later.
fn holds(kind: Kind, version: Version) -> bool {
    let keeps_number = !kind.is_local() && !matches!(kind.code, 10 | 161 | 265);
    kind.family == Family::Shared
        && kind.row().is_some()
        && (lists(kind.code, version) || keeps_number)
}

const MISPLACED_GROUP: &str = "types 258 to 263 stand only second, under 256, or 261 under 264";

fn groups_are_in_place(level: &Level) -> bool {
    match level.surfaces.map(|surface| surface.map(|surface| surface.kind)) {
        [Some(first), _] if first.is_group() => false,
        [Some(Kind::CLOUDS), _] | [Some(Kind::WAVES), Some(Kind::ELEVATION_OR_SWELL)] => true,
        [_, second] => !second.is_some_and(Kind::is_group),
    }
}

pub(super) fn write(level: &Level, version: Version) -> Result<Dballe, &'static str> {
    if level.surfaces == [None; 2] {
        return Err("there is no level to write");
    }
    if !groups_are_in_place(level) {
        return Err(MISPLACED_GROUP);
    }
    let mut dballe = Dballe { numbers: [MISSING; 4], is_exact: true };
    for (surface, pair) in level.surfaces.into_iter().zip(dballe.numbers.chunks_mut(2)) {
        let Some(Surface { kind, value }) = surface else { continue };
        let kind = if kind == Kind::ATMOSPHERE { Kind::ATMOSPHERE_LAYER } else { kind };
        if !holds(kind, version) {
            return Err("its table has no such type");
        }
        pair[0] = kind.code.into();
        if let Some(stored) = value.map(|value| value.shifted(-power(kind))) {
            let rounded = stored.rounded().and_then(|rounded| i32::try_from(rounded).ok());
            pair[1] = rounded.filter(|&n| n != MISSING).ok_or("the value does not fit 32 bits")?;
            dballe.is_exact &= stored.to_integer().is_some();
        }
    }
    Ok(dballe)
}

pub(super) fn read(text: &str, version: Version) -> Result<Level, LevelError> {
    let [code1, value1, code2, value2] = fields(text).ok_or_else(malformed)?;
    let level =
        Level::new(read_surface(code1, value1, version)?, read_surface(code2, value2, version)?);
    if !groups_are_in_place(&level) {
        let forms = ["dballe:256,-,258,1", "dballe:264,-,261,1"];
        return Err(LevelError::new(MISPLACED_GROUP).suggesting(forms));
    }
    Ok(level)
}

fn read_surface(code: &str, value: &str, version: Version) -> Result<Option<Surface>, LevelError> {
    let stored = number_or_dash(value).ok_or_else(malformed)?;
    if stored.is_some_and(|stored| stored.to_integer().is_none()) {
        return Err(malformed());
    }
    if matches!(code, "" | "-") && stored.is_none() {
        return Ok(None);
    }
    let kind = Kind::shared(code.parse().map_err(|_| malformed())?);
    if holds(kind, version) {
        return Ok(Some(Surface::new(kind, stored.map(|stored| stored.shifted(power(kind))))));
    }
    let pair = if value.is_empty() { code.to_owned() } else { format!("{code},{value}") };
    let form = match kind {
        Kind::ATMOSPHERE => "dballe:200".to_owned(),
        _ if holds(kind, Version::Current) => format!("dballe:{pair}"),
        _ if kind.row().is_some() => format!("grib2:{pair}"),
        _ => "dballe:100,50000".to_owned(),
    };
    Err(LevelError::new(format!("this DB-All.e table has no type {code}")).suggesting([form]))
}

fn malformed() -> LevelError {
    LevelError::new("a DB-All.e level is type,l1,type,l2 in whole numbers, with - for none")
        .suggesting(["dballe:103,2000", "dballe:106,0,106,100"])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn says_whether_it_rounded() {
        let exact = |text: &str| text.parse::<Level>().unwrap().dballe_exact();
        let texts = ["grib2:20,263.1", "grib2:20,263.12", "grib2:106,0,106,0.0001", "grib2:110"];
        assert_eq!(texts.map(exact), [Some(true), Some(false), Some(false), None]);
    }
}
