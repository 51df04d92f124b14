//! Which dimensions a variable needs.
//!
//! Member, time, step and level are axes of the whole cube. Any other part of a field's identity
//! that varies becomes a coordinate along one of those if it follows it, as ERA5's `expver`
//! follows time. Otherwise it becomes a dimension of its variable.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::label::Label;
use super::tree::{Place, Source};
use crate::Level;
use crate::record::Value;

/// The length of a statistic's interval, in seconds.
pub const INTERVAL: &str = "interval";
/// The hash of what has no words. It often covers a member's number or a date as well.
pub const EXTRA_ID: &str = "extra_id";

/// A field's identity beyond its parameter and the cube's axes. Each name occurs once.
pub type Parts = Vec<(&'static str, Value<String>)>;

/// One field of a variable.
pub struct Row {
    pub time: Option<i64>,
    pub step: Option<i64>,
    pub member: Option<u32>,
    /// These two are indexes into the [`Pool`].
    pub level: u32,
    pub parts: u32,
    pub place: Place,
}

/// What many rows have in common, kept once.
pub struct Pool {
    pub levels: Vec<Level>,
    pub parts: Vec<Parts>,
    pub sources: Arc<[Source]>,
}

/// What an axis runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Member,
    Time,
    Step,
    Level,
    Part(&'static str),
}

impl Pool {
    pub fn label(&self, row: &Row, key: Key) -> Label<'_> {
        let label = match key {
            Key::Member => row.member.map(|member| Label::Number(i64::from(member).into())),
            Key::Time => row.time.map(Label::Time),
            Key::Step => row.step.map(Label::Seconds),
            Key::Level => Some(Label::Level(&self.levels[row.level as usize])),
            Key::Part(name) => Some(self.part(row.parts, name)),
        };
        label.unwrap_or(Label::Absent)
    }

    fn part(&self, parts: u32, name: &str) -> Label<'_> {
        match self.parts[parts as usize].iter().find(|part| part.0 == name) {
            Some((INTERVAL, Value::Integer(seconds))) => Label::Seconds(*seconds),
            Some((_, value)) => Label::of(value),
            None => Label::Absent,
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Axis<'a> {
    pub key: Key,
    pub labels: Vec<Label<'a>>,
    positions: FxHashMap<Label<'a>, usize>,
}

impl<'a> Axis<'a> {
    /// The distinct labels, in rising order.
    pub fn new(key: Key, labels: impl Iterator<Item = Label<'a>>) -> Self {
        Self::ordered(key, labels, Label::cmp)
    }

    pub fn ordered(
        key: Key,
        labels: impl Iterator<Item = Label<'a>>,
        order: impl FnMut(&Label<'a>, &Label<'a>) -> std::cmp::Ordering,
    ) -> Self {
        let mut distinct = FxHashSet::default();
        labels.for_each(|label| _ = distinct.insert(label));
        let mut labels: Vec<_> = distinct.into_iter().collect();
        labels.sort_unstable_by(order);
        Self { key, positions: labels.iter().copied().zip(0..).collect(), labels }
    }

    /// Where one of the rows that it was made from lies on it.
    pub fn position(&self, row: &Row, pool: &'a Pool) -> usize {
        self.positions[&pool.label(row, self.key)]
    }

    /// Whether it tells apart two rows that the other axes put in one cell.
    fn parts_twins(&self, others: &[&Self], rows: &[Row], pool: &'a Pool) -> bool {
        let mut firsts = FxHashMap::default();
        rows.iter().any(|row| {
            // A cube whose cells overflow is refused later.
            let cell = others.iter().fold(0usize, |cell, axis| {
                cell.wrapping_mul(axis.labels.len()).wrapping_add(axis.position(row, pool))
            });
            let position = self.position(row, pool);
            *firsts.entry(cell).or_insert(position) != position
        })
    }

    /// A part's label at each position, if no position has two.
    fn carries(&self, name: &'static str, rows: &[Row], pool: &'a Pool) -> Option<Follower<'a>> {
        let mut labels = vec![None; self.labels.len()];
        for row in rows {
            let label = pool.label(row, Key::Part(name));
            if *labels[self.position(row, pool)].get_or_insert(label) != label {
                return None;
            }
        }
        let labels = labels.into_iter().map(|label| label.unwrap_or(Label::Absent)).collect();
        Some(Follower { name, along: self.key, labels })
    }
}

/// A part whose value an axis decides.
#[derive(Clone, PartialEq)]
pub struct Follower<'a> {
    pub name: &'static str,
    pub along: Key,
    pub labels: Vec<Label<'a>>,
}

/// What becomes of each part of one variable's fields.
#[derive(Default)]
pub struct Plan<'a> {
    pub constants: Vec<(&'static str, Label<'a>)>,
    pub dimensions: Vec<Axis<'a>>,
    pub followers: Vec<Follower<'a>>,
}

impl<'a> Plan<'a> {
    /// `qualifiers` name the parts that say what is measured, such as a percentile. They never
    /// follow the cube's axes, since a time series must not change its meaning on the way.
    pub fn new(rows: &[Row], qualifiers: &[&str], common: &[&Axis<'a>], pool: &'a Pool) -> Self {
        let mut used = FxHashSet::default();
        rows.iter().for_each(|row| _ = used.insert(row.parts));
        let parts = used.iter().flat_map(|&parts| &pool.parts[parts as usize]);
        let names: std::collections::BTreeSet<_> = parts.map(|part| part.0).collect();
        let axis = |name| Axis::new(Key::Part(name), used.iter().map(|&id| pool.part(id, name)));
        let mut candidates: Vec<_> = names.into_iter().map(|name| (name, axis(name))).collect();
        // The finest first, since coarser parts may follow it. The hash is a last resort.
        candidates.sort_by_key(|(name, axis)| {
            (*name == EXTRA_ID, !qualifiers.contains(name), std::cmp::Reverse(axis.labels.len()))
        });
        let mut plan = Self::default();
        for (name, axis) in candidates {
            if let [only] = axis.labels[..] {
                plan.constants.push((name, only));
                continue;
            }
            if name == EXTRA_ID {
                let others: Vec<_> = common.iter().copied().chain(&plan.dimensions).collect();
                if axis.parts_twins(&others, rows, pool) {
                    plan.dimensions.push(axis);
                }
                continue;
            }
            let common = if qualifiers.contains(&name) { &[] } else { common };
            // Step and level first: what fits both them and time is more likely theirs.
            let follower = (common.iter().rev().copied().chain(&plan.dimensions))
                .find_map(|leader| leader.carries(name, rows, pool));
            match follower {
                Some(follower) => plan.followers.push(follower),
                None => plan.dimensions.push(axis),
            }
        }
        plan
    }
}
