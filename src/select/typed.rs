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
    fn durations_need_a_unit() {
        assert_eq!(
            ["6H", "90m", "1d 12h", "-3h", "0"].map(duration),
            [21600, 5400, 129600, -10800, 0].map(Ok)
        );
        assert!(duration("6").is_err());
    }
}
