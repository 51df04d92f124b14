//! Run-length packing with level values (template 5.200), which the JMA uses for radar.
//!
//! An integer up to the highest level in use is a level. Greater ones after it are the digits,
//! least first, of how often it repeats.

use super::data::{Data, each_piece};
use super::failure::{Unpacked, damaged, miscounted, too_many};
use super::packed::{Head, Packed};
use super::sink::{BLOCK, Scaling, Sink};

/// What each level stands for. Level 0 is a missing value.
fn levels(packed: &Packed<'_>, data: &mut Data<'_>) -> Unpacked<Vec<f64>> {
    let (section, head) = (packed.description, packed.head());
    let (used, defined) = (head.unsigned(13, 2)?, head.unsigned(15, 2)?);
    if used > defined {
        return damaged(format!("the data uses {used} levels, but only {defined} have a value"));
    }
    let scaling = Scaling::new(0.0, 0, head.signed(17, 1)? as i32);
    let (mut whole, end) = (Vec::new(), section.offset + section.length.min(17 + 2 * used));
    each_piece(data.window(), section.offset..end, |piece| whole.extend(piece))?;
    let value = |level| Ok(scaling.value(Head(&whole).unsigned(16 + 2 * level, 2)? as f64));
    [Ok(f64::NAN)].into_iter().chain((1..=used as usize).map(value)).collect()
}

pub fn unpack(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    count: u64,
    sink: &mut dyn Sink,
) -> Unpacked {
    let (bits, levels) = (u64::from(packed.head().width(12)?), levels(packed, data)?);
    if data.length == 0 {
        sink.repeat_float(f64::NAN, count);
        return Ok(());
    }
    let base = (1_u64 << bits).saturating_sub(levels.len() as u64);
    let integers = (data.length * 8).checked_div(bits).unwrap_or(0);
    // The value of the run in hand, and what the next digit of its length is worth.
    let (mut run, mut done, mut block) = (None, 0, [0; BLOCK]);
    for first in (0..integers).step_by(BLOCK) {
        let block = &mut block[..(integers - first).min(BLOCK as u64) as usize];
        data.integers(first * bits, bits as u32, block)?;
        for (index, &integer) in (first..).zip(&*block) {
            let (value, length, worth) = match (levels.get(integer as usize), run) {
                (Some(_), _) if done == count && integer == 0 && (integers - index) * bits < 8 => {
                    // The padding of the last octet looks like missing values.
                    return Ok(());
                }
                (Some(&value), _) => (value, 1, 1),
                (None, Some((value, worth))) => {
                    let digit = u64::from(integer) - levels.len() as u64;
                    (value, digit.saturating_mul(worth), base.saturating_mul(worth))
                }
                (None, None) => return damaged("the data starts with a run's length, not a level"),
            };
            if length > count - done {
                return too_many(count);
            }
            sink.repeat_float(value, length);
            (run, done) = (Some((value, worth)), done + length);
        }
    }
    if done < count { miscounted(done, count) } else { Ok(()) }
}
