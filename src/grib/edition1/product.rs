//! Section 1, the product definition section (PDS).

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u16, u8};

use super::extension::{self, Extension};
use crate::base::time::Stated;
use crate::grib::{Parsed, signed};

pub struct Product<'a> {
    pub table_version: u8,
    pub centre: u16,
    pub subcentre: u16,
    pub process: u8,
    pub grid_number: u8,
    pub number: u8,
    /// Octets 10 to 12: the level's type, and one value or a top and a bottom.
    pub level: [u8; 3],
    pub reference_time: Stated,
    pub time_unit: u8,
    pub p1: u8,
    pub p2: u8,
    /// Code table 5, which says what `p1` and `p2` mean.
    pub time_range: u8,
    /// How many products an average or accumulation covers.
    pub averaged: u16,
    pub decimal_scale: i32,
    /// Octets 41 on, which belong to the centre.
    pub local: &'a [u8],
    pub extension: Extension<'a>,
}

impl Product<'_> {
    /// A climatology marks its year as missing.
    pub fn has_no_year(&self) -> bool {
        self.reference_time.has_no_year()
    }
}

pub fn parse(section: &[u8]) -> Parsed<'_, Product<'_>> {
    let (rest, (_, table_version, centre, process, grid_number, _flags, number)) =
        (take(3_usize), u8, u8, u8, u8, u8, u8).parse(section)?;
    let (rest, level) = (u8, u8, u8).parse(rest)?;
    let (rest, (year, month, day, hour, minute)) = (u8, u8, u8, u8, u8).parse(rest)?;
    let (rest, (time_unit, p1, p2, time_range, averaged, _missing)) =
        (u8, u8, u8, u8, be_u16, u8).parse(rest)?;
    let (rest, (century, subcentre, decimal_scale)) = (u8, u8, signed(2)).parse(rest)?;
    // The year 2000 is year 100 of the 20th century.
    let year = match year {
        255 => Stated::NO_YEAR,
        _ => (i32::from(century) - 1) * 100 + i32::from(year),
    };
    let (centre, subcentre) = (centre.into(), subcentre.into());
    let local = rest.get(12..).unwrap_or_default();
    let product = Product {
        table_version,
        centre,
        subcentre,
        process,
        grid_number,
        number,
        level: level.into(),
        reference_time: Stated { year, month, day, hour, minute, second: 0 },
        time_unit,
        p1,
        p2,
        time_range,
        averaged,
        decimal_scale: decimal_scale as i32,
        local,
        extension: extension::parse(local, centre, subcentre),
    };
    Ok((&[], product))
}
