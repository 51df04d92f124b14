//! Section 2, the grid description section (GDS), and grids that have none.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u16, u8};

use crate::grib::geometry::row_list;
use crate::grib::{Bitmap, Grid, Packing, Parsed, signed, unsigned};

const MISSING: u16 = u16::MAX;
const FULL_CIRCLE: i64 = 360_000;

pub fn parse(section: &[u8]) -> Parsed<'_, Grid> {
    let (rest, (_, kind, ni, nj)) = (take(5_usize), u8, be_u16, be_u16).parse(section)?;
    let is_reduced = ni == MISSING || nj == MISSING;
    let name = name(kind, is_reduced);
    if matches!(kind, 50 | 60 | 70 | 80) {
        let (_, m) = be_u16(rest)?;
        return Ok((&[], Grid { name, points: Some(coefficients(ni, nj, m)), ..Grid::default() }));
    }
    let points = if is_reduced {
        // A rotation and a stretching each take ten octets.
        let added = if kind < 40 { 10 * (kind / 10).count_ones() as usize } else { 0 };
        let rows = row_list::start(section, 33 + added)
            .and_then(|at| section.get(at - 1..)?.get(..2 * usize::from(ni.min(nj))));
        let span = if kind % 10 == 4 { extent(rest).ok().map(|(_, span)| span) } else { None };
        rows.map(|rows| points_in_rows(rows, span))
    } else {
        Some(u64::from(ni) * u64::from(nj))
    };
    let stated = |count: u16| (count != MISSING).then_some(count.into());
    Ok((&[], Grid { name, points, ni: stated(ni), nj: stated(nj) }))
}

/// A regular grid of a known type states its points; for others they are worked out.
pub fn states_points(section: &[u8]) -> bool {
    parse(section).is_ok_and(|(_, grid)| grid.name.is_some() && grid.ni.and(grid.nj).is_some())
}

/// Code table 6 in ecCodes' words.
fn name(kind: u8, is_reduced: bool) -> Option<&'static str> {
    Some(match (kind, is_reduced) {
        (0, true) => "reduced_ll",
        (4 | 14 | 24 | 34, _) => return Grid::gaussian_name((kind / 10).into(), is_reduced),
        (50, _) => "sh",
        (60, _) => "rotated_sh",
        (70, _) => "stretched_sh",
        (80, _) => "stretched_rotated_sh",
        (_, true) => return None,
        (0, _) => "regular_ll",
        (1, _) => "mercator",
        (3, _) => "lambert",
        (5, _) => "polar_stereographic",
        (6, _) => "UTM",
        (7, _) => "simple_polyconic",
        (8, _) => "albers",
        (9, _) => "miller",
        (10, _) => "rotated_ll",
        (20, _) => "stretched_ll",
        (30, _) => "stretched_rotated_ll",
        (90, _) => "space_view",
        _ => return None,
    })
}

/// The real and imaginary parts in a pentagonal truncation.
fn coefficients(j: u16, k: u16, m: u16) -> u64 {
    let [j, k, m] = [j, k, m].map(u64::from);
    if j == k && k == m {
        return (j + 1) * (j + 2);
    }
    (0..=m).map(|wave| 2 * (k.min(j + wave) + 1).saturating_sub(wave)).sum()
}

/// The west and east edges of a Gaussian grid in thousandths of a degree, and its parallels
/// between a pole and the equator, from octet 11 on.
fn extent(input: &[u8]) -> Parsed<'_, (i64, i64, u16)> {
    let (rest, (_, west, _, east, _, parallels)) =
        (take(3_usize), signed(3), take(4_usize), signed(3), take(2_usize), be_u16).parse(input)?;
    Ok((rest, (west, if east < west { east + FULL_CIRCLE } else { east }, parallels)))
}

/// A reduced Gaussian grid lists whole circles, even where it covers only a part of each.
fn points_in_rows(rows: &[u8], span: Option<(i64, i64, u16)>) -> u64 {
    let lengths = rows.chunks_exact(2).map(|row| unsigned(row) as i64);
    let longest = lengths.clone().max().unwrap_or(0);
    // Some octahedral grids state the last longitude of the classic grid, whose rows are shorter.
    let part = span.filter(|&(west, east, parallels)| {
        east - west + 2 < FULL_CIRCLE - FULL_CIRCLE / longest.min(4 * i64::from(parallels)).max(1)
    });
    let count = |length: i64| match part {
        Some((west, east, _)) => {
            let first = (west * length + FULL_CIRCLE - 1).div_euclid(FULL_CIRCLE);
            ((east * length).div_euclid(FULL_CIRCLE) - first + 1).clamp(0, length)
        }
        None => length,
    };
    lengths.map(count).sum::<i64>() as u64
}

/// The WMO's exchange grids by their number; for a centre's own, what the data gives away.
pub fn predefined(number: u8, packing: &Packing) -> Grid {
    let (ni, nj) = match number {
        21..=24 => (37, 37),
        25 | 26 => (72, 19),
        61..=64 => (91, 46),
        _ => {
            let points = match packing.bitmap {
                Bitmap::At { bits, .. } => Some(bits),
                Bitmap::Absent if packing.is_fixed_width => {
                    packing.bits.and_then(|bits| packing.room.checked_div(bits.into()))
                }
                _ => None,
            };
            return Grid { points, ..Grid::default() };
        }
    };
    Grid { name: Some("regular_ll"), points: Some((ni * nj).into()), ni: Some(ni), nj: Some(nj) }
}
