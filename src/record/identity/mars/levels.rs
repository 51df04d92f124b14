//! The MARS keys `levtype` and `levelist`.

use crate::Decimal;
use crate::base::text::put;
use crate::grib::edition1::Product;
use crate::grib::edition2::{Field, scaled};
use crate::grib::is_missing;
use crate::grib::local::write_code;
use crate::record::{Body, Record};
use crate::tables::codes::{Codes, ECMWF, JMA};
use crate::tables::concepts::{Key, Table};
use crate::tables::local;

pub fn write_type(record: &Record<'_>, out: &mut String) -> Option<()> {
    match record.body {
        Body::Grib1(field) => match (field.product.level[0], record.centres()) {
            (101, (JMA, 241)) => out.push_str("sfc"),
            (code, (ECMWF, _)) => write_code(Codes::EcmwfLevtype, code.into(), out),
            (code, (JMA, _)) if Codes::JmaLevtype.word(code.into()).is_some() => {
                write_code(Codes::JmaLevtype, code.into(), out)
            }
            (code, _) => write_code(Codes::Grib1Levtype, code.into(), out),
        },
        Body::Grib2(field) => {
            field.product.surfaces()?;
            if field.local().and_then(|local| local.write(local::Key::DimensionType, out)).is_none()
            {
                out.push_str(grib2_type(field));
            }
        }
        Body::Bufr(_) => return None,
    }
    Some(())
}

pub fn grib2_type(field: &Field<'_>) -> &'static str {
    field.mars_word(Table::MarsLevelTypes).unwrap_or("unknown")
}

pub fn write_number(record: &Record<'_>, out: &mut String) -> Option<()> {
    let number = match record.body {
        Body::Grib1(field) => of_grib1(&field.product)?,
        Body::Grib2(field) => of_grib2(field)?,
        Body::Bufr(_) => return None,
    };
    put!(out, "{number}");
    Some(())
}

fn of_grib1(product: &Product<'_>) -> Option<Decimal> {
    let level = product.value_of(Key::Level)?.into();
    match product.level[0] {
        100 | 109 | 110 | 113 | 117 | 203 => Some(Decimal::new(level, 0)),
        // ECMWF's pressure in pascals.
        210 => Some(Decimal::new(level, -2)),
        _ => None,
    }
}

fn of_grib2(field: &Field<'_>) -> Option<Decimal> {
    let surfaces = field.product.surfaces()?;
    if let Some(number) = field.local().and_then(|local| local.number(local::Key::DimensionNumber))
    {
        return Some(Decimal::new(number, 0));
    }
    match (surfaces[0], surfaces[6]) {
        // Layers of soil, ice, ocean and snow are numbered by their lower bound.
        (114, 114) | (151, 151) | (152, 152) | (168, 168) => Some(level(&surfaces[6..])),
        (1, 255) => None,
        _ if matches!(grib2_type(field), "sfc" | "o2d") => None,
        _ => Some(level(&surfaces[..6])),
    }
}

/// A surface's value in the units of MARS: hectopascals, and thousandths of a PV unit.
pub fn level(surface: &[u8]) -> Decimal {
    let value = match scaled(&surface[1..]) {
        Ok(_) if is_missing(&surface[2..6]) => Decimal::ZERO,
        Ok((_, value)) if surface[1] == 255 => value.shifted(-127),
        Ok((_, value)) => value,
        Err(_) => Decimal::ZERO,
    };
    match surface[0] {
        100 => value.shifted(-2),
        109 => value.shifted(9),
        _ => value,
    }
}
