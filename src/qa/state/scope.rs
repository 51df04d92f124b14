//! What a finding is about, apart from its wording. `--new-only` compares these: a hole that
//! shrinks, splits or is worded anew is no news, and one that grows is.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::base::text::Printable;
use crate::finding::Finding;

/// What all rules on absent data share as their subject, since one becomes the other with time.
pub const HOLE: &str = "hole";

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Scope {
    pub topic: String,
    pub is_error: bool,
    /// The first and the last reference time.
    pub cycles: Option<(i64, i64)>,
    /// Whether later cycles join it for the same cause, as those of a feed that has stopped do.
    pub is_open: bool,
    /// The kinds, steps and members, as sorted hashes. An empty list stands for all.
    pub axes: [Vec<u32>; 3],
}

impl Scope {
    /// That of a finding in a file: its place and its rule.
    pub fn of(finding: &Finding) -> Self {
        let entry = finding.entry.as_ref().map(|entry| format!("({entry})")).unwrap_or_default();
        let (offset, rule) = (finding.fault.offset, finding.fault.rule);
        let topic = format!("{}{entry}: byte {offset}: {rule}", finding.path);
        Self { topic: Printable(&topic).to_string(), ..Self::default() }
    }

    pub fn of_cycles(subject: &str, feed: &str, first: i64, last: i64) -> Self {
        Self { topic: format!("{subject} {feed}"), cycles: Some((first, last)), ..Self::default() }
    }

    pub fn axis(items: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u32> {
        let hash = |text: &str| xxh3_64(text.as_bytes()) as u32;
        let mut axis: Vec<_> = items.into_iter().map(|item| hash(item.as_ref())).collect();
        axis.sort_unstable();
        axis.dedup();
        axis
    }

    fn spans(&self, other: &Self) -> bool {
        let holds_cycles = match (self.cycles, other.cycles) {
            (Some((first, last)), Some((from, to))) => {
                (first..=last).contains(&from) && (to <= last || self.is_open)
            }
            (own, others) => own == others,
        };
        holds_cycles && (self.is_error || !other.is_error)
    }

    /// Whether these together hold every combination of its axes, from `axis` on.
    fn is_within(&self, others: &[&Self], axis: usize) -> bool {
        let Some(items) = self.axes.get(axis).filter(|_| !others.is_empty()) else {
            return !others.is_empty();
        };
        let is_held = |item: Option<&u32>| {
            let holds = |other: &&Self| {
                let held = &other.axes[axis];
                held.is_empty() || item.is_some_and(|item| held.binary_search(item).is_ok())
            };
            self.is_within(&others.iter().copied().filter(holds).collect::<Vec<_>>(), axis + 1)
        };
        if items.is_empty() { is_held(None) } else { items.iter().map(Some).all(is_held) }
    }
}

/// The scopes of reported findings, each with the path that it belongs to.
#[derive(Default)]
pub struct Reported(HashMap<String, BTreeMap<Scope, String>>);

impl Reported {
    pub fn add(&mut self, scope: Scope, path: String) {
        self.0.entry(scope.topic.clone()).or_default().insert(scope, path);
    }

    pub fn has(&self, scope: &Scope) -> bool {
        self.0.get(&scope.topic).is_some_and(|scopes| scopes.contains_key(scope))
    }

    pub fn covers(&self, scope: &Scope) -> bool {
        self.has(scope) || {
            let like = self.0.get(&scope.topic).into_iter().flat_map(BTreeMap::keys);
            scope.is_within(&like.filter(|other| other.spans(scope)).collect::<Vec<_>>(), 0)
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Scope, &String)> {
        self.0.values().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hole(kinds: &[&str], steps: &[&str]) -> Scope {
        let axes = [Scope::axis(kinds), Scope::axis(steps), Vec::new()];
        Scope { axes, ..Scope::of_cycles(HOLE, "a", 6, 6) }
    }

    #[test]
    fn a_hole_is_news_only_where_it_has_grown() {
        let mut reported = Reported::default();
        reported.add(hole(&[], &["6"]), String::new());
        reported.add(hole(&["t", "u"], &["12"]), String::new());
        assert!(reported.covers(&hole(&["t"], &["6", "12"])));
        assert!(!reported.covers(&hole(&["v"], &["6", "12"])));
        assert!(!reported.covers(&hole(&[], &["12"])));
        assert!(!reported.covers(&Scope { is_error: true, ..hole(&[], &["6"]) }));
    }
}
