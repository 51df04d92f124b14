//! Complex packing (template 5.2), also with spatial differencing (5.3).

use super::data::Data;
use super::differences::Differences;
use super::failure::{Unpacked, damaged, unknown};
use super::groups::{Groups, Lengths, List};
use super::packed::{Head, Packed, Scheme};
use super::sink::Sink;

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

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    let head = packed.head();
    let (mut groups, missing_codes) = (head.unsigned(32, 4)?, head.octet(23)?);
    if missing_codes > 2 {
        return unknown(format!("missing value management {missing_codes}"));
    }
    let (bits, width_bits, length_bits) = (packed.bits()?, head.width(37)?, head.width(47)?);
    let is_flat = [bits, head.octet(36)?, width_bits] == [0; 3];
    if groups == 0 || is_flat && data.length == 0 && missing_codes == 0 {
        // As in simple packing, a constant is stored as it is.
        sink.repeat_float(packed.scaling()?.reference, count);
        return data.expect_end(0);
    }
    let (differences, start) = match packed.scheme {
        Scheme::DifferencedComplex => differences(head, data)?,
        _ => (Differences::default(), 0),
    };
    let references = List::new(start * 8, bits);
    let widths = List { least: head.octet(36)?, ..List::new(references.end(groups), width_bits) };
    let (least, step) = (head.unsigned(38, 4)? as u32, head.octet(42)?);
    let lengths = List { least, step, ..List::new(widths.end(groups), length_bits) };
    let (members, mut last) = (lengths.end(groups), head.unsigned(43, 4)? as u32);
    if is_flat && length_bits == 0 {
        // Nothing tells such groups apart, and there may be billions.
        last = u32::try_from((groups - 1) * u64::from(least) + u64::from(last)).unwrap_or(u32::MAX);
        groups = 1;
    }
    let lengths = Lengths::Listed(lengths, Some(last));
    let groups = Groups { count: groups, references, widths, lengths, members, missing_codes };
    groups.unpack(data, count, differences, sink)
}
