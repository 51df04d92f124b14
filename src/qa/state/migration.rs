//! Brings a state file of version 1 up to date.
//!
//! Its facts were a cache that every new release discarded. What must last is which findings were
//! reported. It held those as printed lines, and each becomes the scope that it has today.

use chrono::DateTime;
use rusqlite::{Connection, params};

use super::scope::{HOLE, Scope};
use crate::finding::rule::Rule;

/// `tables` creates those of the present version.
pub fn from_version_1(connection: &Connection, tables: &str) -> rusqlite::Result<()> {
    let lines: Vec<(String, String)> = connection
        .prepare("SELECT finding, path FROM reported")?
        .query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?
        .collect::<Result<_, _>>()?;
    connection.execute_batch(&format!("DROP TABLE files; DROP TABLE reported; {tables}"))?;
    for (line, path) in lines {
        if let Some(Ok(scope)) = scope_of(&line).as_ref().map(serde_json::to_string) {
            connection.execute("REPLACE INTO reported VALUES (?, ?)", params![scope, path])?;
        }
    }
    Ok(())
}

fn scope_of(line: &str) -> Option<Scope> {
    // A path may itself hold `: byte `, so the right place is the one that a rule follows.
    let (rule, detail) = line.match_indices(": byte ").find_map(|(at, mark)| {
        let mut cells = line[at + mark.len()..].splitn(3, ": ");
        cells.next()?.parse::<u64>().ok()?;
        Some((Rule::named(cells.next()?).ok()?, cells.next()?))
    })?;
    let times = detail.split([' ', ',']).filter_map(|word| DateTime::parse_from_rfc3339(word).ok());
    let times: Vec<_> = times.map(|time| time.timestamp()).collect();
    let of_cycles = |subject: &str| {
        let [first, last] = [times.first(), times.last()].map(|time| *time.unwrap_or(&i64::MIN));
        Scope::of_cycles(subject, "", first, last)
    };
    let scope = match rule {
        Rule::MissingField | Rule::MissingCycle => of_cycles(HOLE),
        Rule::UnexpectedField | Rule::Late => of_cycles(rule.name()),
        _ => Scope { topic: line[..line.len() - detail.len() - 2].into(), ..Scope::default() },
    };
    Some(Scope { is_error: !line.ends_with(" (warning)"), ..scope })
}
