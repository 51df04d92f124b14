//! Parses the text forms of tables B and D: ecCodes' two files, and WMO's CSV.
//!
//! Each parser adds to `entries`, and returns how many rows it read or `line N: cause`.

use std::collections::BTreeMap;

use super::entries::{self, Entries};
use crate::bufr::Descriptor;
use crate::bufr::descriptor::Family;

const TABLE_B: [&str; 5] =
    ["FXY", "BUFR_Unit", "BUFR_Scale", "BUFR_ReferenceValue", "BUFR_DataWidth_Bits"];
const TABLE_D: [&str; 2] = ["FXY1", "FXY2"];
/// How far down a CSV file its line of column names may stand.
const MOST_TITLE_LINES: usize = 20;

/// A spreadsheet may have dropped the leading zeros, or kept them with `'` or `=""`.
fn descriptor(cell: &str, family: Option<Family>) -> Result<Descriptor, String> {
    let digits = cell.trim_matches(|it: char| it.is_whitespace() || "\"'=".contains(it));
    let descriptor = Descriptor::parse(digits.strip_suffix(".0").unwrap_or(digits))
        .ok_or_else(|| format!("{cell:?} is not a descriptor of six digits, FXXYYY"))?;
    match family {
        Some(family) if family != descriptor.family() => {
            Err(format!("descriptor {descriptor} does not belong in this table"))
        }
        _ => Ok(descriptor),
    }
}

fn add_element(entries: &mut Entries, [code, cells @ ..]: [&str; 5]) -> Result<(), String> {
    entries.set_element(descriptor(code, Some(Family::Element))?, entries::element(cells)?.into());
    Ok(())
}

fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// `element.table`: `code|key|type|name|unit|scale|reference|width|...`.
pub(super) fn eccodes_elements(text: &str, entries: &mut Entries) -> Result<usize, String> {
    content_lines(text).try_fold(0, |count, (number, line)| {
        match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            [code, _, kind, _, unit, scale, reference, width, ..] => {
                let unit = match kind {
                    "string" => "CCITT IA5",
                    "table" | "flag" => "code table",
                    _ => unit,
                };
                add_element(entries, [code, unit, scale, reference, width])
            }
            _ => Err("expected code|key|type|name|unit|scale|reference|width".into()),
        }
        .map_err(|cause| format!("line {number}: {cause}"))?;
        Ok(count + 1)
    })
}

/// `sequence.def`: `"301001" = [ 001001, 001002 ]`, over any number of lines.
pub(super) fn eccodes_sequences(text: &str, entries: &mut Entries) -> Result<usize, String> {
    let (mut count, mut first_line, mut statement) = (0, 0, String::new());
    let malformed = |line| format!(r#"line {line}: expected "3XXYYY" = [ FXXYYY, ... ]"#);
    for (number, line) in content_lines(text) {
        for piece in line.split('#').next().unwrap_or_default().split_inclusive(']') {
            if statement.trim_start().is_empty() {
                first_line = number;
            }
            statement.extend([piece, " "]);
            if !piece.ends_with(']') {
                continue;
            }
            let (name, list) = statement.split_once('[').ok_or_else(|| malformed(first_line))?;
            let placed = |cause| format!("line {first_line}: {cause}");
            let cells = list.split([',', ']', ' ', '\t']).filter(|cell| !cell.is_empty());
            let members: Result<Vec<_>, _> = cells.map(|it| Ok(descriptor(it, None)?.0)).collect();
            let sequence = descriptor(name, Some(Family::Sequence)).map_err(placed)?;
            entries.set_sequence(sequence, &members.map_err(placed)?);
            statement.clear();
            count += 1;
        }
    }
    if statement.trim().is_empty() { Ok(count) } else { Err(malformed(first_line)) }
}

/// WMO's table B or D, known by its column names.
pub(super) fn wmo_csv(text: &str, entries: &mut Entries) -> Result<usize, String> {
    csv_table(text, entries)?.ok_or_else(|| {
        let (b, d) = (TABLE_B.join(", "), TABLE_D.join(", "));
        format!("line 1: expected the columns of table B ({b}) or of table D ({d})")
    })
}

/// As `wmo_csv`, for a file whose name does not promise a table.
pub(super) fn wmo_csv_if_any(text: &str, entries: &mut Entries) -> Result<usize, String> {
    Ok(csv_table(text, entries)?.unwrap_or(0))
}

fn csv_table(text: &str, entries: &mut Entries) -> Result<Option<usize>, String> {
    for delimiter in *b",;\t|" {
        let add = |cells: [&str; 5]| add_element(entries, cells);
        if let Some(count) = csv_rows(text, delimiter, TABLE_B, add)? {
            return Ok(Some(count));
        }
        let mut sequences: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let add = |[name, member]: [&str; 2]| {
            let members = sequences.entry(descriptor(name, Some(Family::Sequence))?).or_default();
            members.push(descriptor(member, None)?.0);
            Ok(())
        };
        if let Some(count) = csv_rows(text, delimiter, TABLE_D, add)? {
            for (sequence, members) in sequences {
                entries.set_sequence(sequence, &members);
            }
            return Ok(Some(count));
        }
    }
    Ok(None)
}

/// Hands over each row's cells in the named columns; `None` if the file has no such columns.
fn csv_rows<const N: usize>(
    text: &str,
    delimiter: u8,
    names: [&str; N],
    mut take: impl FnMut([&str; N]) -> Result<(), String>,
) -> Result<Option<usize>, String> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut rows = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let letters = |name: &str| name.replace(|it: char| !it.is_alphanumeric(), "").to_lowercase();
    let header = rows.by_ref().take(MOST_TITLE_LINES).find_map(|row| {
        let columns = names.map(|name| row.iter().position(|it| letters(it) == letters(name)));
        columns.iter().all(Option::is_some).then(|| (columns.map(Option::unwrap_or_default), row))
    });
    let Some((columns, header)) = header else { return Ok(None) };
    let mut count = 0;
    for row in rows {
        let cells = columns.map(|column| row.get(column).unwrap_or(""));
        let is_comment = row.get(0).is_some_and(|first| first.starts_with('#'));
        // Files that were joined repeat their column names.
        if is_comment || row == header || cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        let line = row.position().map_or(0, csv::Position::line);
        take(cells).map_err(|cause| format!("line {line}: {cause}"))?;
        count += 1;
    }
    Ok(Some(count))
}
