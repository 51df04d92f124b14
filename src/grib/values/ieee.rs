//! IEEE floating point (template 5.4, and ECMWF's form of it in GRIB1). NaN is a missing value.

use super::data::Data;
use super::failure::{Unpacked, unknown};
use super::packed::Packed;
use super::sink::{BLOCK, Sink};

/// Where the values start in the data, and the octets of each.
pub fn layout(packed: &Packed<'_>) -> Unpacked<(u64, u64)> {
    // In both editions the precision is octet 12, which in GRIB1 is the first of the data.
    let start = u64::from(packed.edition == 1);
    match packed.head().octet(12)? {
        1 => Ok((start, 4)),
        2 => Ok((start, 8)),
        code => unknown(format!("IEEE precision {code}")),
    }
}

/// Appends the numbers of `size` octets each.
pub fn read(octets: &[u8], size: u64, values: &mut Vec<f64>) {
    if size == 4 {
        values.extend(octets.as_chunks().0.iter().map(|&one| f64::from(f32::from_be_bytes(one))));
    } else {
        values.extend(octets.as_chunks().0.iter().map(|&one| f64::from_be_bytes(one)));
    }
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    let (start, size) = layout(packed)?;
    data.expect_end((start + count * size) * 8)?;
    let mut values = Vec::with_capacity(BLOCK);
    for done in (0..count).step_by(BLOCK) {
        let length = (count - done).min(BLOCK as u64) * size;
        values.clear();
        read(data.view(start + done * size, length as usize)?, size, &mut values);
        sink.floats(&values);
    }
    Ok(())
}
