//! Philox4x32-10: Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11 (2011).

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

/// Consecutive blocks, counting up in the first word. `out` holds a multiple of four blocks.
pub fn fill(key: [u32; 2], counter: [u32; 4], out: &mut [u32]) {
    let _ = u32x4_splat(0);
    for (i, words) in out.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        *words = block(key, [counter[0] + i as u32, counter[1], counter[2], counter[3]]);
    }
}
