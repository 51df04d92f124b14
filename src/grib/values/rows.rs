//! The lengths of a grid's rows, for the packings that follow them.

use super::data::{Data, each_piece};
use super::failure::{Unpacked, damaged, unknown};
use super::packed::{Head, Packed};
use super::points::{self, Counts};
use crate::grib::unsigned;
use crate::source::Window;

/// Above any real grid.
const MOST_ROWS: u64 = 1 << 20;

/// The rows that a reduced grid lists at the end of its section.
fn listed(packed: &Packed<'_>, window: &mut dyn Window, rows: u64) -> Unpacked<Vec<u32>> {
    let Some(section) = packed.grid_section else { return Ok(Vec::new()) };
    let (head, mut list) = (Head(section.head), Vec::new());
    let size = if packed.edition == 1 { 2 } else { head.unsigned(11, 1)?.clamp(1, 4) };
    if packed.edition == 1 {
        // The list follows the vertical coordinates.
        let start = (head.octet(5)?.saturating_sub(1) + 4 * head.octet(4)?) as usize;
        list.extend(section.head.iter().skip(start).take((rows * size) as usize));
    } else {
        let end = section.offset + section.length;
        each_piece(window, end - section.length.min(rows * size)..end, |all| list.extend(all))?;
    }
    Ok(list.chunks_exact(size as usize).map(|length| unsigned(length) as u32).collect())
}

/// How many points each run of consecutive points has. They add up to `points`.
pub fn lengths(packed: &Packed<'_>, window: &mut dyn Window, points: u64) -> Unpacked<Vec<u32>> {
    let flags =
        packed.grid_section.filter(|_| packed.edition == 1).and_then(|grid| grid.head.get(27));
    let runs_by_columns = flags.is_some_and(|flags| flags & 0x20 != 0);
    let lengths = match (packed.grid.ni, packed.grid.nj) {
        (Some(ni), Some(nj)) if u64::from(ni.max(nj)) <= MOST_ROWS => match runs_by_columns {
            true => vec![nj; ni as usize],
            false => vec![ni; nj as usize],
        },
        (Some(rows), None) | (None, Some(rows)) if u64::from(rows) <= MOST_ROWS => {
            listed(packed, window, rows.into())?
        }
        _ => return unknown("data that follows the rows of a grid without rows"),
    };
    match lengths.iter().map(|&length| u64::from(length)).sum::<u64>() {
        total if total == points => Ok(lengths),
        _ if packed.states_points => damaged("the grid's rows do not add up to its points"),
        _ => unknown("data that follows the rows of a part of a reduced grid"),
    }
}

/// How many values each row of the grid has in the data.
pub fn packed_lengths(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    counts: Counts,
) -> Unpacked<Vec<u32>> {
    let mut lengths = self::lengths(packed, data.window(), counts.points)?;
    if let Some(bitmap) = points::bitmap(packed, data.window())? {
        let mut start = 0;
        for length in &mut lengths {
            let row = start..start + *length as usize;
            start = row.end;
            *length = row.filter(|&point| points::is_set(&bitmap, point)).count() as u32;
        }
    }
    Ok(lengths)
}

/// Turns every second row round.
pub fn straighten(mut values: &mut [f64], lengths: &[u32]) {
    for (index, &length) in lengths.iter().enumerate() {
        let Some((row, rest)) = values.split_at_mut_checked(length as usize) else { return };
        if index % 2 == 1 {
            row.reverse();
        }
        values = rest;
    }
}
