//! The qualifier in ECMWF's local definitions.

use super::threshold;
use crate::Decimal;
use crate::grib::local::{Local, kind};
use crate::record::Value;
use crate::record::identity::Part;
use crate::tables::local::Key;

/// The name of a key in the qualifier.
fn name_of(key: Key) -> Option<&'static str> {
    Some(match key {
        Key::DirectionNumber => "direction",
        Key::FrequencyNumber => "frequency",
        Key::ClusterNumber => "cluster",
        Key::TubeNumber => "tube",
        Key::IterationNumber => "iteration",
        Key::DiagnosticNumber => "diagnostic",
        Key::ForecastOrSingularVectorNumber => "vector",
        Key::ComponentIndex => "component",
        Key::FourierCoefficientIndex => "coefficient",
        Key::OptimisationTime => "opttime",
        Key::ForecastLeadTime => "leadtime",
        Key::SatelliteIdentifier | Key::Platform => "satellite",
        Key::InstrumentIdentifier | Key::Instrument => "instrument",
        Key::ChannelNumber | Key::Band => "channel",
        Key::MarsDomain | Key::ClusteringDomain => "domain",
        Key::DimensionNumber => "dimension",
        Key::CurvRadiusInMetres => "radius",
        Key::ObservationType => "obstype",
        Key::Varno => "varno",
        Key::ReportType => "reportype",
        Key::ObservationDiagnostic => "diagnostic",
        Key::DataSelection => "selection",
        _ => return None,
    })
}

/// What GRIB1 says by its MARS type, and GRIB2 by its product template.
pub fn add_of_type(local: &Local<'_>, parts: &mut Vec<Part>) -> Option<()> {
    let number = || local.number(Key::PerturbationNumber);
    parts.push(match local.mars?.kind {
        kind::MEAN => Part::phrase("derived", "ens mean"),
        kind::SPREAD => Part::phrase("derived", "ens std dev"),
        kind::SHIFT_OF_TAILS => Part::integer("tail", number()?),
        kind if kind::OF_QUANTILES.contains(&kind) => {
            let total = local.number(Key::NumberOfForecastsInEnsemble)?;
            threshold::quantile(number()? as u64, total as u64)
        }
        _ => return None,
    });
    Some(())
}

pub fn add(local: &Local<'_>, parts: &mut Vec<Part>) {
    for slot in local.slots() {
        parts.extend(match slot.key {
            Key::ThresholdIndicator => probability(local),
            Key::Coordinate2Start => ocean_section(local),
            key => name_of(key).and_then(|name| Part::of_key(name, local, key)),
        });
    }
}

fn probability(local: &Local<'_>) -> Option<Part> {
    let either = |key, other| local.number(key).or(local.number(other));
    let scale = either(Key::LocalDecimalScaleFactor, Key::UnitsDecimalScaleFactor)?;
    let limit = |key, other| Some(Decimal::new(either(key, other)?, -scale as i16));
    threshold::of_indicator(
        local.number(Key::ThresholdIndicator)?,
        limit(Key::LowerThreshold, Key::LowerThresholdValue)?,
        limit(Key::UpperThreshold, Key::UpperThresholdValue)?,
    )
}

/// Definition 4 states the depth of an ocean field, or the meridian or parallel of a section.
fn ocean_section(local: &Local<'_>) -> Option<Part> {
    let (name, exponent) = match local.number(Key::Coordinate2Flag)? {
        2 => ("depth", -3),
        3 => ("meridian", -6),
        4 => ("parallel", -6),
        _ => return None,
    };
    let value = Value::Number(Decimal::new(local.number(Key::Coordinate2Start)?, exponent));
    Some(Part { name, value, words: None })
}
