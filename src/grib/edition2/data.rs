//! Sections 5 to 7: how the values are packed, and how much room they have.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_f32, be_u16, be_u32, u8};

use crate::frame::Section;
use crate::grib::{Bitmap, Packing, Parsed, Scaled, signed};

/// Code table 6.0: the bitmap of an earlier field in the message applies.
pub const EARLIER_BITMAP: u8 = 254;

fn name(template: u16) -> Option<&'static str> {
    Some(match template {
        0 => "grid_simple",
        1 => "grid_simple_matrix",
        2 => "grid_complex",
        3 => "grid_complex_spatial_differencing",
        4 => "grid_ieee",
        40 | 40000 => "grid_jpeg",
        41 | 40010 => "grid_png",
        42 => "grid_ccsds",
        50 => "spectral_simple",
        51 => "spectral_complex",
        53 => "bifourier_complex",
        61 => "grid_simple_log_preprocessing",
        200 => "grid_run_length",
        50000 => "spectral_ieee",
        50001 | 50002 => "grid_second_order",
        _ => return None,
    })
}

fn bitmap(section: Section<'_>) -> Bitmap {
    match section.head.get(5) {
        Some(0) => Bitmap::At { offset: section.offset + 6, bits: (section.length - 6) * 8 },
        Some(&EARLIER_BITMAP) => Bitmap::Dangling,
        Some(255) | None => Bitmap::Absent,
        Some(_) => Bitmap::Predefined,
    }
}

/// Octets 12 to 20, which most templates share: the scaled reference value, and the bits.
fn scaling(input: &[u8]) -> Parsed<'_, (Scaled, u8)> {
    let (rest, (reference, _, decimal, bits)) =
        (be_f32, take(2_usize), signed(2), u8).parse(input)?;
    Ok((rest, (Scaled(reference.into(), decimal as i32), bits)))
}

/// From octet 21 of complex packing: whether values can be missing, how many groups there are,
/// the least width of a group, and the bits of each group's width and length.
fn groups(input: &[u8]) -> Parsed<'_, (bool, u64, u8, [u8; 2])> {
    let (rest, (_, missing, _, count, least_width, width_bits, _, length_bits)) =
        (take(2_usize), u8, take(8_usize), be_u32, u8, u8, take(9_usize), u8).parse(input)?;
    Ok((rest, (missing != 0, count.into(), least_width, [width_bits, length_bits])))
}

pub fn packing<'a>(
    section: &'a [u8],
    bitmap_section: Section<'_>,
    data: Section<'_>,
) -> Parsed<'a, Packing> {
    let (rest, (_, values, template)) = (take(5_usize), be_u32, be_u16).parse(section)?;
    let mut packing = Packing {
        name: name(template),
        bitmap: bitmap(bitmap_section),
        values: Some(values.into()),
        room: (data.length - 5) * 8,
        is_fixed_width: matches!(template, 0 | 4 | 61),
        ..Packing::default()
    };
    match (template, scaling(rest)) {
        (4, _) => {
            packing.bits =
                rest.first().filter(|code| (1..=3).contains(*code)).map(|code| 16 << code)
        }
        (200, _) => packing.bits = rest.first().copied(),
        (_, Ok((rest, (reference, bits)))) if packing.name.is_some() => {
            packing.bits = Some(bits);
            let mut starts_at_reference = matches!(template, 0 | 40..=42 | 40000 | 40010);
            packing.is_constant = starts_at_reference && bits == 0;
            if let (2 | 3, Ok((_, (has_missing, count, least_width, lists)))) =
                (template, groups(rest))
            {
                let list = |bits: u8| (count * u64::from(bits)).next_multiple_of(8);
                packing.overhead = list(bits) + list(lists[0]) + list(lists[1]);
                packing.is_constant =
                    !has_missing && (count == 0 || [bits, least_width, lists[0]] == [0; 3]);
                starts_at_reference = !has_missing;
            }
            // Encoders disagree on whether a constant's reference value is scaled.
            let is_certain = !packing.is_constant || reference.1 == 0;
            packing.least = (starts_at_reference && is_certain && values > 0).then_some(reference);
        }
        _ => {}
    }
    Ok((&[], packing))
}
