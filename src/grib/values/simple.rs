//! Simple packing (template 5.0): integers of one width, end to end. Also its logarithmic form (5.61).

use super::data::Data;
use super::failure::Unpacked;
use super::packed::Packed;
use super::sink::{BLOCK, Sink};

/// Calls `each` with the first `count` integers of the data, a block at a time.
pub fn each_block(
    data: &mut Data<'_>,
    bits: u32,
    count: u64,
    mut each: impl FnMut(&[u32]) -> Unpacked,
) -> Unpacked {
    data.expect_end(count * u64::from(bits))?;
    let mut block = [0; BLOCK];
    for done in (0..count).step_by(BLOCK) {
        let block = &mut block[..(count - done).min(BLOCK as u64) as usize];
        data.integers(done * u64::from(bits), bits, block)?;
        each(block)?;
    }
    Ok(())
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    each_block(data, packed.bits()?, count, |integers| {
        sink.integers(integers);
        Ok(())
    })
}

/// What is packed is the logarithm of the value plus a constant.
pub fn unpack_logarithms(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    let (bits, scaling, added) = (packed.bits()?, packed.scaling()?, packed.head().float(21)?);
    if bits == 0 {
        sink.repeat_float(scaling.reference.exp() - added, count);
        return data.expect_end(0);
    }
    let mut values = Vec::with_capacity(BLOCK);
    each_block(data, bits, count, |integers| {
        values.clear();
        values.extend(integers.iter().map(|&packed| scaling.value(packed.into()).exp() - added));
        sink.floats(&values);
        Ok(())
    })
}
