//! The parameter tables of wgrib2 (`gribtable`) and of wgrib (`gribtab`).

use super::{ANY_CENTRE, Code, Row, Rows, cell, each_line, is_comment, number};
use crate::tables::concepts::{Key, Names};
use crate::tables::parameters;

pub type Format = fn(&str, &mut Rows) -> Result<(), String>;

/// These files go by any name, so their first row tells.
pub fn format_of(start: &str) -> Option<Format> {
    let start = without_c_comments(start);
    let line = start.lines().map(str::trim).find(|line| !is_comment(line))?;
    let numbers = line.trim_start_matches('{').split([':', ',']);
    match numbers.take_while(|cell| cell.trim().parse::<i32>().is_ok()).count() {
        4 if line.starts_with("-1") => Some(gribtab),
        8.. => Some(gribtable),
        _ => None,
    }
}

/// Keeps the line ends, so that lines keep their numbers.
fn without_c_comments(text: &str) -> String {
    let mut parts = text.split("/*");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (comment, after) = part.split_once("*/").unwrap_or(("", part));
        plain.extend(comment.matches('\n').chain([after]));
    }
    plain
}

fn names(abbrev: &str, name: &str, units: &str) -> Result<Names, String> {
    if abbrev.trim().is_empty() || abbrev.contains(':') {
        return Err("the abbreviation is empty or holds a colon".into());
    }
    Ok(Names { id: None, texts: [String::new(), cell(name)?, cell(units)?, cell(abbrev)?] })
}

/// `0:0:0:255:7:1:0:192:SNOHF:Snow flux:W/m^2`, or the same as an element of a C array.
pub fn gribtable(text: &str, rows: &mut Rows) -> Result<(), String> {
    each_line(&without_c_comments(text), |line| {
        let cells: Vec<&str> = match line.strip_prefix('{') {
            Some(element) => {
                let texts = element.split('"').skip(1).step_by(2).take(3);
                element.split(',').take(8).chain(texts).collect()
            }
            None => line.splitn(10, ':').collect(),
        };
        let (numbers, abbrev, name, units) = match cells.split_at_checked(8) {
            Some((numbers, &[abbrev, name, units])) => (numbers, abbrev, name, units),
            // A description may hold colons.
            Some((numbers, &[abbrev, rest])) => {
                let (name, units) = rest.rsplit_once(':').unwrap_or((rest, ""));
                (numbers, abbrev, name, units)
            }
            _ => return Err("expected eight numbers, an abbreviation, a name and units".into()),
        };
        let octet = |at: usize| number::<u8>(numbers[at], "a number from 0 to 255");
        let (code, versions) = ([octet(0)?, octet(6)?, octet(7)?], [octet(2)?, octet(3)?]);
        let names = names(abbrev, name, units)?;
        let centre = match numbers[4].trim() {
            "0" | "-1" | "255" if !parameters::is_local(code) => ANY_CENTRE,
            centre => number(centre, "a centre's number")?,
        };
        let row = match parameters::is_local(code) {
            true => Row::new(vec![(Key::LocalTablesVersion, octet(5)?.max(1).into())], names),
            false => Row { versions, ..Row::new(Vec::new(), names) },
        };
        rows.entry(Code { edition: 2, centre, numbers: code }).or_default().push(row);
        Ok(())
    })
}

/// `-1:CENTRE:SUBCENTRE:TABLE`, and then lines such as `11:TMP:Temperature [K]`.
pub fn gribtab(text: &str, rows: &mut Rows) -> Result<(), String> {
    let mut heading = None;
    each_line(text, |line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [first, centre, rest] if first.trim() == "-1" => {
            let (subcentre, table) = rest.split_once(':').ok_or("the heading has no table")?;
            let subcentre: i32 = number(subcentre, "a subcentre's number")?;
            let table: u8 = number(table, "a table's number")?;
            heading = Some((number(centre, "a centre's number")?, subcentre, table));
            Ok(())
        }
        [parameter, abbrev, about] => {
            let (centre, subcentre, table) = heading.ok_or("no heading comes before this row")?;
            let parameter = number(parameter, "a number from 0 to 255")?;
            if abbrev.trim() == format!("var{parameter}") {
                return Ok(());
            }
            let with_units = about.strip_suffix(']').and_then(|about| about.rsplit_once('['));
            let (name, units) = with_units.unwrap_or((about, ""));
            let conditions =
                Vec::from_iter((subcentre >= 0).then_some((Key::SubCentre, subcentre)));
            let code = Code { edition: 1, centre, numbers: [0, table, parameter] };
            rows.entry(code).or_default().push(Row::new(conditions, names(abbrev, name, units)?));
            Ok(())
        }
        _ => Err("expected a number, an abbreviation and a name".into()),
    })
}
