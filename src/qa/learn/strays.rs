//! Finds the few fields of the good days that were not good, so that they widen no range.

use std::collections::BTreeMap;

use super::margins::anchored;
use crate::qa::delivery::Delivery;
use crate::qa::state::State;
use crate::qa::state::archive::Archive;
use crate::qa::state::sample::Sample;

/// The first so many fields of a kind say what is typical of it.
const MOST_SAMPLED: usize = 501;

/// For each state of the air whose size is known, the range around its median field.
pub struct Typical(BTreeMap<u32, [f64; 2]>);

impl Typical {
    pub fn of(archive: &Archive, delivery: &Delivery<'_>, state: &State) -> Result<Self, String> {
        let mut extremes: BTreeMap<u32, [Vec<f32>; 2]> = BTreeMap::new();
        for &part in delivery.cycles.values().flat_map(|cycle| &cycle.parts) {
            for (description, _, sample) in archive.samples(&archive.parts[part], state)? {
                let [least, greatest] =
                    extremes.entry(delivery.catalogue.kind_of(description)).or_default();
                if sample.varies() && least.len() < MOST_SAMPLED {
                    least.push(sample.least);
                    greatest.push(sample.greatest);
                }
            }
        }
        let range = |(kind, extremes): (u32, [Vec<f32>; 2])| {
            let description = delivery.catalogue.description(kind, archive)?;
            let anchor = description.anchor().filter(|_| description.is_weather())?;
            let [low, high] = extremes.map(median);
            Some((kind, anchored(anchor, low?, high?)?))
        };
        Ok(Self(extremes.into_iter().filter_map(range).collect()))
    }

    pub fn is_stray(&self, kind: u32, sample: &Sample) -> bool {
        self.0.get(&kind).is_some_and(|&[low, high]| {
            f64::from(sample.least) < low || f64::from(sample.greatest) > high
        })
    }
}

/// Fewer than three cannot outvote a bad one.
fn median(mut numbers: Vec<f32>) -> Option<f64> {
    let middle = (numbers.len() >= 3).then_some(numbers.len() / 2)?;
    Some((*numbers.select_nth_unstable_by(middle, f32::total_cmp).1).into())
}
