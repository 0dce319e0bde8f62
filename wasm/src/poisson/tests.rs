//! A sampler that inverts can only go wrong next to a step of the distribution, so these tests stand at the steps.

use super::{bright, quantile, quantile::expansion, sample_row};
use crate::normal;
use crate::random::Tail;
use core::arch::wasm32::*;
use core::cell::Cell;
use wasm_bindgen_test::wasm_bindgen_test;

/// Each k with the u at which the count steps from k to k + 1, as far out as `thinnest`.
///
/// From the ratios of neighbouring probabilities alone, so it shares no formula with the samplers.
fn steps(mean: f64, thinnest: f64) -> Vec<(f64, Tail)> {
    let reach = 14.0 * mean.sqrt() + 40.0;
    let first = (mean - reach).max(0.0).floor();
    let mut masses = vec![1.0];
    for k in first as u64 + 1..(mean + reach) as u64 {
        masses.push(masses[masses.len() - 1] * mean / k as f64);
    }
    let total: f64 = masses.iter().sum();
    let mut above = vec![0.0; masses.len()];
    for i in (1..masses.len()).rev() {
        above[i - 1] = above[i] + masses[i] / total;
    }
    let mut at_most = 0.0;
    let step = |i: usize| {
        at_most += masses[i] / total;
        (first + i as f64, Tail { probability: at_most.min(above[i]), upper: above[i] < at_most })
    };
    (0..masses.len()).map(step).filter(|(_, u)| u.probability > thinnest).collect()
}

/// u moved up, or down, by a fraction of its tail.
fn nudged(u: Tail, fraction: f64) -> Tail {
    Tail { probability: u.probability * (1.0 - u.sign() * fraction), ..u }
}

fn high_bits(u: Tail) -> u32 {
    let folded = (u.probability * (1u64 << 32) as f64) as u32;
    if u.upper { !folded } else { folded }
}

fn means(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..=count).map(move |i| from * libm::pow(to / from, f64::from(i) / f64::from(count)))
}

#[wasm_bindgen_test]
fn one_value_steps_where_the_distribution_does_out_to_the_last_bit_of_each_tail() {
    for mean in means(1e-9, 300.0, 400).chain(means(300.0, 1e7, 16)) {
        for (k, u) in steps(mean, 2e-20) {
            assert_eq!(quantile(mean, nudged(u, -1e-8)), k, "mean {mean}, {u:?}");
            assert_eq!(quantile(mean, nudged(u, 1e-8)), k + 1.0, "mean {mean}, {u:?}");
        }
    }
}

#[wasm_bindgen_test]
fn the_expansion_is_within_its_error_bound() {
    for mean in means(16.0, 1e5, 300) {
        for (k, u) in steps(mean, 2e-20) {
            let w = normal::quantile(u);
            let (excess, error) = expansion(mean, w);
            assert!(w * w >= mean || (k + 1.0 - mean - excess).abs() < error, "mean {mean}, w {w}");
        }
    }
}

#[wasm_bindgen_test]
fn the_single_precision_normal_quantile_is_as_good_as_the_error_bound_assumes() {
    for bits in (0..=u32::MAX).step_by(1021) {
        let w = f32x4_extract_lane::<0>(bright::normal_quantile(&bright::CONSTANTS, u32x4_splat(bits)).0);
        let u = Tail::from_bits(u64::from(bits) << 32 | 1 << 31);
        if w.is_nan() {
            assert!(u.probability < 1.0 / 4095.0);
        } else {
            assert!((f64::from(w) - normal::quantile(u)).abs() < 3.5e-6, "{u:?} gives {w}");
        }
    }
}

#[wasm_bindgen_test]
fn a_row_steps_where_the_distribution_does() {
    for mean in means(1e-9, 1.0, 2000).chain(means(1.0, 100.0, 20_000)).chain(means(100.0, 1e8, 200)) {
        let steps = steps(mean, 1e-6);
        let sides = |&(k, u): &(f64, Tail)| [(k, nudged(u, -1e-8)), (k + 1.0, nudged(u, 1e-8))];
        let mut cases: Vec<(f64, Tail)> = steps.iter().step_by(steps.len() / 500 + 1).flat_map(sides).collect();
        cases.resize(cases.len().next_multiple_of(4), (0.0, Tail::from_bits(0)));
        let mut row = vec![mean; cases.len()];
        sample_row(&mut row, &cases.iter().map(|&(_, u)| high_bits(u)).collect::<Vec<_>>(), &|i| cases[i].1);
        for (count, (expected, u)) in row.into_iter().zip(cases) {
            assert!(count == expected || u.probability < 1e-19, "mean {mean}, {u:?}: {count}, not {expected}");
        }
    }
}

/// Evenly spread, in no order that lines up with the lanes.
fn spread(i: usize) -> u64 {
    (i as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Checks a row against the one-value sampler, and returns the share of pixels that SIMD left to it.
fn check_row(means: &[f64]) -> f64 {
    let bits: Vec<u32> = (0..means.len()).map(|i| (spread(i) >> 32) as u32).collect();
    let (mut row, redone) = (means.to_vec(), Cell::new(0.0));
    sample_row(&mut row, &bits, &|i| {
        redone.set(redone.get() + 1.0);
        Tail::from_bits(spread(i))
    });
    for (i, (&count, &mean)) in row.iter().zip(means).enumerate() {
        assert_eq!(count, quantile(mean, Tail::from_bits(spread(i))), "mean {mean}, pixel {i}");
    }
    redone.get() / means.len() as f64
}

#[wasm_bindgen_test]
fn simd_is_certain_of_nearly_every_pixel_up_to_a_million_counts() {
    for mean in means(1e-3, 1e6, 100) {
        let redone = check_row(&[mean; 20_000]);
        assert!(redone < 0.015, "mean {mean}: {redone}");
    }
}

#[wasm_bindgen_test]
fn any_means_can_be_neighbours() {
    let odd =
        [f64::NAN, f64::NEG_INFINITY, -3.0, 0.0, 1e-320, 0.3, 5.5, 6.0, 7.0, 40.0, 1e9, 1e17, 1e300, f64::INFINITY];
    let digits = |n: usize| [0, 1, 2, 3].map(|place| odd[n / odd.len().pow(place) % odd.len()]);
    check_row(&(0..odd.len().pow(4)).flat_map(digits).collect::<Vec<_>>());
}
