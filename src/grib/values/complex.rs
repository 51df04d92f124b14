//! Complex packing (template 5.2), also with spatial differencing (5.3).

use super::data::Data;
use super::differences::Differences;
use super::failure::{Unpacked, damaged, unknown};
use super::groups::{Groups, Lengths, List};
use super::packed::{Head, Packed, Scheme};
use super::points::Counts;
use super::rows;
use super::sink::Sink;

/// Code table 5.4: each row of the grid is a group, and no lengths are listed.
const BY_ROWS: u32 = 0;

/// Reads what template 7.3 puts before the groups, and says how many octets that is.
fn differences(head: Head<'_>, data: &mut Data<'_>) -> Unpacked<(Differences, u64)> {
    let (order, size) = (head.octet(48)? as usize, head.octet(49)? as usize);
    match (order, size) {
        (0, _) => return Ok((Differences::default(), 0)),
        (3.., _) => return unknown(format!("spatial differencing of order {order}")),
        (_, 7..) => return damaged(format!("the first values are said to have {size} bytes each")),
        _ => {}
    }
    let length = (order + 1) * size;
    let (numbers, mut first) = (Head(data.view(0, length)?), [0; 3]);
    for (index, integer) in first[..order].iter_mut().enumerate() {
        *integer = numbers.unsigned(1 + index * size, size)? as i64;
    }
    let least = numbers.signed(1 + order * size, size)?;
    Ok((Differences::new(order, first, least), length as u64))
}

/// Groups that cannot be told apart are made one, since there may be billions of them.
fn merged(head: Head<'_>, groups: u64) -> Unpacked<Lengths> {
    let members = (groups - 1) * head.unsigned(38, 4)? + head.unsigned(43, 4)?;
    Ok(Lengths::Known(vec![u32::try_from(members).unwrap_or(u32::MAX)]))
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    counts: Counts,
    sink: &mut dyn Sink,
) -> Unpacked {
    let head = packed.head();
    let (mut count, missing_codes) = (head.unsigned(32, 4)?, head.octet(23)?);
    if count == 0 {
        // As in simple packing, a constant is stored as it is.
        sink.repeat_float(packed.scaling()?.reference, counts.packed);
        return data.expect_end(0);
    }
    if missing_codes > 2 {
        return unknown(format!("missing value management {missing_codes}"));
    }
    let (bits, least_width, width_bits) = (packed.bits()?, head.octet(36)?, head.width(37)?);
    let (least_length, length_bits) = (head.unsigned(38, 4)? as u32, head.width(47)?);
    let is_flat = [bits, least_width, width_bits, length_bits] == [0; 4];
    let (differences, start) = match packed.scheme {
        Scheme::DifferencedComplex if !is_flat || data.length > 0 => differences(head, data)?,
        _ => (Differences::default(), 0),
    };
    let references = List::new(start * 8, bits);
    let widths = List { least: least_width, ..List::new(references.end(count), width_bits) };
    let list = List {
        at: widths.end(count),
        bits: length_bits,
        least: least_length,
        step: head.octet(42)?,
    };
    let members = list.end(count);
    let lengths =
        if head.octet(22)? == BY_ROWS && [least_length, length_bits] == [0; 2] && count > 1 {
            Lengths::Known(rows::packed_lengths(packed, data, counts)?)
        } else if is_flat {
            merged(head, std::mem::replace(&mut count, 1))?
        } else {
            Lengths::Listed(list, Some(head.unsigned(43, 4)? as u32))
        };
    let groups = Groups { count, references, widths, lengths, members, missing_codes };
    groups.unpack(data, counts.packed, differences, sink)
}
