//! Small readers that the notations share. All but [`squash`] expect squashed text.

use crate::Decimal;

/// The text in lower case and without spaces, since neither matters in any notation.
pub(super) fn squash(text: &str) -> String {
    text.chars().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// What stands between two phrases.
pub(super) fn between<'a>(text: &'a str, [before, after]: [&str; 2]) -> Option<&'a str> {
    let mut rest = text.as_bytes();
    for letter in before.bytes().filter(|&letter| letter != b' ') {
        rest = rest.strip_prefix(&[letter.to_ascii_lowercase()])?;
    }
    let start = text.len() - rest.len();
    for letter in after.bytes().rev().filter(|&letter| letter != b' ') {
        rest = rest.strip_suffix(&[letter.to_ascii_lowercase()])?;
    }
    text.get(start..start + rest.len())
}

/// Whether the text is this phrase.
pub(in crate::level) fn says(text: &str, phrase: &str) -> bool {
    between(text, [phrase, ""]) == Some("")
}

/// Every way to cut the text in two at a separator.
pub(super) fn cuts<'a>(text: &'a str, separator: &'a str) -> impl Iterator<Item = [&'a str; 2]> {
    text.match_indices(separator).map(|(at, found)| [&text[..at], &text[at + found.len()..]])
}

/// One to four items between commas. Those left out are empty.
pub(super) fn fields(text: &str) -> Option<[&str; 4]> {
    let mut items = text.split(',');
    let fields = std::array::from_fn(|_| items.next().unwrap_or(""));
    (!text.is_empty() && items.next().is_none()).then_some(fields)
}

pub(super) fn integers(text: &str) -> Option<Vec<i64>> {
    text.split(',').map(|item| item.parse().ok()).collect()
}

/// A number, or `Some(None)` for an item that says there is none.
pub(super) fn number_or_dash(text: &str) -> Option<Option<Decimal>> {
    if matches!(text, "" | "-") { Some(None) } else { Decimal::parse(text).map(Some) }
}

/// The value of a surface, or the two of a layer. `?` is a missing value.
#[derive(Clone, Copy)]
pub(super) enum Values {
    One(Option<Decimal>),
    Two([Option<Decimal>; 2]),
}

impl Values {
    /// Reads `500`, `500-1000`, `500to1000` or `-20--10`.
    pub(super) fn read(text: &str) -> Option<Self> {
        let value = |text| if text == "?" { Some(None) } else { Decimal::parse(text).map(Some) };
        value(text).map(Self::One).or_else(|| {
            let mut halves = cuts(text, "-").chain(cuts(text, "to"));
            halves.find_map(|[first, second]| Some(Self::Two([value(first)?, value(second)?])))
        })
    }
}

/// Up to three candidates that are spelt much like the text, the nearest first.
pub(super) fn nearest(text: &str, candidates: impl IntoIterator<Item = String>) -> Vec<String> {
    let likeness = |candidate: &str| {
        let candidate = squash(candidate);
        let is_start = text.len() > 2 && candidate.starts_with(text);
        strsim::normalized_damerau_levenshtein(text, &candidate).max(if is_start {
            0.6
        } else {
            0.
        })
    };
    let mut near: Vec<_> = candidates.into_iter().map(|form| (likeness(&form), form)).collect();
    near.retain(|(likeness, _)| *likeness > 0.5);
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    near.dedup();
    near.into_iter().take(3).map(|(_, form)| form).collect()
}
