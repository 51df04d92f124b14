//! The parts of a record that recur from record to record, each as a small value.
//!
//! Columns and lines that are written from one of these are remembered by it; see `memo`. So each
//! must hash all that it holds.

use std::hash::{Hash, Hasher};

use super::memo::Word;
use super::{Body, Record};
use crate::Time;
use crate::frame::{Format, Heading};
use crate::grib::{Bitmap, Steps};
use crate::level::{self, Level};

/// A message's format, and its bulletin's heading.
#[derive(Clone, Copy)]
pub struct Wrapping<'a> {
    pub format: Format,
    pub edition: u8,
    pub heading: Option<&'a str>,
}

impl Hash for Wrapping<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { format, edition, heading } = *self;
        (u16::from_le_bytes([format as u8, edition]), heading).hash(state);
    }
}

#[derive(Clone, Copy)]
pub struct Times {
    pub reference: Option<Time>,
    pub start: Option<i64>,
    pub end: Option<i64>,
    pub holds_at_reference: bool,
    pub step_type: Word,
}

/// A number that may be missing, as one word.
#[inline(always)]
fn word(number: Option<i64>) -> u64 {
    number.unwrap_or(i64::MIN) as u64
}

impl Hash for Times {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { reference, start, end, holds_at_reference, step_type } = *self;
        let reference =
            reference.map(|time| time.unix_seconds() * 2 + i64::from(holds_at_reference));
        (word(reference), word(start), word(end), step_type).hash(state);
    }
}

impl Times {
    pub fn valid(self) -> Option<Time> {
        self.reference?.plus_seconds(if self.holds_at_reference { 0 } else { self.end? })
    }
}

/// A level as its message states it.
#[derive(Clone, Copy)]
pub enum StatedLevel {
    Grib1 { octets: [u8; 3], centre: u16 },
    Grib2 { surfaces: [u8; 12], centre: u16, coordinate_values: u16 },
    Bufr(Level),
}

impl Hash for StatedLevel {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match *self {
            Self::Grib1 { octets: [a, b, c], centre } => {
                state.write_u64(
                    u64::from(centre) << 32 | u64::from(u32::from_le_bytes([1, a, b, c])),
                );
            }
            Self::Grib2 { surfaces, centre, coordinate_values } => {
                state.write_u64(u64::from(centre) << 32 | u64::from(coordinate_values) << 8 | 2);
                state.write(&surfaces);
            }
            // Equal levels may come from different tables.
            Self::Bufr(level) => (3_u64, level, Word(level.table())).hash(state),
        }
    }
}

impl StatedLevel {
    pub fn level(self) -> Option<Level> {
        let level = match self {
            Self::Grib1 { octets, centre } => Level::from_grib1(octets, centre),
            Self::Grib2 { surfaces, centre, .. } => Level::from_grib2(surfaces, centre),
            Self::Bufr(level) => level,
        };
        (level != Level::NONE).then_some(level)
    }

    /// The type's code as the file has it.
    pub fn code(self) -> Option<u8> {
        match self {
            Self::Grib1 { octets: [code, ..], .. } | Self::Grib2 { surfaces: [code, ..], .. } => {
                Some(code)
            }
            Self::Bufr(_) => None,
        }
    }

    /// ecCodes' word.
    pub fn type_of_level(self) -> Option<&'static str> {
        match self {
            Self::Grib1 { octets, centre } => level::grib1_type_of_level(octets, centre),
            Self::Grib2 { surfaces, centre, coordinate_values } => {
                level::grib2_type_of_level(surfaces, centre, coordinate_values)
            }
            Self::Bufr(_) => self.level()?.type_of_level(),
        }
    }
}

/// A grid's kind and size, and how its values are packed.
#[derive(Clone, Copy)]
pub struct Layout {
    pub grid: Word,
    pub packing: Word,
    pub points: Option<u64>,
    pub ni: Option<u32>,
    pub nj: Option<u32>,
    pub bits: Option<u8>,
    pub has_bitmap: bool,
}

impl Hash for Layout {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { grid, packing, points, ni, nj, bits, has_bitmap } = *self;
        let bits = bits.map_or(256, u64::from) * 2 + u64::from(has_bitmap);
        let [points, ni, nj] =
            [points.map(|count| count as i64), ni.map(i64::from), nj.map(i64::from)];
        (grid, packing, word(points), word(ni), word(nj), bits).hash(state);
    }
}

impl<'a> Record<'a> {
    #[inline]
    pub fn wrapping(&self) -> Wrapping<'a> {
        let frame = self.place.frame;
        let heading = frame.heading.as_ref().map(Heading::as_str);
        Wrapping { format: frame.format, edition: frame.edition, heading }
    }

    #[inline]
    pub fn times(&self) -> Times {
        let Steps { start, end } = self.steps();
        let holds_at_reference =
            self.grib2().is_some_and(|field| field.product.holds_at_reference_time());
        Times {
            reference: self.reference_time(),
            start,
            end,
            holds_at_reference,
            step_type: Word(self.step_type()),
        }
    }

    #[inline]
    pub fn stated_level(&self) -> Option<StatedLevel> {
        let centre = self.centres().0;
        Some(match self.body {
            Body::Grib1(field) => StatedLevel::Grib1 { octets: field.product.level, centre },
            Body::Grib2(field) => StatedLevel::Grib2 {
                surfaces: field.product.surfaces()?,
                centre,
                coordinate_values: field.product.coordinate_values,
            },
            Body::Bufr(report) => StatedLevel::Bufr(report.level?.0),
        })
    }

    #[inline]
    pub fn layout(&self) -> Option<Layout> {
        let (packing, grid) = (self.packing()?, self.grid());
        Some(Layout {
            grid: Word(grid.name),
            packing: Word(packing.name),
            points: grid.points,
            ni: grid.ni,
            nj: grid.nj,
            bits: packing.bits,
            has_bitmap: packing.bitmap != Bitmap::Absent,
        })
    }
}
