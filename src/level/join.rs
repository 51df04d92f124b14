//! Words a set of levels in few characters, for summaries.

use super::display::{Phrase, Spoken};
use super::kind::Kind;
use super::{Level, Surface};

/// A longer run of one kind is given by its ends.
const MOST_LISTED: usize = 5;

impl Level {
    /// Levels grouped by kind, as in `surface; 2, 10 m above ground; 10..1000 hPa (26)`.
    pub(crate) fn join(levels: &[Self]) -> String {
        let mut levels = levels.to_vec();
        levels.sort_unstable_by_key(|level| {
            (level.surfaces[0].map(|first| first.kind), run_of(level), *level)
        });
        levels.dedup();
        let runs = levels.chunk_by(|a, b| run_of(a).is_some() && run_of(a) == run_of(b));
        runs.map(word_run).collect::<Vec<_>>().join("; ")
    }
}

/// The kind, and whether it is a layer, of a level whose values can stand in a list.
fn run_of(level: &Level) -> Option<(Kind, bool)> {
    let first = level.first()?;
    let is_listable = level.each_surface().all(|each| each.kind == first.kind)
        && level.each_surface().any(|each| each.value.is_some());
    is_listable.then_some((first.kind, level.second().is_some()))
}

fn word_run(run: &[Level]) -> String {
    let Some((kind, is_layer)) = run.first().and_then(run_of) else {
        return run.iter().map(Level::to_string).collect();
    };
    let spoken = |surface: Surface| Spoken(surface).to_string();
    if run.len() <= MOST_LISTED {
        let values = |level: &Level| level.each_surface().map(spoken).collect::<Vec<_>>().join("-");
        let list = run.iter().map(values).collect::<Vec<_>>().join(", ");
        return Phrase(kind, Some(list)).to_string();
    }
    let valued = || run.iter().flat_map(Level::each_surface).filter(|each| each.value.is_some());
    let ends: Vec<_> = valued().min().into_iter().chain(valued().max()).map(spoken).collect();
    let counted = if is_layer { " layers" } else { "" };
    format!("{} ({}{counted})", Phrase(kind, Some(ends.join(".."))), run.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let levels: Vec<Level> =
            texts.into_iter().map(|text| text.as_ref().parse().unwrap()).collect();
        Level::join(&levels)
    }

    #[test]
    fn lists_a_few_values_of_each_kind() {
        let texts =
            ["30hPa", "10m_ag", "10hPa", "0-10cm_bg", "sfc", "2m_ag", "10-40cm_bg", "10hPa"];
        let expected = "surface; 10, 30 hPa; 2, 10 m above ground; 0-0.1, 0.1-0.4 m below ground";
        assert_eq!(joined(texts), expected);
    }

    #[test]
    fn gives_the_ends_of_a_long_run() {
        assert_eq!(joined((1..=137).map(|n| format!("{n} hybrid"))), "1..137 hybrid (137)");
        let layers = (0..8).map(|n| format!("soil level {n}-{}", n + 1));
        assert_eq!(joined(layers), "soil level 0..8 (8 layers)");
    }
}
