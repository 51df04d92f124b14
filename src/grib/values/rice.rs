//! The codes within a block of CCSDS 121.0-B, and the prediction that turns them into samples.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::vector::{LANES, Row, Vector, peek};

/// The largest block.
pub const MOST_SAMPLES: usize = 64;
/// An encoder writes a block in full before its codes grow to half of this.
pub const MOST_CODE_BITS: usize = 2 * MOST_SAMPLES * 32;
pub const OVERFLOW: &str = "a sample overflows its bits";
pub const ENDLESS: &str = "a code is longer than any block";
/// How many bits one look at the stream shows, in whole octets.
const LOOK: usize = 56;

pub type Samples = [[u32; LANES]];

/// For each octet, the places of its set bits from the left, counted from 1, in an octet each.
#[cfg(target_arch = "x86_64")]
static PLACES: [u64; 256] = {
    let (mut places, mut octet) = ([0; 256], 0);
    while octet < 256 {
        let mut place = 8;
        while place > 0 {
            if octet >> (8 - place) & 1 == 1 {
                places[octet] = places[octet] << 8 | place;
            }
            place -= 1;
        }
        octet += 1;
    }
    places
};

/// A fundamental sequence: as many zeros as the number, and a one. It must end before bit `end`.
#[inline(always)]
fn code_before(octets: &[u8], bit: &mut usize, end: usize) -> Result<u32, &'static str> {
    let start = *bit;
    while *bit < end {
        let zeros = peek(octets, *bit).leading_zeros() as usize;
        *bit += (zeros + 1).min(LOOK);
        if zeros < LOOK {
            return Ok((*bit - start - 1) as u32);
        }
    }
    Err(ENDLESS)
}

#[inline(always)]
pub fn code(octets: &[u8], bit: &mut usize) -> Result<u32, &'static str> {
    code_before(octets, bit, *bit + MOST_CODE_BITS)
}

/// The second extension: one code for each two numbers.
#[inline(always)]
pub fn pairs(octets: &[u8], bit: &mut usize, out: &mut [u32]) -> Result<(), &'static str> {
    let end = *bit + MOST_CODE_BITS;
    for pair in out.as_chunks_mut().0 {
        let (mut second, mut sum) = (code_before(octets, bit, end)?, 0);
        while second > sum {
            sum += 1;
            second -= sum;
        }
        *pair = [sum - second, second];
    }
    Ok(())
}

/// Notes where each code ends, counted from `bit`, an octet of the stream at a time. Fails if
/// `count` of them take more bits than an octet can count.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn ends_of_codes(octets: &[u8], bit: usize, count: usize, ends: &mut [u8; 144]) -> bool {
    let (mut found, mut passed) = (0, 0);
    for look in 0..4 {
        for octet in &peek(octets, bit + look * LOOK).to_be_bytes()[..LOOK / 8] {
            let places = PLACES[usize::from(*octet)] + passed;
            ends[1 + found % 128..][..8].copy_from_slice(&places.to_le_bytes());
            found += octet.count_ones() as usize;
            passed += 0x0808_0808_0808_0808;
        }
        if found >= count {
            return true;
        }
    }
    false
}

/// The split option: `count` codes for the numbers' high bits, then `low_bits` of each.
#[inline(always)]
pub fn split(
    vector: Vector,
    octets: &[u8],
    bit: &mut usize,
    low_bits: u32,
    count: usize,
    out: &mut Samples,
) -> Result<(), &'static str> {
    let low = |bit| Row { bit, width: low_bits, added: 0, missing_from: None };
    // The codes of this path are below 256, so none can be shifted out.
    #[cfg(target_arch = "x86_64")]
    if let (Vector::Avx2(token), ..=24) = (vector, low_bits)
        && let ends = &mut [0; 144]
        && ends_of_codes(octets, *bit, count, ends)
    {
        *bit += usize::from(ends[count]);
        vector.unpack(octets, low(*bit), out);
        avx2::add_codes(token, ends, low_bits, out);
        *bit += count * low_bits as usize;
        return Ok(());
    }
    let (mut codes, end) = ([0; MOST_SAMPLES], *bit + MOST_CODE_BITS);
    for code in &mut codes[..count] {
        *code = code_before(octets, bit, end)?;
        if code.leading_zeros() < low_bits {
            return Err(OVERFLOW);
        }
    }
    vector.unpack(octets, low(*bit), out);
    out.as_flattened_mut().iter_mut().zip(codes).for_each(|(low, code)| *low |= code << low_bits);
    *bit += count * low_bits as usize;
    Ok(())
}

/// Turns distances into samples of up to `greatest`, and returns the last.
///
/// Even distances go up and odd ones down, by half. Where that could leave the range, the
/// distance counts from the nearer end of the range instead.
#[inline(always)]
pub fn predict(
    vector: Vector,
    mut last: u32,
    greatest: u32,
    samples: &mut Samples,
) -> Result<u32, &'static str> {
    let done = match vector {
        #[cfg(target_arch = "x86_64")]
        Vector::Avx2(token) => avx2::predict(token, last, greatest, samples),
        Vector::Plain => 0,
    };
    if done > 0 {
        last = samples[done - 1][LANES - 1];
    }
    let mut seen = 0;
    for slot in samples[done..].as_flattened_mut() {
        let distance = *slot;
        let end = if last > greatest / 2 { greatest } else { 0 };
        let stepped = last.wrapping_add((distance >> 1) ^ (distance & 1).wrapping_neg());
        last = std::hint::select_unpredictable(
            distance.div_ceil(2) <= last ^ end,
            stepped,
            distance ^ end,
        );
        (*slot, seen) = (last, seen | distance);
    }
    if seen > greatest { Err(OVERFLOW) } else { Ok(last) }
}
