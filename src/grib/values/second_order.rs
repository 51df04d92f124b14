//! Second-order packing: the WMO's three forms in GRIB1, and ECMWF's extended form in GRIB1 and in
//! its templates 5.50001 and 5.50002, which adds spatial differencing and alternating rows.

use super::data::Data;
use super::differences::Differences;
use super::failure::{Unpacked, damaged, miscounted, unknown};
use super::groups::{Groups, Lengths, List};
use super::packed::{Head, Packed, Scheme, sign_and_magnitude};
use super::points::{self, Counts};
use super::rows;
use super::sink::Sink;

/// Flags in octet 14 of GRIB1's data section (code table 11). The last two bits are the order.
const MATRIX: u32 = 0x40;
const SECONDARY_BITMAP: u32 = 0x20;
const WIDTHS_DIFFER: u32 = 0x10;
const EXTENDED: u32 = 0x08;
const ALTERNATING: u32 = 0x04;

/// The bit of the data at which an octet of GRIB1's data section starts.
const fn bit_of(octet: u64) -> u64 {
    (octet - 12) * 8
}

/// Whether every second row was turned round before packing.
pub fn alternates(packed: &Packed<'_>) -> bool {
    let has = |octet, flag| packed.head().octet(octet).is_ok_and(|flags| flags & flag != 0);
    match (packed.scheme, packed.edition) {
        (Scheme::SecondOrder, 1) => has(14, ALTERNATING) && has(14, EXTENDED | SECONDARY_BITMAP),
        (Scheme::SecondOrder, _) => packed.template == 50002 && has(32, 0x80),
        _ => false,
    }
}

/// Reads the width in octet `at`, and the first values and the least difference after it. Also
/// returns how many octets all that takes.
fn differences(head: Head<'_>, at: usize, order: usize) -> Unpacked<(Differences, u64)> {
    match order {
        0 => return Ok((Differences::default(), 0)),
        4.. => return unknown(format!("spatial differencing of order {order}")),
        _ => {}
    }
    let bits = match head.octet(at)? as usize {
        bits @ ..=40 => bits,
        bits => return damaged(format!("the first values are said to have {bits} bits each")),
    };
    let number = |index: usize| -> Unpacked<u64> {
        let (start, end) = (index * bits, (index + 1) * bits);
        let octets = head.unsigned(at + 1 + start / 8, end.div_ceil(8) - start / 8)?;
        Ok(octets >> (end.next_multiple_of(8) - end) & ((1 << bits) - 1))
    };
    let mut first = [0; 3];
    for (index, integer) in first[..order].iter_mut().enumerate() {
        *integer = number(index)? as i64;
    }
    let least = sign_and_magnitude(number(order)?, bits as u32);
    Ok((Differences::new(order, first, least), 1 + ((order + 1) * bits).div_ceil(8) as u64))
}

/// ECMWF's form lists widths, lengths and references, in that order and with these bits.
fn extended(start: u64, count: u64, [width, length, reference]: [u32; 3]) -> Groups {
    let widths = List::new(start, width);
    let lengths = List::new(widths.end(count), length);
    let references = List::new(lengths.end(count), reference);
    let (members, lengths) = (references.end(count), Lengths::Listed(lengths, None));
    Groups { count, references, widths, lengths, members, missing_codes: 0 }
}

fn in_grib2(packed: &Packed<'_>) -> Unpacked<(Groups, Differences)> {
    let head = packed.head();
    let order_at = if packed.template == 50002 { 33 } else { 32 };
    let (differences, _) = differences(head, order_at + 1, head.octet(order_at)? as usize)?;
    let bits = [head.width(30)?, head.width(31)?, head.width(21)?];
    Ok((extended(0, head.unsigned(22, 4)?, bits), differences))
}

/// The lengths of groups whose starts are the set bits of a bitmap.
fn marked_lengths(data: &mut Data<'_>, start: u64, count: u64, groups: u64) -> Unpacked<Vec<u32>> {
    data.require(start + count)?;
    let (bitmap, mut lengths) = (data.view(start / 8, count.div_ceil(8) as usize)?, Vec::new());
    for point in 0..count as usize {
        let has_room = (lengths.len() as u64) < groups;
        match (points::is_set(bitmap, point), lengths.last_mut()) {
            (false, Some(length)) => *length += 1,
            (true, _) if has_room => lengths.push(1),
            _ => return damaged("the bitmap of groups does not mark the groups that are stated"),
        }
    }
    Ok(lengths)
}

fn in_grib1(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    counts: Counts,
) -> Unpacked<(Groups, Differences)> {
    // With the fixed head put back, octets have the numbers that the manual gives them.
    let opening = [&[0; 11], data.view(0, 48)?].concat();
    let (head, bits) = (Head(&opening), packed.bits()?);
    let (flags, count) = (head.octet(14)?, head.unsigned(17, 2)? + (head.unsigned(21, 1)? << 16));
    if flags & MATRIX != 0 {
        return unknown("a matrix of values at each point");
    }
    if flags & EXTENDED != 0 {
        let (differences, length) = differences(head, 26, flags as usize & 3)?;
        let bits = [head.width(22)?, head.width(23)?, bits];
        return Ok((extended(bit_of(26 + length), count, bits), differences));
    }
    let (widths, mut next) = match flags & WIDTHS_DIFFER {
        0 => (List { least: head.width(22)?, ..List::default() }, bit_of(23)),
        _ => (List::new(bit_of(22), 8), bit_of(22 + count)),
    };
    let lengths = if flags & SECONDARY_BITMAP != 0 {
        let start = next;
        next = (start + counts.packed).next_multiple_of(8);
        marked_lengths(data, start, counts.packed, count)?
    } else {
        let mut lengths = rows::packed_lengths(packed, data, counts)?;
        // A row that the bitmap leaves empty may have no group.
        if lengths.len() as u64 > count {
            lengths.retain(|&length| length > 0);
        }
        lengths
    };
    // An encoder may pad between the parts, and says where each starts if two octets can.
    let pointed = |octet, least: u64| -> Unpacked<u64> {
        let stated = bit_of(head.unsigned(octet, 2)?.max(12));
        Ok(if (least..least + 64).contains(&stated) { stated } else { least })
    };
    let references = List::new(pointed(12, next)?, bits);
    let (members, lengths) = (pointed(15, references.end(count))?, Lengths::Known(lengths));
    let groups = Groups { count, references, widths, lengths, members, missing_codes: 0 };
    Ok((groups, Differences::default()))
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    counts: Counts,
    sink: &mut dyn Sink,
) -> Unpacked {
    let (groups, mut differences) =
        if packed.edition == 1 { in_grib1(packed, data, counts)? } else { in_grib2(packed)? };
    // The first values belong to no group.
    let first = differences.order as u64;
    let Some(grouped) = counts.packed.checked_sub(first) else {
        return miscounted(first, counts.packed);
    };
    if matches!(groups.lengths, Lengths::Listed(List { bits: 0, .. }, _)) && grouped > 0 {
        return miscounted(first, counts.packed);
    }
    differences.repeat(0, first, sink)?;
    groups.unpack(data, grouped, differences, sink)
}
