//! Philox4x32-10: Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11 (2011).

use crate::lanes::{opaque, store};
use core::arch::wasm32::*;

const ROUNDS: usize = 10;
const MULTIPLIERS: [u32; 2] = [0xD251_1F53, 0xCD9E_8D57];
const KEY_STEPS: [u32; 2] = [0x9E37_79B9, 0xBB67_AE85];

#[inline(always)]
fn round_key(key: [u32; 2], round: usize) -> [u32; 2] {
    [0, 1].map(|i| key[i].wrapping_add(KEY_STEPS[i].wrapping_mul(round as u32)))
}

#[inline(always)]
pub fn block(key: [u32; 2], mut counter: [u32; 4]) -> [u32; 4] {
    for round in 0..ROUNDS {
        let [k0, k1] = round_key(key, round);
        let [a, b, c, d] = counter;
        let p = u64::from(a) * u64::from(MULTIPLIERS[0]);
        let q = u64::from(c) * u64::from(MULTIPLIERS[1]);
        counter = [(q >> 32) as u32 ^ b ^ k0, q as u32, (p >> 32) as u32 ^ d ^ k1, p as u32];
    }
    counter
}

/// Consecutive blocks, counting up in the first word, made four at a time. `out` holds a multiple of four blocks.
#[inline(never)]
pub fn fill(key: [u32; 2], counter: [u32; 4], out: &mut [u32]) {
    const fn splat(word: u32) -> v128 {
        u32x4(word, word, word, word)
    }
    let mut counters = counter.map(splat);
    counters[0] = u32x4_add(counters[0], u32x4(0, 1, 2, 3));
    for blocks in out.as_chunks_mut::<4>().0.as_chunks_mut::<4>().0 {
        // Taken inside the loop, with the rounds written out: if LLVM can widen a multiplier early, it no longer
        // sees 32-bit products, and V8 makes each 64-bit one from three.
        let [m0, m1, four] = opaque(&const { [splat(MULTIPLIERS[0]), splat(MULTIPLIERS[1]), splat(4)] });
        let mut words = counters;
        macro_rules! rounds {
            ($($round:literal)*) => {$(
                let ([a, b, c, d], [k0, k1]) = (words, round_key(key, $round).map(splat));
                let (p, q) = (high_products(a, m0), high_products(c, m1));
                words = [v128_xor(q, v128_xor(b, k0)), u32x4_mul(c, m1), v128_xor(p, v128_xor(d, k1)), u32x4_mul(a, m0)];
            )*};
        }
        rounds!(0 1 2 3 4 5 6 7 8 9);
        blocks.iter_mut().zip(transpose(words)).for_each(|(out, block)| store(out, block));
        counters[0] = u32x4_add(counters[0], four);
    }
}

#[inline(always)]
fn high_products(a: v128, b: v128) -> v128 {
    u32x4_shuffle::<1, 3, 5, 7>(u64x2_extmul_low_u32x4(a, b), u64x2_extmul_high_u32x4(a, b))
}

#[inline(always)]
fn transpose([a, b, c, d]: [v128; 4]) -> [v128; 4] {
    let (ab_low, ab_high) = (u32x4_shuffle::<0, 4, 1, 5>(a, b), u32x4_shuffle::<2, 6, 3, 7>(a, b));
    let (cd_low, cd_high) = (u32x4_shuffle::<0, 4, 1, 5>(c, d), u32x4_shuffle::<2, 6, 3, 7>(c, d));
    [
        u64x2_shuffle::<0, 2>(ab_low, cd_low),
        u64x2_shuffle::<1, 3>(ab_low, cd_low),
        u64x2_shuffle::<0, 2>(ab_high, cd_high),
        u64x2_shuffle::<1, 3>(ab_high, cd_high),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use wasm_bindgen_test::wasm_bindgen_test;

    /// Key, counter and result, from the known-answer vectors of the authors' Random123 library.
    const KNOWN: [([u32; 2], [u32; 4], [u32; 4]); 3] = [
        ([0; 2], [0; 4], [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8]),
        ([u32::MAX; 2], [u32::MAX; 4], [0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd]),
        (
            [0xa4093822, 0x299f31d0],
            [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344],
            [0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1],
        ),
    ];

    #[wasm_bindgen_test]
    fn a_block_is_the_published_one() {
        for (key, counter, expected) in KNOWN {
            assert_eq!(block(key, counter), expected);
        }
    }

    #[wasm_bindgen_test]
    fn simd_makes_the_same_blocks_in_order() {
        for (key, [first, b, c, d], _) in KNOWN {
            let mut out = [0; 64];
            fill(key, [first, b, c, d], &mut out);
            for (i, words) in (0..).zip(out.chunks(4)) {
                assert_eq!(words, block(key, [first.wrapping_add(i), b, c, d]));
            }
        }
    }
}
