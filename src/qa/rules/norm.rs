//! Holds one field's values against their norm.

use std::collections::HashMap;

use crate::finding::rule::Rule;
use crate::level::PercentG;
use crate::qa::delivery::Delivery;
use crate::qa::expect::norm::{Changes, Constant, Norm};
use crate::qa::state::kind::Description;
use crate::qa::state::sample::Sample;

/// What is expected of a kind, and whether that was learnt or only assumed.
#[derive(Clone, Copy, Default)]
pub struct Expected {
    pub norm: Norm,
    pub is_learnt: bool,
    pub is_weather: bool,
}

/// Each kind's norm in the expectation file. Of several, the last counts.
pub fn stated(delivery: &mut Delivery<'_>) -> HashMap<u32, Norm> {
    let norms = delivery.feed.iter().flat_map(|feed| &feed.norms);
    let each = norms.flat_map(|norms| norms.kinds().map(|kind| (kind, norms.norm)));
    each.map(|(kind, norm)| (delivery.catalogue.add_kind(kind), norm)).collect()
}

pub fn expected(stated: Option<&Norm>, description: &Description) -> Expected {
    let is_weather = description.is_weather();
    let assumed = Norm { is_smooth: description.is_smooth(), ..Norm::default() };
    let mut norm = stated.copied().unwrap_or(assumed);
    let is_learnt = norm.changes.is_some();
    norm.changes = norm.changes.or(is_weather.then_some(Changes::EachCycle));
    Expected { norm, is_learnt, is_weather }
}

/// Whether these values could hardly occur twice by chance.
pub fn is_telling(sample: &Sample, is_weather: bool) -> bool {
    sample.varies() && (is_weather || !sample.is_sparse())
}

/// A number that programs write for "no value". Packing moves it a little.
fn marker_near(value: f64) -> Option<&'static str> {
    let is_near =
        |marker: &&str| marker.parse().is_ok_and(|it: f64| (value / it - 1.0).abs() < 5e-4);
    ["9999", "-9999", "-999", "99999", "-99999", "9.999e20", "1e20"].into_iter().find(is_near)
}

/// The first way in which one field leaves its norm.
pub fn departure(norm: &Norm, sample: &Sample, units: &str) -> Option<(Rule, String)> {
    let [least, greatest, missing] = [sample.least, sample.greatest, sample.missing].map(f64::from);
    let units = if units.is_empty() { String::new() } else { format!(" {units}") };
    let between = |low, high| format!("{} to {}", PercentG(low), PercentG(high));
    // Samples are single precision, and a bound that is met exactly must stay met.
    let is_outside = |[low, high]: [f64; 2], from, to| {
        from < f64::from(low as f32) || to > f64::from(high as f32)
    };
    Some(match (norm.range, norm.missing, norm.least_peak, norm.constant) {
        (_, Some(bounds @ [low, high]), ..) if is_outside(bounds, missing, missing) => {
            let usual = if low == high { PercentG(low).to_string() } else { between(low, high) };
            let share = PercentG((missing * 100.0).ceil() / 100.0);
            (Rule::MissingPoints, format!("{share} % of the points are missing, not {usual} %"))
        }
        (.., Some(Constant::Never)) if sample.is_constant() => {
            (Rule::FlatField, format!("every value is {}{units}", PercentG(least)))
        }
        (Some(bounds @ [low, high]), ..) if is_outside(bounds, least, greatest) => {
            let (found, usual) = (between(least, greatest), between(low, high));
            let strays = [least, greatest].into_iter().filter(|&it| is_outside(bounds, it, it));
            let hint = strays.filter_map(marker_near).next_back().map_or(String::new(), |marker| {
                format!("; {marker} may be a marker for missing points")
            });
            (Rule::OutOfRange, format!("the values run from {found}{units}, outside {usual}{hint}"))
        }
        (_, _, Some(peak), _) if greatest < peak => {
            let (found, usual) = (PercentG(greatest), PercentG(peak));
            (Rule::OutOfRange, format!("the greatest value is {found}{units}, under {usual}"))
        }
        (.., Some(Constant::Always)) if sample.varies() => {
            let found = between(least, greatest);
            (
                Rule::OutOfRange,
                format!("the values run from {found}{units}, but should be constant"),
            )
        }
        _ if norm.is_smooth && sample.has_zero_block() => (
            Rule::ZeroBlock,
            format!("a block of the data is all zeros, and reads as {}{units}", PercentG(least)),
        ),
        _ if norm.changes == Some(Changes::Never)
            && norm.digest.is_some_and(|it| it != sample.digest) =>
        {
            (Rule::ChangedStatic, "the values are not those that were learnt".into())
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marker_is_known_through_the_error_of_its_packing() {
        let found = [9998.95, 10_001.0, -999.02, 9900.0, 999.0].map(marker_near);
        assert_eq!(found, [Some("9999"), Some("9999"), Some("-999"), None, None]);
    }
}
