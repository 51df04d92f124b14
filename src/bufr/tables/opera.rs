//! Parses the local tables of EUMETNET OPERA's radar software: `localtabb_85_14.csv`.
//!
//! Each parser adds to `entries`, and returns how many rows it read or `line N: cause`.

use super::entries::{self, Entries};
use crate::bufr::Descriptor;
use crate::bufr::descriptor::Family;
use crate::tables::bufr::Owner;

/// Whose table a file is, and which version. Its name holds subcentre × 256 + centre.
pub(super) fn owner_and_version(file_name: &str) -> Option<(Owner, u8)> {
    let stem = file_name.strip_prefix("localtab")?.strip_suffix(".csv")?;
    let ["b" | "d", origin, version] = stem.split('_').collect::<Vec<_>>()[..] else { return None };
    let origin: u16 = origin.parse().ok()?;
    let (centre, subcentre) = (origin % 256, origin / 256);
    let owner = Owner::Centre { master_table: 0, centre, subcentre, master_version: None };
    Some((owner, version.parse().ok()?))
}

/// Table B: `F;X;Y;name;unit;scale;reference;width`.
pub(super) fn elements(text: &str, entries: &mut Entries) -> Result<usize, String> {
    rows(text, |cells| {
        // A name may hold the separator, and CREX's three columns may follow the width.
        let is_unit = |cell: &&str| cell.parse::<f64>().is_err();
        let unit = cells.iter().skip(4).position(|cell| !cell.is_empty() && !is_unit(cell));
        let unit = unit.map_or(4, |after| (after + 3).max(4));
        let (Some(&code), Some(&entry)) =
            (cells.first_chunk(), cells.get(unit..).and_then(<[_]>::first_chunk))
        else {
            return Err("expected F;X;Y;name;unit;scale;reference;width".into());
        };
        entries.set_element(of_family(code, Family::Element)?, entries::element(entry)?.into());
        Ok(())
    })
}

/// Table D: `F;X;Y;F;X;Y`, where the first three cells are blank after a sequence's first row.
pub(super) fn sequences(text: &str, entries: &mut Entries) -> Result<usize, String> {
    let mut all: Vec<(Descriptor, Vec<u16>)> = Vec::new();
    let count = rows(text, |cells| {
        let &[f, x, y, ref rest @ ..] = cells else { return Err("expected F;X;Y;F;X;Y".into()) };
        if [f, x, y] != [""; 3] {
            all.push((of_family([f, x, y], Family::Sequence)?, Vec::new()));
        }
        if let Some(&member) = rest.first_chunk().filter(|cells| **cells != [""; 3]) {
            let (_, members) = all.last_mut().ok_or("a member stands before any sequence")?;
            members.push(descriptor(member)?.0);
        } else if rest.iter().take(3).any(|cell| !cell.is_empty()) {
            return Err("expected F;X;Y;F;X;Y".into());
        }
        Ok(())
    })?;
    for (sequence, members) in all {
        entries.set_sequence(sequence, &members);
    }
    Ok(count)
}

/// Hands over each row's cells. Titles and remarks, which begin with no number, are passed over.
fn rows(text: &str, mut take: impl FnMut(&[&str]) -> Result<(), String>) -> Result<usize, String> {
    // OPERA writes semicolons, and a spreadsheet may have saved the file otherwise.
    let count = |separator: &u8| text.bytes().filter(|byte| byte == separator).count();
    let separator = b"\t,;".iter().copied().max_by_key(count).unwrap_or(b';');
    let mut builder = csv::ReaderBuilder::new();
    // Only a spreadsheet quotes cells; in OPERA's own files a lone quote is part of a name.
    builder.delimiter(separator).quoting(separator != b';' || text.starts_with('"'));
    builder.has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut count = 0;
    for row in builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok) {
        let cells: Vec<_> = row.iter().collect();
        let first = cells.iter().find(|cell| !cell.is_empty());
        if first.is_some_and(|cell| cell.starts_with(|it: char| it.is_ascii_digit())) {
            // A row's place is that of the blank lines before it.
            let before = row.position().map_or(0, |position| position.byte() as usize);
            take(&cells).map_err(|cause| {
                let start = text.len() - text[before..].trim_start_matches(['\r', '\n']).len();
                format!("line {}: {cause}", text[..start].matches('\n').count() + 1)
            })?;
            count += 1;
        }
    }
    Ok(count)
}

fn descriptor(cells: [&str; 3]) -> Result<Descriptor, String> {
    let found = match cells.map(|cell| cell.parse::<u8>().map(u32::from)) {
        [Ok(f), Ok(x @ 0..64), Ok(y)] => Descriptor::from_number(f * 100_000 + x * 1000 + y),
        _ => None,
    };
    found.ok_or_else(|| format!("{:?} is not a descriptor, F;X;Y", cells.join(";")))
}

fn of_family(cells: [&str; 3], family: Family) -> Result<Descriptor, String> {
    let descriptor = descriptor(cells)?;
    let belongs = (descriptor.family() == family).then_some(descriptor);
    belongs.ok_or_else(|| format!("descriptor {descriptor} does not belong in this table"))
}
