//! Tells a feed's fields by their source.

use std::collections::BTreeSet;

use indexmap::IndexMap;

/// The values that each part of a source may have. A part that is not named may have any.
#[derive(Clone, Default)]
pub struct Selector(pub IndexMap<String, BTreeSet<String>>);

/// The parts of a source as facts hold it: `centre=7 process=96`.
pub fn parts(source: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    source.split(' ').filter_map(|part| part.split_once('='))
}

/// `centre 7, process 96`.
pub fn words(source: &str) -> String {
    source.replace(' ', ", ").replace('=', " ")
}

/// `0001` is `1`, and `OD` is `od`.
fn is_same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || a.parse::<i64>().is_ok_and(|a| b.parse() == Ok(a))
}

impl Selector {
    /// The narrowest that matches all these sources.
    pub fn of(sources: &[&str]) -> Self {
        let mut selector: IndexMap<String, BTreeSet<String>> = IndexMap::new();
        for (name, value) in sources.iter().flat_map(|source| parts(source)) {
            selector.entry(name.into()).or_default().insert(value.into());
        }
        selector.retain(|name, _| sources.iter().all(|all| parts(all).any(|part| part.0 == name)));
        Self(selector)
    }

    pub fn matches(&self, source: &str) -> bool {
        self.0.iter().all(|(wanted, values)| {
            let found = parts(source).find(|(name, _)| name == wanted);
            found.is_some_and(|(_, found)| values.iter().any(|value| is_same(value, found)))
        })
    }
}
