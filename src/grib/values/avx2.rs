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
