//! Parquet's hybrid of runs and packed bits, for levels and dictionary indexes.

use super::thrift::put_varint;

/// Packed values come in groups of this many.
const GROUP: usize = 8;

pub fn put_run(out: &mut Vec<u8>, value: u32, count: usize, width: u32) {
    put_varint(out, (count as u64) << 1);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8) as usize]);
}

/// Whole bytes for each value, where bits would not save much, let the compressor find repeats.
pub fn width_for(greatest: u32) -> u32 {
    match u32::BITS - greatest.leading_zeros() {
        width @ ..=2 => width.max(1),
        width => width.next_multiple_of(8),
    }
}

fn put_packed(out: &mut Vec<u8>, values: &[u32], width: u32) {
    if values.is_empty() {
        return;
    }
    let groups = values.len().div_ceil(GROUP);
    put_varint(out, (groups as u64) << 1 | 1);
    let end = out.len() + groups * width as usize;
    match width {
        1 | 2 => out.extend(values.chunks(GROUP / width as usize).map(|values| {
            values.iter().rev().fold(0, |octet, &value| octet << width | value as u8)
        })),
        8 => out.extend(values.iter().map(|&value| value as u8)),
        16 => out.extend(values.iter().flat_map(|&value| (value as u16).to_le_bytes())),
        _ => values.iter().for_each(|value| out.extend(&value.to_le_bytes()[..width as usize / 8])),
    }
    out.resize(end, 0);
}

/// Appends values of a width that `width_for` gave.
pub fn put(out: &mut Vec<u8>, values: &[u32], width: u32) {
    let (mut packed_from, mut at) = (0, 0);
    // A short run would cost more than it saves.
    while let Some(ahead) = values.get(at..at + 4 * GROUP) {
        let first = ahead[0];
        if ahead.iter().fold(0, |differing, &value| differing | value ^ first) != 0 {
            at += 4 * GROUP;
            continue;
        }
        put_packed(out, &values[packed_from..at], width);
        let count = values[at..].iter().take_while(|&&value| value == first).count();
        put_run(out, first, count, width);
        at += count;
        packed_from = at;
    }
    put_packed(out, &values[packed_from..], width);
}
