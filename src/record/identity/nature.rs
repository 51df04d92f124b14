//! Whether a field's values are the quantity that its parameter names, or something about it.

use crate::grib::Mars;
use crate::grib::edition1::{self, Extension};
use crate::grib::edition2;
use crate::record::{Body, Record};
use crate::tables::codes::{Codes, ECMWF, NCEP};
use crate::tables::templates::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// The quantity itself, of which means, extremes, members and percentiles are too.
    Quantity,
    /// A difference between two fields, or a perturbation.
    Increment,
    /// A departure from a climate, or an index of one.
    Anomaly,
    Error,
    Spread,
    Probability,
    /// A gradient, a weight, a category, or what a centre's own code stands for.
    Other,
}

impl Record<'_> {
    pub fn nature(&self) -> Nature {
        let stated = match self.body {
            Body::Grib1(field) => of_grib1(&field.product),
            Body::Grib2(field) => of_blocks(field).or_else(|| of_process(field)),
            Body::Bufr(_) => None,
        };
        stated.or_else(|| of_labels(self.mars()?)).unwrap_or(Nature::Quantity)
    }
}

fn of_labels(mars: Mars<'_>) -> Option<Nature> {
    Some(match Codes::MarsType.word(mars.kind)? {
        "4i" | "icp" | "sv" | "as" | "mpp" => Nature::Increment,
        "efi" | "efic" | "sot" => Nature::Anomaly,
        "ef" | "ea" | "me" | "eme" => Nature::Error,
        "cs" | "es" | "wes" | "ses" | "taes" | "svar" | "fcstdev" => Nature::Spread,
        "fp" | "ep" | "pd" | "cpf" => Nature::Probability,
        "3g" | "4g" | "sg" | "ci" | "ed" | "gwt" | "ppm" | "est" => Nature::Other,
        _ => match Codes::MarsStream.word(mars.stream)? {
            "mmsa" | "smma" | "mfam" | "mmam" => Nature::Anomaly,
            "msda" | "msdc" => Nature::Spread,
            _ => return None,
        },
    })
}

fn of_grib1(product: &edition1::Product<'_>) -> Option<Nature> {
    if let Extension::Ncep(ensemble) = product.extension {
        match ensemble.product {
            _ if matches!(product.number, 191 | 192) => return Some(Nature::Probability),
            8 | 11 | 12 => return Some(Nature::Spread),
            5 | 6 => return Some(Nature::Other),
            _ => {}
        }
    }
    let has_ecmwf_tables = product.centre == ECMWF || product.subcentre == ECMWF;
    Some(match (product.time_range, product.table_version) {
        (5, _) => Nature::Increment,
        (118 | 119 | 125 | 135 | 136, _) => Nature::Spread,
        (134, _) => Nature::Error,
        _ if !has_ecmwf_tables => return None,
        (_, 200 | 211) => Nature::Increment,
        (_, 132 | 171 | 173) => Nature::Anomaly,
        (_, 131 | 133) => Nature::Probability,
        (_, 129) => Nature::Other,
        _ => return None,
    })
}

/// A statistic of code table 4.10.
fn of_statistic(code: u8) -> Option<Nature> {
    Some(match code {
        0..=3 | 11 | 101 | 255 => return None,
        4 | 8 => Nature::Increment,
        6 | 7 => Nature::Spread,
        10 => Nature::Anomaly,
        _ => Nature::Other,
    })
}

fn of_blocks(field: &edition2::Field<'_>) -> Option<Nature> {
    let product = field.product;
    let has = |block| product.block(block).is_some();
    Some(match (product.derived(), field.identification.centre) {
        _ if product.probability_octets().is_some() => Nature::Probability,
        _ if has(Block::VerificationScores) || product.template == 7 => Nature::Error,
        _ if has(Block::Categorical) || has(Block::RandomPatterns) => Nature::Other,
        (Some(2..=4 | 7 | 10), _) => Nature::Spread,
        _ if has(Block::ReferencePeriod) => Nature::Anomaly,
        (Some(5), _) | (Some(197..=199), NCEP) => Nature::Anomaly,
        (None | Some(0 | 1 | 6 | 8 | 9), _) | (Some(192..=195 | 200..=204), NCEP) => {
            let ranges = product.interval().into_iter().flat_map(|interval| interval.ranges());
            let in_space = product.block(Block::SpatialProcessing).map(|block| block[0]);
            return ranges.map(|range| range.statistic).chain(in_space).find_map(of_statistic);
        }
        _ => Nature::Other,
    })
}

/// By code table 4.3.
fn of_process(field: &edition2::Field<'_>) -> Option<Nature> {
    Some(match (field.product.process()?[0], field.identification.centre) {
        // Percentiles are often marked as probability forecasts.
        (5, _) if field.product.either(&[Block::Percentile, Block::Quantile]).is_some() => {
            return None;
        }
        (5, _) | (194, NCEP) => Nature::Probability,
        (6 | 7, _) => Nature::Error,
        (18 | 20 | 21, _) => Nature::Increment,
        (23, _) => Nature::Anomaly,
        // The probability-matched mean and its local form.
        (193 | 200, NCEP) => return None,
        (192..=254, _) => Nature::Other,
        _ => return None,
    })
}
