//! Folds a set of fields into few blocks of parameters by levels by steps by members.

use std::collections::{BTreeMap, BTreeSet};

use super::step::{Interval, Place, Step};
use crate::Level;
use crate::qa::state::catalogue::Catalogue;
use crate::qa::state::kind::Kind;

/// Every combination of these is a field. `None` is a field without a step, or without a member.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Block {
    /// What all its fields share. Its own parameter and level mean nothing.
    pub like: Kind,
    pub interval: Interval,
    pub parameters: BTreeSet<String>,
    pub levels: BTreeSet<Level>,
    pub steps: BTreeSet<Option<Step>>,
    pub members: BTreeSet<Option<u32>>,
}

impl Block {
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.like.each(&self.parameters, &self.levels)
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.steps.iter().flat_map(move |&step| {
            self.members.iter().map(move |&member| Place { step, interval: self.interval, member })
        })
    }
}

/// Gathers the items that have the same key.
pub fn fold<K: Ord, T: Ord>(
    pairs: impl Iterator<Item = (K, T)>,
) -> impl Iterator<Item = (K, BTreeSet<T>)> {
    let mut folded: BTreeMap<K, BTreeSet<T>> = BTreeMap::new();
    pairs.for_each(|(key, item)| _ = folded.entry(key).or_default().insert(item));
    folded.into_iter()
}

/// Gathers the kinds that have the same key into parameters by levels, with what they share.
pub fn fold_kinds<'a, K: Ord>(
    kinds: impl Iterator<Item = (K, &'a Kind)>,
) -> impl Iterator<Item = (K, Kind, BTreeSet<String>, BTreeSet<Level>)> {
    let levels = fold(kinds.map(|(key, kind)| ((key, kind.bare(), &kind.parameter), kind.level)));
    let parameters = fold(
        levels.map(|((key, like, parameter), levels)| ((key, like, levels), parameter.clone())),
    );
    parameters.map(|((key, like, levels), parameters)| (key, like, parameters, levels))
}

/// `fields` are kinds of the catalogue, at their places.
pub fn blocks(catalogue: &Catalogue, fields: impl Iterator<Item = (u32, Place)>) -> Vec<Block> {
    // Fields that lack a step or a member stay apart from those that have one.
    let members = fold(fields.map(|(kind, place)| {
        ((kind, place.interval, place.step, place.member.is_some()), place.member)
    }));
    let steps = fold(members.map(|((kind, interval, step, _), members)| {
        ((kind, interval, members, step.is_some()), step)
    }));
    let kinds = steps.map(|((kind, interval, members, _), steps)| {
        ((interval, members, steps), catalogue.kind(kind))
    });
    let mut blocks: Vec<_> = fold_kinds(kinds)
        .map(|((interval, members, steps), like, parameters, levels)| Block {
            like,
            interval,
            parameters,
            levels,
            steps,
            members,
        })
        .collect();
    blocks.sort();
    blocks
}
