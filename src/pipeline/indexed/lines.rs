//! Reads an `.idx` or `.index` as a list of messages. An index with a hole is not used at all.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::Value;

/// ECMWF's programs pad messages to a multiple of this.
pub const LONGEST_PADDING: u64 = 120;

/// Whether only padding lies between a message's end and what follows: no further message, and
/// no bulletin's heading.
pub fn adjoins(message: Range<u64>, next: u64) -> bool {
    let padded = (message.end - message.start).checked_next_multiple_of(LONGEST_PADDING);
    next.checked_sub(message.end)
        .is_some_and(|gap| gap <= 8 || padded == Some(next - message.start))
}

pub enum Line<'a> {
    /// The cells of wgrib's and wgrib2's lines, from the date on.
    Wgrib { date: &'a str, name: &'a str, level: &'a str, time: &'a str, details: &'a str },
    /// ECMWF's keys.
    Mars(BTreeMap<String, String>),
}

pub struct Message<'a> {
    /// Up to the next message, or to the end of the object.
    pub span: Range<u64>,
    /// One for each of its fields.
    pub lines: Vec<Line<'a>>,
}

pub struct Index<'a> {
    pub messages: Vec<Message<'a>>,
    /// Whether it gives lengths, and so proves that nothing follows its last message.
    pub is_closed: bool,
}

/// A message's number in the index, its offset and its length, as far as a line gives them.
struct Position {
    number: Option<u64>,
    offset: u64,
    length: Option<u64>,
}

fn wgrib_line(text: &str) -> Option<(Position, Line<'_>)> {
    let mut cells = text.splitn(7, ':');
    let number = cells.next()?.split('.').next()?.parse().ok();
    let position =
        Position { number: Some(number?), offset: cells.next()?.parse().ok()?, length: None };
    let date = cells.next()?.split_once('=').filter(|(key, _)| key.eq_ignore_ascii_case("d"))?.1;
    let [name, level, time, details] = [(); 4].map(|()| cells.next().unwrap_or_default());
    // A BUFR message may bring tables that later ones need, so none can be skipped.
    (!time.ends_with("subsets"))
        .then_some((position, Line::Wgrib { date, name, level, time, details }))
}

fn mars_line(text: &str) -> Option<(Position, Line<'_>)> {
    let object: BTreeMap<String, Value> = serde_json::from_str(text).ok()?;
    let (offset, length) = (object.get("_offset")?.as_u64()?, object.get("_length")?.as_u64()?);
    object.get("param")?;
    let keys = object.into_iter().map(|(key, value)| match value {
        Value::String(text) => (key, text),
        other => (key, other.to_string()),
    });
    Some((Position { number: None, offset, length: Some(length) }, Line::Mars(keys.collect())))
}

impl<'a> Index<'a> {
    /// `None` unless its messages follow one another from the first byte of an object of this size.
    pub fn parse(text: &'a [u8], size: u64) -> Option<Self> {
        let text = str::from_utf8(text).ok()?.trim_start_matches('\u{feff}');
        let read = |line| wgrib_line(line).or_else(|| mars_line(line));
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let mut lines: Vec<_> = lines.map(read).collect::<Option<_>>()?;
        let is_closed = lines.iter().all(|(position, _)| position.length.is_some());
        if is_closed {
            lines.sort_by_key(|(position, _)| position.offset);
        }
        let (mut messages, mut before) = (Vec::<Message>::new(), None::<Position>);
        let reaches = |position: &Position, next: u64| {
            let Position { offset, length, .. } = *position;
            let fills =
                |length| offset.checked_add(length).is_some_and(|end| adjoins(offset..end, next));
            next > offset && length.is_none_or(fills)
        };
        for (position, line) in lines {
            // Fields of one message share its number, or in old indexes are counted on.
            let last_number = before.as_ref().map_or(Some(0), |before| before.number);
            let step =
                position.number.zip(last_number).map(|(number, last)| number.wrapping_sub(last));
            match (&before, messages.last_mut()) {
                (Some(before), Some(last))
                    if before.offset == position.offset && step.is_none_or(|step| step <= 1) =>
                {
                    last.lines.push(line);
                }
                (before, last)
                    if step.is_none_or(|step| step == 1)
                        && before.as_ref().map_or(position.offset == 0, |before| {
                            reaches(before, position.offset)
                        }) =>
                {
                    last.into_iter().for_each(|last| last.span.end = position.offset);
                    messages.push(Message { span: position.offset..size, lines: vec![line] });
                }
                _ => return None,
            }
            before = Some(position);
        }
        reaches(&before?, size).then_some(Self { messages, is_closed })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spans(text: &str) -> Option<Vec<(u64, u64, usize)>> {
        let text = text.replace(';', ":d=2026011506:TMP:surface:anl:\n");
        let messages = Index::parse(text.as_bytes(), 300)?.messages;
        Some(
            messages
                .iter()
                .map(|each| (each.span.start, each.span.end, each.lines.len()))
                .collect(),
        )
    }

    #[test]
    fn fields_are_gathered_into_messages() {
        for text in ["1:0;2.1:100;2.2:100;3:200;", "1:0;2:100;3:100;4:200;"] {
            assert_eq!(spans(text).unwrap(), [(0, 100, 1), (100, 200, 2), (200, 300, 1)]);
        }
        let line = |offset, length| {
            format!("{{\"param\":\"t\",\"_offset\":{offset},\"_length\":{length}}}\n")
        };
        assert_eq!(spans(&(line(100, 200) + &line(0, 100))).unwrap(), [(0, 100, 1), (100, 300, 1)]);
        assert_eq!(spans(&(line(0, 70) + &line(120, 180))).unwrap().len(), 2, "it is padded");
        assert_eq!(spans(&(line(0, 50) + &line(100, 200))), None, "a message is left out");
        assert_eq!(spans(&line(0, 100)), None, "the object has grown");
        assert_eq!(spans(&line(0, u64::MAX)), None);
    }

    #[test]
    fn an_index_with_a_hole_is_refused() {
        for text in
            ["", "2:0;", "1:5;", "1:0;3:200;", "1:0;2:200;3:100;", "1:0;2:300;", "1:0;<html>"]
        {
            assert_eq!(spans(text), None, "{text}");
        }
    }
}
