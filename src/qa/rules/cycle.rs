//! Holds the fields of one cycle against its feed's. Cycles that are alike share the work, so a
//! year of them costs little more than a day.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::wording::{Members, Said, Speaker, Steps, listed};
use crate::qa::delivery::Delivery;
use crate::qa::expect::Feed;
use crate::qa::expect::schedule::{DAY, allows};
use crate::qa::expect::step::{Place, Step};
use crate::qa::state::archive::Archive;
use crate::qa::state::catalogue::Catalogue;
use crate::qa::state::facts::Slot;
use crate::qa::state::kind::Kind;

/// What a cycle should hold, in the catalogue's numbers.
#[derive(Default)]
pub struct Wanted {
    pub due: FixedBitSet,
    allowed: FixedBitSet,
    /// How many fields are due at each step for each member.
    pub counts: BTreeMap<(Option<Step>, Option<u32>), usize>,
    steps: Steps,
    members: Members,
    /// The slots that the feed states by the calendar.
    by_calendar: HashMap<Slot, Place>,
}

impl Wanted {
    fn new(feed: &Feed, time: i64, catalogue: &mut Catalogue) -> Self {
        let mut wanted = Self::default();
        for group in &feed.fields {
            let is_due = !group.is_optional && allows(&group.cycles, time.rem_euclid(DAY));
            let kinds: Vec<_> = group.block.kinds().map(|kind| catalogue.add_kind(kind)).collect();
            for place in group.block.places() {
                let slot = place.slot(time);
                if place.step.is_some_and(|step| step.months > 0) {
                    wanted.by_calendar.insert(slot, place);
                }
                wanted.steps.insert(place.step);
                wanted.members.insert(place.member);
                for &kind in &kinds {
                    let field = catalogue.add_field(kind, slot);
                    wanted.allowed.grow_and_insert(field);
                    if is_due && !wanted.due.contains(field) {
                        wanted.due.grow_and_insert(field);
                        *wanted.counts.entry((place.step, place.member)).or_default() += 1;
                    }
                }
            }
        }
        wanted
    }

    pub fn place(&self, slot: Slot) -> Place {
        self.by_calendar.get(&slot).copied().unwrap_or_else(|| Place::of(slot, 0, false))
    }

    fn places(
        &self,
        catalogue: &Catalogue,
        fields: impl Iterator<Item = usize>,
    ) -> Vec<(u32, Place)> {
        fields
            .map(|field| catalogue.field(field))
            .map(|(kind, slot)| (kind, self.place(slot)))
            .collect()
    }

    fn speaker<'a>(&'a self, feed: &Feed, catalogue: &'a Catalogue) -> Speaker<'a> {
        let names_grids = feed.grids.len() > 1;
        Speaker { catalogue, steps: &self.steps, members: &self.members, names_grids }
    }
}

/// How a cycle differs from what it should hold.
pub struct Comparison {
    pub wanted: Rc<Wanted>,
    pub missing: FixedBitSet,
    /// How many fields each step lacks.
    pub lacking: BTreeMap<Option<Step>, usize>,
    /// What is said of fields that are on another grid.
    pub regridded: Option<Said>,
    pub unexpected: Vec<Said>,
    all_missing: OnceCell<Rc<[Said]>>,
}

impl Comparison {
    /// Says which fields are missing at the steps that are picked.
    pub fn say_missing(
        &self,
        feed: &Feed,
        catalogue: &Catalogue,
        is_picked: impl Fn(Option<Step>) -> bool,
    ) -> Rc<[Said]> {
        let say = || {
            let mut fields = self.wanted.places(catalogue, self.missing.ones());
            fields.retain(|(_, place)| is_picked(place.step));
            self.wanted.speaker(feed, catalogue).missing(&fields, &self.wanted.counts).into()
        };
        match self.lacking.keys().filter(|&&step| is_picked(step)).count() {
            0 => Rc::default(),
            count if count == self.lacking.len() => self.all_missing.get_or_init(say).clone(),
            _ => say(),
        }
    }

    /// How many fields are due at each step.
    pub fn due_by_step(&self) -> BTreeMap<Option<Step>, usize> {
        let mut due = BTreeMap::new();
        self.wanted
            .counts
            .iter()
            .for_each(|(cell, count)| *due.entry(cell.0).or_default() += count);
        due
    }
}

/// The groups that are due, and the slots that the calendar gives.
type Occasion = (Vec<bool>, Vec<Slot>);

pub struct Comparer<'a> {
    feed: &'a Feed,
    /// Version 1 had no notion of a static field.
    pardons_fixed: bool,
    times_of_day: BTreeSet<&'a BTreeSet<i64>>,
    by_calendar: BTreeSet<Place>,
    occasions: HashMap<Occasion, (Rc<Wanted>, ByShape)>,
}

type ByShape = HashMap<u64, Rc<Comparison>>;

impl<'a> Comparer<'a> {
    pub fn new(feed: &'a Feed, is_version_1: bool) -> Self {
        let places = feed.fields.iter().flat_map(|group| group.block.places());
        let by_calendar = places.filter(|place| place.step.is_some_and(|step| step.months > 0));
        Self {
            feed,
            pardons_fixed: !is_version_1,
            times_of_day: feed.fields.iter().map(|group| &group.cycles).collect(),
            by_calendar: by_calendar.map(|place| Place { member: None, ..place }).collect(),
            occasions: HashMap::new(),
        }
    }

    /// A time at which the delivery has no cycle is compared as an empty one.
    pub fn compare(
        &mut self,
        archive: &Archive,
        delivery: &mut Delivery<'_>,
        time: i64,
    ) -> Rc<Comparison> {
        let occasion = (
            self.times_of_day.iter().map(|times| allows(times, time.rem_euclid(DAY))).collect(),
            self.by_calendar.iter().map(|place| place.slot(time)).collect(),
        );
        let (feed, pardons_fixed) = (self.feed, self.pardons_fixed);
        let wanted = || (Rc::new(Wanted::new(feed, time, &mut delivery.catalogue)), HashMap::new());
        let (wanted, by_shape) = self.occasions.entry(occasion).or_insert_with(wanted);
        let cycle = delivery.cycles.get(&time);
        let compare = || {
            let found = cycle.map(|cycle| delivery.fields(archive, cycle)).unwrap_or_default();
            Rc::new(compare(feed, pardons_fixed, archive, &delivery.catalogue, wanted, &found))
        };
        by_shape.entry(cycle.map_or(0, |cycle| cycle.shape)).or_insert_with(compare).clone()
    }
}

fn compare(
    feed: &Feed,
    pardons_fixed: bool,
    archive: &Archive,
    catalogue: &Catalogue,
    wanted: &Rc<Wanted>,
    found: &FixedBitSet,
) -> Comparison {
    let mut missing: FixedBitSet = wanted.due.difference(found).collect();
    let (mut moved, mut unexpected) = (Vec::new(), Vec::new());
    let (mut own_grids, mut right_grids) = (BTreeSet::new(), BTreeSet::new());
    for field in found.difference(&wanted.allowed) {
        let (number, slot) = catalogue.field(field);
        let (kind, description) = (catalogue.kind(number), catalogue.description(number, archive));
        // A field on another grid is one fault, not one field too few and one too many.
        let mut twins = feed.grids.iter().flat_map(|grid| [(grid, kind.extra), (grid, None)]);
        let twin = twins.find_map(|((&grid, words), extra)| {
            let twin = catalogue.find(&Kind { grid: Some(grid), extra, ..kind.clone() }, slot)?;
            (missing.contains(twin) && kind.grid != Some(grid)).then_some((twin, grid, words))
        });
        match (twin, description) {
            (Some((twin, grid, words)), Some(own)) => {
                missing.remove(twin);
                moved.push(twin);
                right_grids.insert((grid, words));
                own_grids.extend(kind.grid.map(|grid| (grid, &own.grid_words)));
            }
            (_, Some(own)) if pardons_fixed && own.is_fixed() => {}
            _ => unexpected.push(field),
        }
    }
    let speaker = wanted.speaker(feed, catalogue);
    let [own, right] = [own_grids, right_grids]
        .map(|grids| listed(grids.iter().map(|(grid, words)| format!("{grid} ({words})")), 2));
    let state = format!("on the grid {own}, not on {right},");
    let regridded = (!moved.is_empty())
        .then(|| speaker.at_once(&state, &wanted.places(catalogue, moved.into_iter())));
    let mut lacking = BTreeMap::new();
    missing.ones().for_each(|field| {
        *lacking.entry(wanted.place(catalogue.field(field).1).step).or_default() += 1
    });
    let unexpected = wanted.places(catalogue, unexpected.into_iter());
    let names_grids = speaker.names_grids
        || unexpected.iter().any(|&(kind, _)| {
            catalogue
                .kind(kind)
                .grid
                .is_some_and(|grid| !feed.grids.is_empty() && !feed.grids.contains_key(&grid))
        });
    let unexpected =
        Speaker { names_grids, ..speaker }.fields("unexpected", unexpected.into_iter());
    Comparison {
        wanted: wanted.clone(),
        missing,
        lacking,
        regridded,
        unexpected,
        all_missing: OnceCell::new(),
    }
}
