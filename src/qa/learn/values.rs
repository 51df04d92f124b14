//! Sums up what each kind of field's values were like in the good deliveries.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::margins::Experience;
use super::strays::Typical;
use crate::base::text;
use crate::level::PercentG;
use crate::qa::delivery::Delivery;
use crate::qa::expect::blocks::fold_kinds;
use crate::qa::expect::norm::{Norm, Norms};
use crate::qa::rules::norm::is_telling;
use crate::qa::state::State;
use crate::qa::state::archive::Archive;

/// Repetitions are looked for among this many fields of the latest cycles, which bounds memory.
const MOST_REMEMBERED: usize = 4_000_000;

pub fn learn(
    archive: &Archive,
    delivery: &Delivery<'_>,
    state: &State,
    said: &mut Vec<String>,
) -> Result<Vec<Norms>, String> {
    let catalogue = &delivery.catalogue;
    let is_weather: Vec<_> = archive.descriptions.values().map(|it| it.is_weather()).collect();
    let mut kinds: BTreeMap<u32, Experience> = BTreeMap::new();
    // The cycle and slot in which each kind last had each digest, and those keys in order.
    let (mut last_seen, mut order) = (FxHashMap::default(), VecDeque::new());
    let (typical, mut strays, mut first_stray) = (Typical::of(archive, delivery, state)?, 0, None);
    for (&time, cycle) in &delivery.cycles {
        for &part in &cycle.parts {
            for (description, slot, sample) in archive.samples(&archive.parts[part], state)? {
                let kind = catalogue.kind_of(description);
                if typical.is_stray(kind, &sample) {
                    strays += 1;
                    first_stray.get_or_insert((kind, archive.parts[part].file, sample));
                    continue;
                }
                let experience = kinds.entry(kind).or_default();
                experience.add(time, &sample);
                if !is_telling(&sample, is_weather[description as usize]) {
                    continue;
                }
                match last_seen.insert((kind, sample.digest), (time, slot)) {
                    Some((before, _)) if before != time => experience.repeats_cycles = true,
                    Some((_, other)) => experience.repeats_steps |= other != slot,
                    None => order.push_back((kind, sample.digest)),
                }
                if order.len() > MOST_REMEMBERED {
                    order.pop_front().map(|oldest| last_seen.remove(&oldest));
                }
            }
        }
    }
    said.extend(first_stray.map(|(kind, file, sample)| {
        let [least, greatest] = [sample.least, sample.greatest].map(|it| PercentG(it.into()));
        format!(
            "left out the values of {} far from the others' size, first {} in {} ({least} to {greatest})",
            text::count(strays, "field"),
            catalogue.kind(kind).words(),
            archive.files[file].name,
        )
    }));
    // Norms have no order, so fields are gathered by the number of the first that has theirs.
    let mut distinct: Vec<Norm> = Vec::new();
    let numbered = kinds.iter().filter_map(|(&kind, experience)| {
        let norm = experience.norm(catalogue.description(kind, archive)?);
        let number = distinct.iter().position(|known| *known == norm).unwrap_or_else(|| {
            distinct.push(norm);
            distinct.len() - 1
        });
        Some((number, catalogue.kind(kind)))
    });
    let folded: Vec<_> = fold_kinds(numbered).collect();
    let norms = |(number, like, parameters, levels)| Norms {
        parameters,
        levels,
        like,
        norm: distinct[number],
    };
    let mut norms: Vec<Norms> = folded.into_iter().map(norms).collect();
    norms.sort_by(|a, b| {
        (&a.parameters, &a.like, &a.levels).cmp(&(&b.parameters, &b.like, &b.levels))
    });
    Ok(norms)
}
