//! The loops that are written in AVX2's own instructions. Each has a plain twin.

use std::arch::x86_64::*;

use fearless_simd::{Avx2, SimdFrom, kernel, u8x16, u32x8};

/// An integer this wide lies within four octets, wherever it starts.
pub const WIDEST: u32 = 25;
/// Running sums of integers below this cannot wrap round unnoticed.
pub const SUMMABLE: i64 = 1 << 29;

/// Eight integers take `width` octets, so each lane finds its own at the same place in every
/// round: in these octets of its half of the load, after this many bits.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Picks {
    octets: [u32; 8],
    skipped: [u32; 8],
}

/// By width, and by the bit of its octet at which the first integer starts.
static PICKS: [[Picks; 8]; WIDEST as usize + 1] = {
    let mut all = [[Picks { octets: [0; 8], skipped: [0; 8] }; 8]; WIDEST as usize + 1];
    let mut index = 0;
    while index < all.len() * 64 {
        let (width, start, lane) = (index / 64, index / 8 % 8, index % 8);
        let bit = ((start + lane / 4 * 4 * width) % 8 + lane % 4 * width) as u32;
        all[width][start].octets[lane] = 0x0001_0203 + bit / 8 * 0x0101_0101;
        all[width][start].skipped[lane] = bit % 8;
        index += 1;
    }
    all
};

// These use `simd_from` since `simd_into` is not marked for inlining, and a call in a loop costs
// several times the loop's work.

#[inline(always)]
fn load_octets(token: Avx2, octets: &[u8]) -> __m128i {
    let octets: [u8; 16] = octets[..16].try_into().unwrap_or_default();
    u8x16::simd_from(token, octets).into()
}

#[inline(always)]
fn load(token: Avx2, lanes: [u32; 8]) -> __m256i {
    u32x8::simd_from(token, lanes).into()
}

#[inline(always)]
fn all(token: Avx2, number: u32) -> __m256i {
    load(token, [number; 8])
}

#[inline(always)]
fn store(token: Avx2, lanes: __m256i) -> [u32; 8] {
    u32x8::simd_from(token, lanes).into()
}

kernel!(
    /// Each lane's sum with the lanes before it, and the sum of all in every lane.
    #[inline(always)]
    fn running_sums(token: Avx2, lanes: __m256i) -> (__m256i, __m256i) {
        let pairs = _mm256_add_epi32(lanes, _mm256_slli_si256::<4>(lanes));
        let fours = _mm256_add_epi32(pairs, _mm256_slli_si256::<8>(pairs));
        let halves = _mm256_shuffle_epi32::<0xff>(fours);
        let swapped = _mm256_permute2x128_si256::<0x01>(halves, halves);
        let carried = _mm256_blend_epi32::<0x0f>(swapped, _mm256_setzero_si256());
        (_mm256_add_epi32(fours, carried), _mm256_add_epi32(halves, swapped))
    }
);

kernel!(
    /// The twin of `Vector::unpack`, for widths up to `WIDEST`.
    #[inline(always)]
    pub fn unpack(
        token: Avx2,
        octets: &[u8],
        bit: usize,
        width: u32,
        added: u32,
        missing_from: Option<u32>,
        out: &mut [[u32; 8]],
    ) {
        let picks = &PICKS[width as usize][bit % 8];
        let (order, skipped) = (load(token, picks.octets), load(token, picks.skipped));
        let (spare, added) = (_mm_cvtsi32_si128(32 - width as i32), all(token, added));
        let (mut at, half) = (bit / 8, (bit % 8 + 4 * width as usize) / 8 % 16);
        for slot in out {
            let near = &octets[at..at + 32];
            let both =
                _mm256_set_m128i(load_octets(token, &near[half..]), load_octets(token, near));
            let words = _mm256_sllv_epi32(_mm256_shuffle_epi8(both, order), skipped);
            let packed = _mm256_srl_epi32(words, spare);
            let mut lanes = _mm256_add_epi32(packed, added);
            if let Some(from) = missing_from {
                let is_missing = _mm256_cmpgt_epi32(packed, all(token, from.wrapping_sub(1)));
                lanes = _mm256_or_si256(lanes, is_missing);
            }
            *slot = store(token, lanes);
            at += width as usize;
        }
    }
);

kernel!(
    /// Adds up first or second differences, for as long as they and their sums are below
    /// `SUMMABLE`. `last` is the last integer and its difference. Returns the rounds done.
    #[inline(always)]
    pub fn add_up(
        token: Avx2,
        is_second_order: bool,
        is_marked: bool,
        least: i32,
        last: &mut [i32; 2],
        block: &mut [[u32; 8]],
    ) -> usize {
        let [mut level, mut slope] = last.map(|number| all(token, number as u32));
        let (least, too_large) = (all(token, least as u32), all(token, -SUMMABLE as u32));
        let mut rounds = 0;
        for slot in block {
            let packed = load(token, *slot);
            let missing = match is_marked {
                true => _mm256_cmpeq_epi32(packed, all(token, u32::MAX)),
                false => _mm256_setzero_si256(),
            };
            let present = |lanes| _mm256_andnot_si256(missing, lanes);
            let (mut steps, mut bend) = (present(_mm256_add_epi32(packed, least)), all(token, 0));
            if is_second_order {
                (steps, bend) = running_sums(token, steps);
                steps = present(_mm256_add_epi32(steps, slope));
            }
            let (sums, rise) = running_sums(token, steps);
            let lanes = _mm256_add_epi32(sums, level);
            if _mm256_testz_si256(present(_mm256_or_si256(packed, lanes)), too_large) == 0 {
                break;
            }
            *slot = store(token, _mm256_or_si256(lanes, missing));
            (level, slope) = (_mm256_add_epi32(level, rise), _mm256_add_epi32(slope, bend));
            rounds += 1;
        }
        *last = [_mm256_cvtsi256_si32(level), _mm256_cvtsi256_si32(slope)];
        rounds
    }
);

kernel!(
    /// Puts the length of each CCSDS code above the low bits of its number. `ends` has the bit
    /// at which each code ends, after a first 0.
    #[inline(always)]
    pub fn add_codes(token: Avx2, ends: &[u8], low_bits: u32, out: &mut [[u32; 8]]) {
        let shift = _mm_cvtsi32_si128(low_bits as i32);
        for (round, slot) in out.iter_mut().enumerate() {
            let ends = load_octets(token, &ends[round * 8..]);
            let gaps = _mm_sub_epi8(_mm_srli_si128::<1>(ends), ends);
            let codes = _mm256_cvtepu8_epi32(_mm_sub_epi8(gaps, _mm_set1_epi8(1)));
            *slot =
                store(token, _mm256_or_si256(load(token, *slot), _mm256_sll_epi32(codes, shift)));
        }
    }
);

kernel!(
    /// CCSDS prediction as a running sum, for as long as no sample is near an end of the range.
    /// Returns the rounds done.
    #[inline(always)]
    pub fn predict(token: Avx2, last: u32, greatest: u32, samples: &mut [[u32; 8]]) -> usize {
        let (mut carried, greatest) = (all(token, last), all(token, greatest));
        for (round, slot) in samples.iter_mut().enumerate() {
            let distances = load(token, *slot);
            let half = _mm256_srli_epi32::<1>(distances);
            let is_odd = _mm256_srai_epi32::<31>(_mm256_slli_epi32::<31>(distances));
            let steps = _mm256_xor_si256(half, is_odd);
            let (sums, rise) = running_sums(token, steps);
            let lanes = _mm256_add_epi32(sums, carried);
            let before = _mm256_sub_epi32(lanes, steps);
            let room = _mm256_min_epu32(before, _mm256_sub_epi32(greatest, before));
            let needed = _mm256_max_epu32(_mm256_sub_epi32(half, is_odd), room);
            if _mm256_movemask_epi8(_mm256_cmpeq_epi32(needed, room)) != -1 {
                return round;
            }
            *slot = store(token, lanes);
            carried = _mm256_add_epi32(carried, rise);
        }
        samples.len()
    }
);
