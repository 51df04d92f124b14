//! The heads of section 3, the bitmap, and of section 4, the binary data.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u16, u8};

use crate::frame::Section;
use crate::grib::{Bitmap, Packing, Parsed, Scaled, unsigned};

/// The single precision of the IBM 360: a sign, a power of 16, and a 24-bit fraction.
pub fn ibm_float(octets: &[u8]) -> f64 {
    let word = unsigned(octets);
    let size = (word & 0xff_ffff) as f64 * 16_f64.powi((word >> 24 & 0x7f) as i32 - 64 - 6);
    if word >> 31 == 0 { size } else { -size }
}

fn bitmap(section: Section<'_>) -> Parsed<'_, Bitmap> {
    let (rest, (_, unused, table)) = (take(3_usize), u8, be_u16).parse(section.head)?;
    let bits = ((section.length - 6) * 8).saturating_sub(unused.into());
    let here = Bitmap::At { offset: section.offset + 6, bits };
    Ok((rest, if table == 0 { here } else { Bitmap::Predefined }))
}

/// ecCodes' word for the flags of code table 11, in octets 4 and 14.
fn name(flags: u8, extended: Option<u8>) -> Option<&'static str> {
    Some(match (flags >> 4, extended.map(|extended| extended & 0x7b)) {
        (0b0000 | 0b0010, _) => "grid_simple",
        (0b0011, _) => "grid_ieee",
        (0b0001, _) => "grid_simple_matrix",
        (0b1000 | 0b1010, _) => "spectral_simple",
        (0b1100 | 0b1110, _) => "spectral_complex",
        (0b0100..=0b0111, Some(extended)) => match extended {
            0x10..=0x13 => "grid_second_order_row_by_row",
            0x20..=0x23 => "grid_second_order_constant_width",
            0x30..=0x33 => "grid_second_order_general_grib1",
            0x18 => "grid_second_order_no_SPD",
            0x19 => "grid_second_order_SPD1",
            0x1a => "grid_second_order",
            0x1b => "grid_second_order_SPD3",
            _ => return None,
        },
        _ => return None,
    })
}

pub fn packing(
    bitmap_section: Option<Section<'_>>,
    data: Section<'_>,
    decimal_scale: i32,
) -> Packing {
    let head: Parsed<'_, _> =
        (take(3_usize), u8, take(2_usize), take(4_usize), u8).parse(data.head);
    let Ok((rest, (_, flags, _, reference, bits))) = head else { return Packing::default() };
    let name = name(flags, rest.get(2).copied());
    let is_simple = name == Some("grid_simple");
    Packing {
        name,
        bits: Some(bits),
        bitmap: bitmap_section
            .and_then(|section| Some(bitmap(section).ok()?.1))
            .unwrap_or_default(),
        room: ((data.length - 11) * 8).saturating_sub((flags & 0x0f).into()),
        is_fixed_width: is_simple,
        // Encoders disagree on whether a constant's reference value is scaled.
        least: (is_simple && (bits > 0 || decimal_scale == 0))
            .then(|| Scaled(ibm_float(reference), decimal_scale)),
        is_constant: is_simple && bits == 0,
        ..Packing::default()
    }
}
