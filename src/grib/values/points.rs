//! How many points a field has, which of them have a packed value, and whether the headers agree.

use std::io;

use super::data::each_piece;
use super::failure::{Unpacked, damaged, unknown};
use super::packed::{Packed, Scheme};
use super::survey::Survey;
use super::vector::Vector;
use crate::base::text::thousands;
use crate::frame::Section;
use crate::grib::Bitmap;
use crate::source::Window;

#[derive(Clone, Copy, Debug)]
pub struct Counts {
    pub points: u64,
    /// How many values the data must give.
    pub packed: u64,
}

/// How many of the first `bits` bits are set.
#[inline(always)]
fn ones(octets: &[u8], bits: u64) -> u64 {
    let whole = &octets[..octets.len().min((bits / 8) as usize)];
    let last = octets.get(whole.len()).map_or(0, |&last| u32::from(last) >> (8 - bits % 8));
    let (words, rest) = whole.as_chunks::<8>();
    let mut count = u64::from(last.count_ones());
    for word in words {
        count += u64::from(u64::from_ne_bytes(*word).count_ones());
    }
    count + rest.iter().map(|octet| u64::from(octet.count_ones())).sum::<u64>()
}

/// How many of a bitmap's bits stand for points.
fn bitmap_points(packed: &Packed<'_>, bits: u64) -> u64 {
    packed.grid.points.filter(|&points| packed.states_points || points <= bits).unwrap_or(bits)
}

/// Adds all that comes before the data to the survey, and returns how many points the bitmap marks.
pub fn read_description(
    packed: &Packed<'_>,
    window: &mut dyn Window,
    survey: &mut Survey,
    vector: Vector,
) -> io::Result<u64> {
    let mut add = |section: Section<'_>, each: &mut dyn FnMut(&[u8])| {
        let kept = section.head.len().min(if section.number == 5 { usize::MAX } else { 6 });
        survey.add_description(&section.head[..kept]);
        each_piece(window, section.offset + kept as u64..section.offset + section.length, |piece| {
            survey.add_description(piece);
            each(piece);
        })
    };
    if packed.edition == 2 {
        add(packed.description, &mut |_| ())?;
    }
    let mut left = match packed.bitmap {
        Bitmap::At { bits, .. } => bitmap_points(packed, bits),
        _ => 0,
    };
    let mut marked = 0;
    if let Some(section) = packed.bitmap_section {
        add(section, &mut |piece| {
            marked += vector.run(
                #[inline(always)]
                |_| ones(piece, left),
            );
            left = left.saturating_sub(piece.len() as u64 * 8);
        })?;
    }
    if packed.edition == 1 {
        survey.add_description(&packed.decimal_scale.to_be_bytes());
    }
    let head = (packed.data().start - packed.data_section.offset) as usize;
    survey.add_description(packed.data_section.head.get(..head).unwrap_or_default());
    Ok(marked)
}

/// How many values the data says that it holds. GRIB1 tells only by the room for them.
fn held(packed: &Packed<'_>) -> Unpacked<Option<u64>> {
    if packed.edition == 2 {
        return packed.head().unsigned(6, 4).map(Some);
    }
    let unused = packed.head().unsigned(4, 1)? & 0x0f;
    let room = ((packed.data().end - packed.data().start) * 8).saturating_sub(unused);
    Ok(match packed.scheme {
        Scheme::Simple => room.checked_div(packed.bits()?.into()),
        _ => None,
    })
}

/// `marked` is what `read_description` returned.
pub fn count(packed: &Packed<'_>, marked: u64) -> Unpacked<Counts> {
    let held = held(packed)?;
    let is_sure = packed.states_points;
    let (points, present) = match (packed.bitmap, packed.grid.points) {
        (Bitmap::Dangling, _) => return damaged("it reuses a bitmap that no earlier field has"),
        (Bitmap::At { bits, .. }, _) => match bitmap_points(packed, bits) {
            points if points <= bits => (points, marked),
            points => {
                let (points, bits) = (thousands(points), thousands(bits));
                return damaged(format!("the grid has {points} points, but the bitmap has {bits}"));
            }
        },
        (Bitmap::Predefined, Some(points)) if held.is_some_and(|held| held <= points) => {
            (points, held.unwrap_or(points))
        }
        (Bitmap::Predefined, _) => return unknown("a centre's own bitmap"),
        // Padding can look like a few more values.
        (Bitmap::Absent, Some(points))
            if is_sure || held.is_none_or(|held| (points..points + 64).contains(&held)) =>
        {
            (points, points)
        }
        (Bitmap::Absent, _) => match held {
            Some(held) => (held, held),
            None => return unknown("a field on a grid of unknown size"),
        },
    };
    if points > u64::from(u32::MAX) {
        return damaged(format!("the grid has {} points", thousands(points)));
    }
    match held {
        // Encoders differ in what they count for a constant, and nothing depends on it.
        Some(held) if packed.edition == 2 && held != present && !packed.is_constant() => {
            let has = if present == points { "the grid has" } else { "the bitmap marks" };
            let (present, held) = (thousands(present), thousands(held));
            damaged(format!("{has} {present} points, but the data has {held} values"))
        }
        _ => Ok(Counts { points, packed: present }),
    }
}

/// The bitmap's octets, if the message has one.
pub fn bitmap(packed: &Packed<'_>, window: &mut dyn Window) -> io::Result<Option<Vec<u8>>> {
    let Bitmap::At { offset, bits } = packed.bitmap else { return Ok(None) };
    let (mut octets, bits) = (Vec::new(), bitmap_points(packed, bits).min(bits));
    each_piece(window, offset..offset + bits.div_ceil(8), |piece| octets.extend(piece))?;
    Ok(Some(octets))
}

pub fn is_set(bitmap: &[u8], point: usize) -> bool {
    bitmap.get(point / 8).is_some_and(|octet| octet & (0x80 >> (point % 8)) != 0)
}

/// Moves packed values out to the points that the bitmap marks, and puts NaN at the others.
pub fn spread(values: &mut Vec<f64>, bitmap: &[u8], points: usize) {
    let mut left = values.len();
    values.resize(points, f64::NAN);
    for point in (0..points).rev() {
        let is_present = left > 0 && is_set(bitmap, point);
        left -= usize::from(is_present);
        values[point] = if is_present { values[left] } else { f64::NAN };
    }
}
