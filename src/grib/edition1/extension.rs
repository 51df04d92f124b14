//! The ensemble extensions of NCEP and ECMWF, from octet 41 of the PDS on.

use nom::Parser;
use nom::bytes::complete::{tag, take};
use nom::combinator::opt;
use nom::number::complete::u8;

use crate::grib::Parsed;
use crate::grib::local::Local;
use crate::tables::codes::{ECMWF, JMA, NCEP};
use crate::tables::local::Family;

const MELBOURNE: u16 = 1;
const ATHENS: u16 = 96;
const MADRID: u16 = 214;

#[derive(Clone, Copy, Debug)]
pub enum Extension<'a> {
    None,
    Ncep(NcepEnsemble<'a>),
    /// ECMWF's, which a few other centres follow.
    Ecmwf(Local<'a>),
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
            Self::Ecmwf(local) => local.member(),
            _ => None,
        }
    }

    pub fn local(&self) -> Option<Local<'a>> {
        match *self {
            Self::Ecmwf(local) => Some(local),
            _ => None,
        }
    }
}

pub fn parse(local: &[u8], centre: u16, subcentre: u16) -> Extension<'_> {
    let parsed = match (centre, subcentre, local) {
        (ECMWF, _, [number, rest @ ..])
        | (_, ECMWF, [number, rest @ ..])
        | (MELBOURNE | ATHENS | MADRID, _, [number, rest @ ..])
        | (JMA, _, [number @ 1, rest @ ..]) => {
            Local::labelled(Family::Grib1, (*number).into(), rest, centre).map(Extension::Ecmwf)
        }
        (NCEP, ..) => ncep(local).ok().map(|(_, extension)| extension),
        _ => None,
    };
    parsed.unwrap_or(Extension::None)
}

fn ncep(local: &[u8]) -> Parsed<'_, Extension<'_>> {
    let probability = opt((u8, u8, take(4_usize), take(4_usize)));
    let (rest, (_, kind, identifier, product, smoothing, probability)) =
        (tag(&[1][..]), u8, u8, u8, u8, probability).parse(local)?;
    Ok((rest, Extension::Ncep(NcepEnsemble { kind, identifier, product, smoothing, probability })))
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
