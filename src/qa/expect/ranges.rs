//! The one shorthand of the expectation file: `0..120/6` inside any text stands for each number.

use std::collections::BTreeSet;

use crate::base::runs;

const MOST_IN_RANGE: i64 = 100_000;

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

/// The number at the start of the text, and what follows it.
fn leading_number(text: &str) -> Option<(i64, &str)> {
    let text = text.trim_start();
    let rest = text.strip_prefix('-').unwrap_or(text).trim_start_matches(is_digit);
    Some((text[..text.len() - rest.len()].parse::<i32>().ok()?.into(), rest))
}

/// The texts that one item stands for: `1..3 hybrid` is `1 hybrid`, `2 hybrid` and `3 hybrid`.
pub fn expand(item: &str) -> Result<Vec<String>, String> {
    let Some((head, tail)) = item.split_once("..") else { return Ok(vec![item.to_owned()]) };
    let read = || {
        let before = head.trim_end().trim_end_matches(is_digit);
        let before =
            before.strip_suffix('-').filter(|rest| !rest.ends_with(is_digit)).unwrap_or(before);
        let (first, _) = leading_number(&head[before.len()..])?;
        let (last, rest) = leading_number(tail)?;
        let (step, after) =
            rest.trim_start().strip_prefix('/').map_or(Some((1, rest)), leading_number)?;
        let is_whole = !before.ends_with('.') && !after.starts_with('.');
        (is_whole && step > 0 && first <= last).then_some((before, first, last, step, after))
    };
    let (before, first, last, step, after) = read().ok_or(format!(
        "`{item}` is not a range; write whole numbers, rising, like `0..120/6 h`"
    ))?;
    if (last - first) / step >= MOST_IN_RANGE {
        return Err(format!("`{item}` stands for more than {MOST_IN_RANGE} values"));
    }
    Ok((first..=last)
        .step_by(step as usize)
        .map(|number| format!("{before}{number}{after}"))
        .collect())
}

/// Items that expand to these texts. Texts that differ only in one whole number share a range.
pub fn compress(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut families: indexmap::IndexMap<(String, String), BTreeSet<i64>> = Default::default();
    for text in texts {
        let before = &text[..text.find(is_digit).unwrap_or(text.len())];
        let plain = leading_number(&text[before.len()..]).filter(|(number, after)| {
            !before.ends_with(['-', '.'])
                && !after.starts_with(['.', '/'])
                && format!("{before}{number}{after}") == text
        });
        match plain {
            Some((number, after)) => {
                _ = families.entry((before.into(), after.into())).or_default().insert(number)
            }
            None => _ = families.entry((text, String::new())).or_default(),
        }
    }
    let items =
        |((before, after), numbers): ((String, String), BTreeSet<i64>)| match numbers.is_empty() {
            true => vec![before],
            false => {
                let numbers: Vec<_> = numbers.into_iter().collect();
                runs::runs(&numbers, 4).iter().map(|run| format!("{before}{run}{after}")).collect()
            }
        };
    families.into_iter().flat_map(items).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_compressed_expands_to_the_same() {
        let texts =
            ["0.4 hPa", "100 hPa", "150 hPa", "200 hPa", "250 hPa", "925 hPa", "surface", "-3 h"];
        let items = compress(texts.map(String::from).into_iter());
        assert_eq!(items, ["0.4 hPa", "100..250/50 hPa", "925 hPa", "surface", "-3 h"]);
        assert_eq!(items.iter().flat_map(|item| expand(item).unwrap()).collect::<Vec<_>>(), texts);
    }

    #[test]
    fn ranges_may_be_negative_but_not_endless_or_fractional() {
        assert_eq!(expand("-6 .. 0 / 3h").unwrap(), ["-6h", "-3h", "0h"]);
        for item in ["0..1.5 m", "0.5..2 m", "5..1", "1..5/0", "0..999999999", "..", "a..b"] {
            assert!(expand(item).is_err(), "{item}");
        }
    }
}
