//! The ensemble extensions of NCEP and ECMWF, from octet 41 of the PDS on.

use nom::Parser;
use nom::bytes::complete::{tag, take};
use nom::combinator::opt;
use nom::number::complete::{be_u16, u8};

use crate::grib::{Mars, Parsed};
use crate::tables::codes::{ECMWF, JMA, NCEP};

#[derive(Clone, Copy, Debug)]
pub enum Extension<'a> {
    None,
    Ncep(NcepEnsemble<'a>),
    Ecmwf { definition: u8, mars: Mars<'a>, member: Option<u16> },
}

/// NCEP Office Note 388, appendix C.
#[derive(Clone, Copy, Debug)]
pub struct NcepEnsemble<'a> {
    /// 1 control, 2 negatively and 3 positively perturbed, 4 cluster, 5 whole ensemble.
    pub kind: u8,
    pub identifier: u8,
    /// 1 is a plain field or a mean, 2 a weighted mean, 11 a standard deviation.
    pub product: u8,
    pub smoothing: u8,
    /// For a probability: the parameter, the kind of limit, and the two limits.
    pub probability: Option<(u8, u8, &'a [u8], &'a [u8])>,
}

impl<'a> Extension<'a> {
    pub fn member(&self) -> Option<u32> {
        match *self {
            Self::Ncep(NcepEnsemble { kind: 1, .. }) => Some(0),
            Self::Ncep(NcepEnsemble { kind: 2 | 3, identifier, .. }) => Some(identifier.into()),
            Self::Ecmwf { member, .. } => member.map(u32::from),
            _ => None,
        }
    }

    pub fn mars(&self) -> Option<Mars<'a>> {
        match *self {
            Self::Ecmwf { mars, .. } => Some(mars),
            _ => None,
        }
    }
}

pub fn parse(local: &[u8], centre: u16, subcentre: u16) -> Extension<'_> {
    let parsed = match (centre, subcentre, local) {
        (ECMWF, ..) | (_, ECMWF, _) | (JMA, _, [1, ..]) => ecmwf(local),
        (NCEP, ..) => ncep(local),
        _ => return Extension::None,
    };
    parsed.map_or(Extension::None, |(_, extension)| extension)
}

fn ncep(local: &[u8]) -> Parsed<'_, Extension<'_>> {
    let probability = opt((u8, u8, take(4_usize), take(4_usize)));
    let (rest, (_, kind, identifier, product, smoothing, probability)) =
        (tag(&[1][..]), u8, u8, u8, u8, probability).parse(local)?;
    Ok((rest, Extension::Ncep(NcepEnsemble { kind, identifier, product, smoothing, probability })))
}

fn ecmwf(local: &[u8]) -> Parsed<'_, Extension<'_>> {
    const CONTROL: u8 = 10;
    const PERTURBED: u8 = 11;
    let (rest, (definition, class, kind, stream, experiment)) =
        (u8, u8, u8, be_u16, take(4_usize)).parse(local)?;
    let member = match (definition, rest) {
        (0, _) => return Ok((rest, Extension::None)),
        (4, &[member, ..]) if stream != 1090 => Some(member.into()),
        // Seasonal systems number their members in two octets.
        (4 | 12 | 15 | 16 | 23, &[high, low, ..]) => {
            Some(u16::from_be_bytes([high, low])).filter(|&member| member != u16::MAX)
        }
        // A single forecast says member 0 of 0.
        (
            1 | 13 | 14 | 17..=19 | 26..=28 | 30 | 31 | 36 | 37 | 40 | 49 | 50 | 218 | 244 | 245,
            &[member, total, ..],
        ) if total > 0 || member > 0 || matches!(kind, CONTROL | PERTURBED) => Some(member.into()),
        _ => None,
    };
    let mars = Mars { class: class.into(), kind: kind.into(), stream, experiment };
    Ok((rest, Extension::Ecmwf { definition, mars, member }))
}

impl NcepEnsemble<'_> {
    /// What was computed from the members, in wgrib's words.
    pub fn product_word(&self) -> Option<&'static str> {
        Some(match self.product {
            1 if self.kind >= 4 => "mean",
            2 => "weighted mean",
            3 => "no bias",
            4 => "weighted mean no bias",
            5 => "weight",
            6 => "climate percentile",
            7 => "daily climate mean",
            8 => "daily climate std dev",
            11 => "std dev",
            12 => "norm std dev",
            21 => "max val",
            22 => "min val",
            _ => return None,
        })
    }
}
