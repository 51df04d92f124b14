//! Lists as MARS and gribnote write them: `1/2/3`, `1,2,3`, `0/to/24/by/6` and `0..24/6`.

/// A range in steps is written out, so it has a bound.
pub const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    One(&'a str),
    Range { from: &'a str, to: &'a str, by: Option<&'a str> },
}

impl<'a> Item<'a> {
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        let words = match self {
            Self::One(word) => [Some(word), None, None],
            Self::Range { from, to, by } => [Some(from), Some(to), by],
        };
        words.into_iter().flatten()
    }
}

/// The items of a list whose commas are already taken out.
pub fn slashed(text: &str) -> Result<Vec<Item<'_>>, String> {
    let is = |keyword: &'static str| move |word: &&str| word.eq_ignore_ascii_case(keyword);
    let broken = || format!("`{text}` is not a range; write it like 0/to/24/by/6");
    let mut words = text.split('/').map(str::trim).filter(|word| !word.is_empty()).peekable();
    let mut items = Vec::new();
    while let Some(word) = words.next() {
        items.push(match word.split_once("..") {
            Some((from, to)) => Item::Range {
                from: from.trim(),
                to: to.trim(),
                by: words.next_if(|next| !next.contains("..")),
            },
            None if is("to")(&word) || is("by")(&word) => return Err(broken()),
            None if words.next_if(is("to")).is_some() => {
                let to = words.next().ok_or_else(broken)?;
                let by = words.next_if(is("by")).map(|_| words.next().ok_or_else(broken));
                Item::Range { from: word, to, by: by.transpose()? }
            }
            None => Item::One(word),
        });
    }
    Ok(items)
}

/// The number at the start of a word, and what follows it: `500` and `hPa`.
pub fn number_and_unit(word: &str) -> (&str, &str) {
    let sign = usize::from(word.starts_with('-'));
    let digits = word[sign..].find(|letter: char| !letter.is_ascii_digit() && letter != '.');
    word.split_at(digits.map_or(word.len(), |length| sign + length))
}

pub fn is_number(word: &str) -> bool {
    crate::Decimal::parse(word).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_stand_among_single_values() {
        let range = |from, to, by| Item::Range { from, to, by };
        assert_eq!(
            slashed("0/TO/12/by/3/18 / 24/to/48/1..5/7..9/2").unwrap(),
            [
                range("0", "12", Some("3")),
                Item::One("18"),
                range("24", "48", None),
                range("1", "5", None),
                range("7", "9", Some("2"))
            ]
        );
        for text in ["0/to", "to/6", "0/by/6", "0/to/6/by"] {
            assert!(slashed(text).is_err(), "{text}");
        }
    }
}
