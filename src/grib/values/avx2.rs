//! The loops that are written in AVX2's own instructions. Each has a plain twin.

use std::arch::x86_64::*;

use fearless_simd::{Avx2, SimdInto, kernel, u8x32, u32x8};

#[inline(always)]
fn load_octets(token: Avx2, octets: &[u8], at: usize) -> __m256i {
    let octets: [u8; 32] = octets[at..at + 32].try_into().unwrap_or_default();
    SimdInto::<u8x32<_>, _>::simd_into(octets, token).into()
}

#[inline(always)]
fn store(token: Avx2, lanes: __m256i) -> [u32; 8] {
    SimdInto::<u32x8<_>, _>::simd_into(lanes, token).into()
}

kernel!(
    /// Eight integers take `width` octets, so each lane finds its own in the same two words of
    /// every load.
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
        let all = |number: u32| _mm256_set1_epi32(number as i32);
        let big_endian = _mm256_set_epi64x(
            0x0c0d_0e0f_0809_0a0b,
            0x0405_0607_0001_0203,
            0x0c0d_0e0f_0809_0a0b,
            0x0405_0607_0001_0203,
        );
        let steps = _mm256_mullo_epi16(all(width), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        let starts = _mm256_add_epi32(steps, all(bit as u32 % 8));
        let first = _mm256_srli_epi32::<5>(starts);
        let second = _mm256_add_epi32(first, all(1));
        let left = _mm256_and_si256(starts, all(31));
        let right = _mm256_sub_epi32(all(32), left);
        let (spare, added) = (_mm256_sub_epi32(all(32), all(width)), all(added));
        let mut at = bit / 8;
        for slot in out {
            let words = _mm256_shuffle_epi8(load_octets(token, octets, at), big_endian);
            let high = _mm256_sllv_epi32(_mm256_permutevar8x32_epi32(words, first), left);
            let low = _mm256_srlv_epi32(_mm256_permutevar8x32_epi32(words, second), right);
            let packed = _mm256_srlv_epi32(_mm256_or_si256(high, low), spare);
            let mut lanes = _mm256_add_epi32(packed, added);
            if let Some(from) = missing_from {
                let is_missing = _mm256_cmpeq_epi32(_mm256_max_epu32(packed, all(from)), packed);
                lanes = _mm256_or_si256(lanes, is_missing);
            }
            *slot = store(token, lanes);
            at += width as usize;
        }
    }
);

kernel!(
    /// CCSDS prediction as a running sum, for as long as no sample is near an end of the range.
    /// Returns how many rounds of lanes that was.
    #[inline(always)]
    pub fn predict(token: Avx2, last: u32, greatest: u32, samples: &mut [[u32; 8]]) -> usize {
        let all = |number: u32| _mm256_set1_epi32(number as i32);
        let mut carried = all(last);
        for (round, slot) in samples.iter_mut().enumerate() {
            let distances: __m256i = SimdInto::<u32x8<_>, _>::simd_into(*slot, token).into();
            let half = _mm256_srli_epi32::<1>(distances);
            let is_odd = _mm256_srai_epi32::<31>(_mm256_slli_epi32::<31>(distances));
            let steps = _mm256_xor_si256(half, is_odd);
            let mut sums = _mm256_add_epi32(steps, _mm256_slli_si256::<4>(steps));
            sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
            let halves = _mm256_shuffle_epi32::<0xff>(sums);
            sums = _mm256_add_epi32(sums, _mm256_permute2x128_si256::<0x08>(halves, halves));
            let lanes = _mm256_add_epi32(sums, carried);
            let before = _mm256_sub_epi32(lanes, steps);
            let room = _mm256_min_epu32(before, _mm256_sub_epi32(all(greatest), before));
            let fits =
                _mm256_cmpeq_epi32(_mm256_max_epu32(_mm256_sub_epi32(half, is_odd), room), room);
            if _mm256_movemask_epi8(fits) != -1 {
                return round;
            }
            *slot = store(token, lanes);
            carried = _mm256_add_epi32(carried, _mm256_permutevar8x32_epi32(sums, all(7)));
        }
        samples.len()
    }
);
