//! Four counts at once, in single precision, from the asymptotic expansion in `quantile.rs`.

use crate::lanes::{Doubles, Narrower, Singles};
use crate::polynomial::polynomial;
use core::arch::wasm32::*;

/// The least mean for which the error bound holds.
pub const FROM_MEAN: f32 = 5.5;
/// Thinner tails are left to the exact sampler.
const THINNEST_TAIL: f32 = 1.0 / 4096.0;

#[derive(Clone, Copy)]
pub struct Constants {
    pub from_mean: Singles,
    one: Singles,
    half: Singles,
    sign_bit: Singles,
    per_bit: Singles,
    /// The normal quantile of a tail p is (1/2 - p) times this ratio of polynomials in sqrt(p (1 - p)).
    /// A minimax fit down to `THINNEST_TAIL`, good to 3e-6.
    numerator: [Singles; 5],
    denominator: [Singles; 4],
    /// The expansion's terms, as polynomials in w^2.
    order0: [Singles; 2],
    order1: [Singles; 2],
    order2: [Singles; 3],
    /// What the expansion leaves out is below (a + b w^6) / mean^1.5.
    truncation: [Singles; 2],
    /// The fit and single precision cost less than this, in standard deviations.
    rounding: Singles,
    thinnest_tail: Singles,
}

pub static CONSTANTS: Constants = Constants {
    from_mean: Singles::splat(FROM_MEAN),
    one: Singles::splat(1.0),
    half: Singles::splat(0.5),
    sign_bit: Singles::splat(-0.0),
    per_bit: Singles::splat(1.0 / (1u64 << 32) as f32),
    numerator: Singles::splat_each([0.00017282106, 0.031225998, 0.7031068, 2.3760037, 0.14955375]),
    denominator: Singles::splat_each([1.7975162e-5, 0.0042894115, 0.13297777, 0.8058251]),
    order0: Singles::splat_each([1.0 / 3.0, 1.0 / 6.0]),
    order1: Singles::splat_each([-1.0 / 36.0, -1.0 / 72.0]),
    order2: Singles::splat_each([-8.0 / 405.0, 7.0 / 810.0, 1.0 / 270.0]),
    truncation: Singles::splat_each([0.03, 0.0012]),
    rounding: Singles::splat(6e-6),
    thinnest_tail: Singles::splat(THINNEST_TAIL),
};

/// The normal quantile of each lane's high bits, or NaN in too thin a tail.
#[inline(always)]
pub fn normal_quantile(c: &Constants, bits: v128) -> Singles {
    let p = Singles(f32x4_convert_i32x4(v128_xor(bits, i32x4_shr(bits, 31)))) * c.per_bit;
    let r = (p - p * p).sqrt();
    let [d0, d1, d2, d3] = c.denominator;
    let lower = (p - c.half) * polynomial(r, &c.numerator) / polynomial(r, &[d0, d1, d2, d3, c.one]);
    let w = v128_xor(lower.0, v128_and(bits, c.sign_bit.0));
    Singles(v128_or(w, p.below(c.thinnest_tail)))
}

/// The counts, and a mask of those that are certain.
#[inline(always)]
pub fn counts(
    c: &Constants,
    narrower: Narrower,
    means: [Doubles; 2],
    mean: Singles,
    w: Singles,
) -> ([Doubles; 2], v128) {
    let root = mean.sqrt();
    let (s, w2) = (c.one / root, w * w);
    let s2 = s * s;
    // The whole part stays in double precision, so a large mean does not crowd out the fraction.
    let whole = means.map(|mean| Doubles(f64x2_floor(mean.0)));
    let fraction = narrower.narrow([means[0] - whole[0], means[1] - whole[1]]);
    let corrections = s * w * polynomial(w2, &c.order1) + s2 * polynomial(w2, &c.order2);
    let rest = (fraction + polynomial(w2, &c.order0) + corrections) + root * w;
    let error = s * s2 * polynomial(w2 * w2 * w2, &c.truncation) + root * c.rounding;
    let floor = Singles(f32x4_floor(rest.0));
    let off_middle = Singles(v128_andnot((rest - floor - c.half).0, c.sign_bit.0));
    let [low, high] = floor.widen();
    ([whole[0] + low, whole[1] + high], off_middle.below(c.half - error))
}
