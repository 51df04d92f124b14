//! Section 2 as ECMWF and its projects lay it out, and the MARS labels of a field.

use super::Field;
use crate::grib::Mars;
use crate::grib::local::{Local, kind};
use crate::tables::codes::ECMWF;
use crate::tables::local::{Family, Key};
use crate::tables::templates::Block;

/// MARS streams.
mod stream {
    pub const OPER: u16 = 1025;
    pub const ENDA: u16 = 1030;
    pub const ENFH: u16 = 1033;
    pub const ENFO: u16 = 1035;
    pub const MODA: u16 = 1071;
    pub const DAME: u16 = 1100;
    pub const STTD: u16 = 1257;
}

/// MARS classes.
mod class {
    pub const TIGGE: u16 = 12;
    pub const S2S: u16 = 27;
    pub const UERRA: u16 = 29;
    pub const REGIONAL_REANALYSIS: u16 = 37;
    pub const GLOBAL_REANALYSIS: u16 = 54;
}

/// A number of two octets, and what follows it.
fn numbered(octets: &[u8]) -> Option<(u16, &[u8])> {
    let (number, rest) = octets.split_first_chunk()?;
    Some((u16::from_be_bytes(*number), rest))
}

impl<'a> Field<'a> {
    /// The project that the production status names, if it opens section 2 with a part of its own.
    fn family(&self) -> Option<Family> {
        Some(match self.identification.production_status {
            4 | 5 => Family::Tigge,
            8 | 9 => Family::Uerra,
            10 | 11 => Family::Crra,
            12 | 13 => Family::Destine,
            14 | 15 => Family::Lcgcr,
            16 | 17 => Family::Wpmip,
            _ => return None,
        })
    }

    /// Octet 6 on.
    pub fn local_octets(&self) -> &'a [u8] {
        self.head(2).get(5..).unwrap_or_default()
    }

    pub fn project(&self) -> Option<Local<'a>> {
        let (family, (version, rest)) = (self.family()?, numbered(self.local_octets())?);
        Some(Local::of_project(family, version, rest, self.identification.centre))
    }

    /// ECMWF's definition, which follows the project's. After an unknown one it cannot be found.
    pub fn local(&self) -> Option<Local<'a>> {
        let origin = &self.identification;
        if origin.centre != ECMWF && origin.subcentre != ECMWF {
            return None;
        }
        let octets = match self.family() {
            Some(_) => self.project()?.rest()?,
            None => self.local_octets(),
        };
        let (number, rest) = numbered(octets)?;
        Local::labelled(Family::Grib2, number, rest, origin.centre)
    }

    /// The labels that section 2 states.
    pub fn labels(&self) -> Option<Mars<'a>> {
        self.local()?.mars
    }

    pub(super) fn is_first_generation(&self) -> bool {
        self.project().is_some_and(|project| project.number(Key::Generation) == Some(1))
    }

    /// The input's process and centre, and the kind of processing.
    pub fn post_processing(&self) -> Option<[u16; 3]> {
        let Some(&[a, b, c, d, kind]) = self.product.block(Block::PostProcessing) else {
            let local = self.local()?;
            let [process, centre, kind] = [
                Key::InputProcessIdentifier,
                Key::InputOriginatingCentre,
                Key::TypeOfPostProcessing,
            ]
            .map(|key| local.number(key));
            return Some([process?, centre?, kind?].map(|number| number as u16));
        };
        Some([u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]), kind.into()])
    }

    /// The labels under which MARS files the field. Some projects derive them from other keys.
    pub fn mars(&self) -> Option<Mars<'a>> {
        let (status, stated) = (self.identification.production_status, self.labels());
        let (class, (kind, stream)) = match status {
            4 | 5 => (class::TIGGE, self.as_exchanged_ensemble()),
            6 | 7 if self.product.block(Block::Reforecast).is_some() => {
                (class::S2S, (self.as_exchanged_ensemble().0, stream::ENFH))
            }
            6 | 7 => (class::S2S, self.as_exchanged_ensemble()),
            8 | 9 => (class::UERRA, self.as_reanalysis()),
            10 | 11 => {
                let own = || Some(self.project()?.number(Key::ProjectClass)? as u16);
                let class = stated.map(|mars| mars.class).or_else(own);
                (class.unwrap_or(class::REGIONAL_REANALYSIS), self.as_reanalysis())
            }
            14 | 15 => {
                (stated.map_or(class::GLOBAL_REANALYSIS, |mars| mars.class), self.as_reanalysis())
            }
            16 | 17 => stated.map(|mars| (mars.class, (mars.kind, mars.stream)))?,
            _ => return stated,
        };
        let own = self.project().and_then(|project| project.read(Key::ExperimentVersionNumber));
        let experiment = match (status, stated, own) {
            (8 | 9, Some(mars), _) => mars.experiment,
            (.., Some((_, octets))) => octets,
            _ if status % 2 == 0 => b"prod",
            _ => b"test",
        };
        Some(Mars { class, kind, stream, experiment })
    }

    /// The type and stream in TIGGE and S2S.
    fn as_exchanged_ensemble(&self) -> (u16, u16) {
        match self.identification.data_type {
            0 => (0, stream::OPER),
            2 => (kind::FORECAST, stream::OPER),
            3 => (kind::CONTROL, stream::ENFO),
            4 => (kind::PERTURBED, stream::ENFO),
            8 => (0, stream::ENFO),
            _ => (0, 0),
        }
    }

    /// The type and stream in UERRA, and in the regional and global reanalyses after it.
    fn as_reanalysis(&self) -> (u16, u16) {
        const NORRKOPING: u16 = 82;
        let (origin, product) = (&self.identification, self.product);
        let is_regional = self.family() == Some(Family::Crra);
        let is_global = self.family() == Some(Family::Lcgcr);
        let is_mescan =
            origin.centre == NORRKOPING && matches!(product.process(), Some([0, _, 50]));
        let kind = match (origin.data_type, product.derived().filter(|_| is_regional)) {
            _ if is_mescan && !is_global => kind::OPTIMAL_INTERPOLATION,
            (0, _) => kind::ANALYSIS,
            (1, _) => kind::FORECAST,
            (_, Some(0)) => kind::MEAN,
            (_, Some(4)) => kind::SPREAD,
            _ => 0,
        };
        let outer = product.interval().and_then(|interval| interval.range(0));
        let over_runs = outer.filter(|range| range.increment_kind == 1);
        let stream = match (product.template, over_runs.map(|range| range.length.count)) {
            (8, Some(21 | 24)) if is_regional => stream::DAME,
            (8, Some(_)) if is_regional => stream::MODA,
            (8, Some(_)) if is_global => stream::STTD,
            (0 | 8, _) => stream::OPER,
            (113, _) if is_regional => stream::OPER,
            (1 | 11, _) if !is_global => stream::ENDA,
            (2 | 12, _) if is_regional => stream::ENDA,
            _ => 0,
        };
        (kind, stream)
    }
}
