//! ecCodes' numbers for a level, whose unit depends on its type and on the edition.

use crate::Decimal;
use crate::grib::{is_missing, unsigned};
use crate::record::{Body, Record};

const PRESSURE: u16 = 100;
const VORTICITY: u16 = 109;
/// Layers of snow, soil, sea ice and ocean are numbered by their lower bound.
const NUMBERED_BY_BOTTOM: [u8; 4] = [114, 151, 152, 168];

pub fn is_grib1_layer(code: u8) -> bool {
    matches!(code, 101 | 104 | 106 | 108 | 110 | 112 | 114 | 116 | 120 | 121 | 128 | 141)
}

/// Pressure is in hPa from 1 hPa on, and in Pa above that level.
fn in_unit(code: u16, value: Decimal) -> Decimal {
    match code {
        PRESSURE if value >= Decimal::from(100) => value.shifted(-2),
        VORTICITY => value.shifted(9),
        _ => value,
    }
}

/// One fixed surface of GRIB2. Unlike ecCodes, this reads the sign.
fn of_surface(octets: &[u8]) -> Decimal {
    let signed = |octets: &[u8]| {
        let (sign, value) = (1 << (octets.len() * 8 - 1), unsigned(octets) as i64);
        if is_missing(octets) {
            0
        } else if value & sign == 0 {
            value
        } else {
            sign - value
        }
    };
    in_unit(octets[0].into(), Decimal::new(signed(&octets[2..6]), -signed(&octets[1..2]) as i16))
}

/// `topLevel` and `bottomLevel`.
pub fn bounds(record: &Record<'_>) -> Option<[Decimal; 2]> {
    Some(match record.body {
        Body::Grib1(field) => match field.product.level {
            [code, top, bottom] if is_grib1_layer(code) => {
                [top, bottom].map(|octet| i64::from(octet).into())
            }
            [_, high, low] => [i64::from(u16::from_be_bytes([high, low])).into(); 2],
        },
        Body::Grib2(field) => {
            let octets = field.product.surfaces()?;
            let (first, second) = octets.split_at(6);
            [first, if second[0] == u8::MAX { first } else { second }].map(of_surface)
        }
        Body::Bufr(_) => {
            let level = record.level()?;
            let first = level.first()?;
            [first, level.second().unwrap_or(first)]
                .map(|surface| in_unit(surface.code(), surface.value().unwrap_or_default()))
        }
    })
}

/// `level`, before ecCodes rounds it.
pub fn level(record: &Record<'_>) -> Option<Decimal> {
    let surfaces = record.grib2().and_then(|field| field.product.surfaces());
    let is_by_bottom = surfaces
        .is_some_and(|octets| octets[0] == octets[6] && NUMBERED_BY_BOTTOM.contains(&octets[0]));
    Some(bounds(record)?[usize::from(is_by_bottom)])
}

/// ecCodes cuts a pressure down to a whole number, and rounds every other level.
pub fn whole(level: Decimal, record: &Record<'_>) -> Option<i64> {
    let rounded = level.rounded()?;
    let is_cut = code(record).is_some_and(|code| u16::from(code) == PRESSURE);
    Some(rounded - i64::from(is_cut && Decimal::from(rounded) > level))
}

/// The type's code as the file has it.
pub fn code(record: &Record<'_>) -> Option<u8> {
    match record.body {
        Body::Grib1(field) => Some(field.product.level[0]),
        _ => Some(record.grib2()?.product.surfaces()?[0]),
    }
}

/// The abbreviation in ecCodes' copy of the table of level types; most types have none.
pub fn abbreviation(record: &Record<'_>) -> Option<&'static str> {
    Some(match (record.place.frame.edition, code(record)?) {
        (_, 100) | (1, 210) => "pl",
        (1, 109 | 110) | (2, 105) => "ml",
        (1, 113) | (2, 107) => "pt",
        (1, 117) | (2, 109) => "pv",
        (1, 160) => "dp",
        (1, 1..=4 | 8 | 102 | 105 | 111 | 112 | 200) => "sfc",
        (2, 1 | 7 | 8 | 17 | 18 | 101 | 103 | 106 | 162 | 166 | 174 | 177) => "sfc",
        (2, 114 | 151 | 152) => "sol",
        (2, 118) => "hhl",
        (2, 119) => "hpl",
        _ => return None,
    })
}
