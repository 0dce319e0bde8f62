//! Four counts at once, in single precision, by taking the terms mean^k / k! from u exp(mean) until nothing is left.

use crate::lanes::Singles;
use crate::polynomial::polynomial;
use core::arch::wasm32::*;

/// Above `bright::FROM_MEAN`, so that most groups on a slope suit one way or the other.
pub const UP_TO_MEAN: f32 = 7.0;
/// More than the fit and single precision can move a step of the distribution, as a probability.
const MARGIN: f32 = 1.5e-5;

#[derive(Clone, Copy)]
pub struct Constants {
    pub up_to_mean: Singles,
    one: Singles,
    per_bit: Singles,
    margin: Singles,
    /// exp(x / 8) for x from 0 to 8, fitted for relative error: 7e-7.
    eighth_root_of_exp: [Singles; 6],
    /// Keeps the terms clear of subnormal numbers, which some processors are slow at. It is well inside the margin.
    least_mean: Singles,
    /// The means up to which 3, 6 and 10 terms reach all but 0.2% of draws. 14 do so up to `bright::FROM_MEAN`.
    tiers: [Singles; 3],
    reciprocals: [Singles; 14],
}

pub static CONSTANTS: Constants = Constants {
    up_to_mean: Singles::splat(UP_TO_MEAN),
    one: Singles::splat(1.0),
    per_bit: Singles::splat(1.0 / (1u64 << 31) as f32),
    margin: Singles::splat(MARGIN),
    eighth_root_of_exp: Singles::splat_each([
        0.99999934,
        0.12500666,
        0.007801814,
        3.3156914e-4,
        8.679397e-6,
        4.149498e-7,
    ]),
    least_mean: Singles::splat(1e-7),
    tiers: Singles::splat_each([0.25, 1.2, 3.2]),
    reciprocals: {
        let (mut reciprocals, mut k) = ([1.0; 14], 1);
        while k < reciprocals.len() {
            reciprocals[k] = 1.0 / k as f32;
            k += 1;
        }
        Singles::splat_each(reciprocals)
    },
};

struct Search {
    term: Singles,
    left: Singles,
    /// The least that was left while anything was. As unsigned integers, negative floats sort after positive ones.
    least_left: v128,
    /// Minus the number of terms after which nothing was left.
    overdrawn: v128,
}

impl Search {
    #[inline(always)]
    fn take(&mut self, mean: Singles, reciprocals: &[Singles]) {
        for &reciprocal in reciprocals {
            self.term = self.term * (mean * reciprocal);
            self.left = self.left - self.term;
            self.least_left = u32x4_min(self.least_left, self.left.0);
            self.overdrawn = i32x4_add(self.overdrawn, i32x4_shr(self.left.0, 31));
        }
    }
}

/// The counts for means below `UP_TO_MEAN`, and a mask of those that are certain.
#[inline(always)]
pub fn counts(c: &Constants, mean: Singles, bits: v128) -> (Singles, v128) {
    let mean = Singles(f32x4_pmax(c.least_mean.0, mean.0));
    let square = |x: Singles| x * x;
    let exp = square(square(square(polynomial(mean, &c.eighth_root_of_exp))));
    // With u raised by the margin, a count can only be too high, and only if less than twice the margin was left.
    let u = Singles(f32x4_convert_i32x4(u32x4_shr(bits, 1))) * c.per_bit + c.margin;
    let left = u * exp - c.one;
    let mut search = Search { term: c.one, left, least_left: left.0, overdrawn: i32x4_shr(left.0, 31) };
    let beyond = |tier: usize| v128_any_true(c.tiers[tier].below(mean));
    search.take(mean, &c.reciprocals[1..3]);
    let mut terms = 3;
    if beyond(0) {
        search.take(mean, &c.reciprocals[3..6]);
        terms = 6;
        if beyond(1) {
            search.take(mean, &c.reciprocals[6..10]);
            terms = 10;
            if beyond(2) {
                search.take(mean, &c.reciprocals[10..]);
                terms = 14;
            }
        }
    }
    let count = Singles(f32x4_convert_i32x4(i32x4_add(i32x4_splat(terms), search.overdrawn)));
    let clear = u32x4_ge(search.least_left, ((c.margin + c.margin) * exp).0);
    (count, v128_and(clear, i32x4_shr(search.left.0, 31)))
}
