//! Learns which fields a cycle has, at which times of day.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::text;
use crate::qa::delivery::Delivery;
use crate::qa::expect::Group;
use crate::qa::expect::blocks::blocks;
use crate::qa::expect::schedule::DAY;
use crate::qa::expect::step::{Place, Step};
use crate::qa::state::archive::Archive;
use crate::qa::state::facts::Slot;

/// The newest cycle, if it is only part of the one before, is fresh, and would be the only teacher
/// of its time of day.
pub fn unfinished(archive: &Archive, delivery: &Delivery<'_>, now: i64) -> Option<i64> {
    let mut cycles = delivery.cycles.iter().rev();
    let ((&time, newest), (&before, previous)) = (cycles.next()?, cycles.next()?);
    let changed =
        newest.parts.iter().filter_map(|&part| archive.files[archive.parts[part].file].changed);
    let [own, usual] = [newest, previous].map(|cycle| delivery.fields(archive, cycle));
    let is_alone = delivery.cycles.range(..time).all(|(other, _)| (time - other) % DAY != 0);
    (is_alone && now - changed.max()? < time - before && own.is_subset(&usual) && own != usual)
        .then_some(time)
}

/// The kinds whose steps all end at the same distance from the end of a month.
fn by_calendar(archive: &Archive, delivery: &Delivery<'_>) -> BTreeSet<u32> {
    let is_long = |slot: &Slot| slot.end >= Some(27 * DAY);
    // For each kind: the distances, and the steps in seconds.
    let mut seen: BTreeMap<u32, (BTreeSet<Option<i64>>, BTreeSet<i64>)> = BTreeMap::new();
    for (&time, cycle) in delivery.cycles.iter().filter(|_| archive.slots.iter().any(is_long)) {
        for (kind, slot) in
            delivery.fields(archive, cycle).ones().map(|it| delivery.catalogue.field(it))
        {
            let (distances, steps) = seen.entry(kind).or_default();
            if let Some(end) = slot.end.filter(|&end| end != 0 && distances.len() < 2) {
                distances.insert(Step::by_calendar(time, end).map(|step| step.seconds));
                steps.insert(end);
            }
        }
    }
    let follows = |(distances, steps): &(BTreeSet<Option<i64>>, BTreeSet<i64>)| match Vec::from_iter(
        distances,
    )[..]
    {
        // One step of 30 days may end near the end of a month by chance.
        [Some(distance)] => {
            steps.last() >= Some(&(27 * DAY)) && (distance.abs() <= DAY / 4 || steps.len() > 1)
        }
        _ => false,
    };
    seen.into_iter().filter(|(_, seen)| follows(seen)).map(|(kind, _)| kind).collect()
}

/// How often a field was there at one time of day. The first and the last cycle may be there only
/// in part, so they count for a field but never against it.
#[derive(Clone, Copy, Default)]
struct Presence {
    inner: usize,
    outer: usize,
}

/// By a cycle's shape, and by its time too where steps go by the calendar.
type Alike = HashMap<(u64, i64), (i64, Presence)>;

pub fn learn(archive: &Archive, delivery: &Delivery<'_>, said: &mut Vec<String>) -> Vec<Group> {
    let (catalogue, monthly) = (&delivery.catalogue, by_calendar(archive, delivery));
    // Cycles that are alike are looked at once: a time of theirs, and how many they are.
    let mut alike: BTreeMap<i64, Alike> = BTreeMap::new();
    for (index, (&time, cycle)) in delivery.cycles.iter().enumerate() {
        let key = (cycle.shape, if monthly.is_empty() { 0 } else { time });
        let (_, count) = alike
            .entry(time.rem_euclid(DAY))
            .or_default()
            .entry(key)
            .or_insert((time, Presence::default()));
        *if index == 0 || index + 1 == delivery.cycles.len() {
            &mut count.outer
        } else {
            &mut count.inner
        } += 1;
    }
    let mut fields: IndexSet<(u32, Place), FxBuildHasher> = IndexSet::default();
    // For each field: the times of day at which it is due, how often it was there, and whether ever not.
    let mut verdicts: Vec<(Vec<i64>, usize, bool)> = Vec::new();
    for (&time_of_day, cycles) in &alike {
        let mut presence: FxHashMap<usize, Presence> = FxHashMap::default();
        for (time, count) in cycles.values() {
            for (kind, slot) in delivery
                .fields(archive, &delivery.cycles[time])
                .ones()
                .map(|it| catalogue.field(it))
            {
                let field =
                    fields.insert_full((kind, Place::of(slot, *time, monthly.contains(&kind)))).0;
                let seen = presence.entry(field).or_default();
                *seen =
                    Presence { inner: seen.inner + count.inner, outer: seen.outer + count.outer };
            }
        }
        verdicts.resize(fields.len(), Default::default());
        let inner: usize = cycles.values().map(|(_, count)| count.inner).sum();
        for (field, seen) in presence {
            let (due, count, has_hole) = &mut verdicts[field];
            *count += seen.inner + seen.outer;
            if (seen.inner + seen.outer) * 2 > inner + seen.outer {
                due.push(time_of_day);
                *has_hole |= seen.inner < inner;
            }
        }
    }
    let (mut by_cycles, mut holes) = (BTreeMap::<Option<Vec<i64>>, Vec<(u32, Place)>>::new(), 0);
    for (&field, (due, count, has_hole)) in fields.iter().zip(verdicts) {
        // A land mask that was fetched once bears the date of that cycle.
        let is_fixed = catalogue.description(field.0, archive).is_some_and(|it| it.is_fixed());
        let is_static = is_fixed && count == 1 && delivery.cycles.len() > 2;
        let is_due = !due.is_empty() && !is_static;
        holes += u64::from(has_hole);
        by_cycles
            .entry(is_due.then(|| if due.len() == alike.len() { Vec::new() } else { due }))
            .or_default()
            .push(field);
    }
    if let Some(optional) = by_cycles.get(&None) {
        let count = text::count(optional.len() as u64, "field");
        said.push(format!("most cycles lack {count}, now marked `optional`"));
    }
    if holes > 0 {
        said.push(format!(
            "some cycles lack {}, which `check` will report",
            text::count(holes, "field")
        ));
    }
    let groups = |(cycles, fields): (Option<Vec<i64>>, Vec<_>)| {
        blocks(catalogue, fields.into_iter()).into_iter().map(move |block| Group {
            block,
            cycles: cycles.iter().flatten().copied().collect(),
            is_optional: cycles.is_none(),
        })
    };
    let mut groups: Vec<_> = by_cycles.into_iter().flat_map(groups).collect();
    groups.sort_by_key(|group| group.is_optional);
    groups
}
