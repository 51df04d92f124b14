//! Times and durations as people type them.

use std::ops::RangeInclusive;

use crate::base::time::{Stated, Time};

/// Seconds, from `6h`, `90min`, `1d 12h` or `-3h`. Only 0 needs no unit.
pub fn duration(text: &str) -> Result<i64, String> {
    let text = text.trim();
    let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
    // In lower case `m` is minutes; months have no fixed length, and are not wanted here.
    let parsed = humantime::parse_duration(&size.to_lowercase()).ok();
    let seconds = parsed.filter(|all| all.subsec_nanos() == 0).map(|all| all.as_secs());
    match seconds.filter(|&seconds| seconds < 1 << 56) {
        Some(seconds) => Ok(sign * seconds as i64),
        None => Err(format!("`{text}` is not a duration; write it like 6h, 90min, 2d or 30s")),
    }
}

/// The instants that a time covers: `2026-01-15` is that whole day, `2026011506` that hour.
pub fn period(text: &str) -> Result<RangeInclusive<Time>, String> {
    read_period(text).ok_or_else(|| {
        format!("`{text}` is not a time; write it like 2026-01-15, 2026011506 or 2026-01-15T06:00")
    })
}

/// Whether slashes part a year, a month and a day, rather than the items of a list.
pub fn has_slashed_date(text: &str) -> bool {
    let first = text.split("..").next().unwrap_or_default();
    let lengths: Vec<_> = first.trim().split(['/', ' ', 'T']).map(str::len).collect();
    first.contains('/') && matches!(lengths[..], [_, 1 | 2, ..]) && read_period(first).is_some()
}

/// Whether a word can only be a time of day, as `00Z` and `06:30` are.
pub fn is_clock(word: &str) -> bool {
    let digits = word.trim_end_matches(['Z', 'z']);
    match digits.find(':') {
        Some(colon) => colon <= 2,
        None => digits != word && (digits.len() <= 2 || digits.len() == 4 && digits.ends_with('0')),
    }
}

/// The first and the last second of a time of day: `00Z`, `6:30`, `1200`. One or two bare digits
/// are minutes in ecCodes' HHMM, and an hour in MARS. `has_seconds` allows HHMMSS.
pub fn clock(word: &str, is_bare_hour: bool, has_seconds: bool) -> Result<[i64; 2], String> {
    let digits = word.trim_end_matches("UTC").trim_end().trim_end_matches(['Z', 'z']);
    let numbers: Option<Vec<i64>> =
        digits.split(':').map(|part| part.parse::<u32>().ok().map(i64::from)).collect();
    let (hour, minute, second) = match *numbers.as_deref().unwrap_or_default() {
        [hour] if digits.len() <= 2 && (is_bare_hour && hour <= 24 || digits != word) => {
            (hour, 0, None)
        }
        [all] if digits.len() > 4 && has_seconds => {
            (all / 10_000, all / 100 % 100, Some(all % 100))
        }
        [all] => (all / 100, all % 100, None),
        [hour, minute] => (hour, minute, None),
        [hour, minute, second] => (hour, minute, Some(second)),
        _ => (24, 0, None),
    };
    if hour > 23 || minute > 59 || second > Some(59) {
        return Err(format!("`{word}` is not a time of day; write it like 1200, 12:00 or 12Z"));
    }
    Ok([0, 59].map(|open| hour * 3600 + minute * 60 + second.unwrap_or(open)))
}

fn read_period(text: &str) -> Option<RangeInclusive<Time>> {
    let bare = text.trim().trim_end_matches("+00:00").trim_end_matches(['Z', 'z']);
    let mut parts = Vec::new();
    for group in bare.split(['-', '/', 'T', 't', ' ', ':']) {
        let (first, rest) =
            group.split_at_checked(if parts.is_empty() { 4 } else { group.len().min(2) })?;
        if rest.len() % 2 == 1 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        parts.push(first.parse::<u16>().ok()?);
        parts.extend(
            rest.as_bytes()
                .chunks(2)
                .map(|pair| u16::from(pair[0] - b'0') * 10 + u16::from(pair[1] - b'0')),
        );
    }
    let part = |index: usize, default| parts.get(index).map_or(default, |&part| part as u8);
    let (year, month, day) = (parts[0].into(), part(1, 1), part(2, 1));
    let start =
        Stated { year, month, day, hour: part(3, 0), minute: part(4, 0), second: part(5, 0) }
            .time()?;
    let next = match parts.len() {
        1 => start.plus_months(12),
        2 => start.plus_months(1),
        count => start.plus_seconds(*[86_400, 3600, 60, 1].get(count - 3)?),
    };
    Some(start..=next?.plus_seconds(-1)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_covers_what_it_leaves_open() {
        let cases = [
            ("2026011506", "2026-01-15T06:00:00Z", "2026-01-15T06:59:59Z"),
            ("2026-1-5", "2026-01-05T00:00:00Z", "2026-01-05T23:59:59Z"),
            ("2024-02", "2024-02-01T00:00:00Z", "2024-02-29T23:59:59Z"),
            ("20260115T0630Z", "2026-01-15T06:30:00Z", "2026-01-15T06:30:59Z"),
            ("2026-01-15 06:30:10", "2026-01-15T06:30:10Z", "2026-01-15T06:30:10Z"),
        ];
        for (text, first, last) in cases {
            let period = period(text).unwrap();
            assert_eq!([period.start().to_string(), period.end().to_string()], [first, last]);
        }
        for text in ["", "15/01/2026", "2026-13", "202601150", "2026-01-15T06:00+02:00", "é2026"] {
            assert!(period(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_time_of_day_has_many_spellings() {
        let start = |word, is_bare_hour| clock(word, is_bare_hour, false).map(|[first, _]| first);
        for word in ["6", "06", "600", "0600", "06Z", "6z", "06:00", "06:00:00", "06 UTC"] {
            assert_eq!(start(word, true), Ok(21_600), "{word}");
        }
        assert_eq!([start("6", false), start("30", true)], [Ok(360), Ok(1800)]);
        assert!(["24Z", "1260", "noon", "", "-1"].iter().all(|word| start(word, true).is_err()));
    }

    #[test]
    fn durations_need_a_unit() {
        assert_eq!(
            ["6H", "90m", "1d 12h", "-3h", "0"].map(duration),
            [21600, 5400, 129600, -10800, 0].map(Ok)
        );
        assert!(duration("6").is_err());
    }
}
