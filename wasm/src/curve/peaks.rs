//! Peaks of amplitude 1. `dx` is the distance from the centre.

use super::special::{ln_abs_gamma, ln_beta_with_half};
use super::{floored, not_zero};
use core::f64::consts::{FRAC_PI_2, LN_2, PI, SQRT_2};
use errorfunctions::{ComplexErrorFunctions, RealErrorFunctions};
use libm::{atan, cos, erfc, exp, expm1, log, log1p, pow, tgamma};
use num_complex::Complex64;

const SQRT_TAU: f64 = 2.506_628_274_631_000_7;

fn square(x: f64) -> f64 {
    x * x
}

pub fn gaussian(dx: f64, sigma: f64) -> f64 {
    exp(-square(dx) / floored(2.0 * square(sigma))) / floored(SQRT_TAU * sigma)
}

pub fn lorentzian(dx: f64, sigma: f64) -> f64 {
    1.0 / (1.0 + square(dx / floored(sigma))) / floored(PI * sigma)
}

pub fn split_lorentzian(dx: f64, sigma: f64, sigma_right: f64) -> f64 {
    let (left, right) = (floored(sigma), floored(sigma_right));
    2.0 / (PI * (left + right)) / (1.0 + square(dx / if dx < 0.0 { left } else { right }))
}

pub fn voigt(dx: f64, sigma: f64, gamma: f64) -> f64 {
    (Complex64::new(dx, gamma) / floored(sigma * SQRT_2)).w().re / floored(sigma * SQRT_TAU)
}

/// Both parts have the same full width at half maximum, 2 sigma.
pub fn pseudo_voigt(dx: f64, sigma: f64, fraction: f64) -> f64 {
    (1.0 - fraction) * gaussian(dx, sigma / (2.0 * LN_2).sqrt()) + fraction * lorentzian(dx, sigma)
}

/// The factor 1 + erf(skew dx / (sigma sqrt 2)).
pub fn skewing(dx: f64, sigma: f64, skew: f64) -> f64 {
    erfc(-skew * dx / floored(SQRT_2 * sigma))
}

pub fn exponential_gaussian(dx: f64, sigma: f64, gamma: f64) -> f64 {
    let shift = gamma * square(sigma);
    let width = floored(SQRT_2 * sigma);
    let t = (shift - dx) / width;
    // On the rising side the exponential overflows while erfc underflows, so they are taken together.
    let product = if t > 0.0 {
        exp(-square(dx / width)) * RealErrorFunctions::erfcx(t)
    } else {
        exp(gamma * (shift / 2.0 - dx)) * erfc(t)
    };
    gamma / 2.0 * product
}

pub fn moffat(dx: f64, sigma: f64, beta: f64) -> f64 {
    pow(1.0 + square(dx / floored(sigma)), -beta)
}

pub fn pearson7(dx: f64, sigma: f64, exponent: f64) -> f64 {
    let m = floored(exponent);
    tgamma(m) / (PI.sqrt() * tgamma(m - 0.5)) * moffat(dx, sigma, m) / floored(sigma)
}

pub fn pearson4(dx: f64, sigma: f64, m: f64, skew: f64) -> f64 {
    let z = dx / floored(sigma);
    let ln_scale = 2.0 * (ln_abs_gamma(m, skew / 2.0) - ln_abs_gamma(m, 0.0)) - ln_beta_with_half(m - 0.5);
    exp(ln_scale - m * log1p(square(z)) - skew * atan(z)) / floored(sigma)
}

/// lmfit's sigma is the number of degrees of freedom.
pub fn students_t(dx: f64, sigma: f64) -> f64 {
    let power = (sigma + 1.0) / 2.0;
    let scale = tgamma(power) / floored((sigma * PI).sqrt() * tgamma(floored(sigma / 2.0)));
    scale * pow(1.0 + square(dx) / floored(sigma), -power)
}

pub fn breit_wigner(dx: f64, sigma: f64, q: f64) -> f64 {
    square(q * sigma / 2.0 + dx) / (square(sigma / 2.0) + square(dx))
}

pub fn lognormal(x: f64, center: f64, sigma: f64) -> f64 {
    gaussian(log(floored(x)) - center, sigma) / floored(x)
}

pub fn damped_oscillator(x: f64, center: f64, sigma: f64) -> f64 {
    let ratio = x / floored(center.abs());
    1.0 / (square(1.0 - square(ratio)) + square(2.0 * sigma * ratio)).sqrt()
}

pub fn damped_harmonic_oscillator(x: f64, center: f64, sigma: f64, gamma: f64) -> f64 {
    let lorentzians = if x.abs() <= 1e-8 {
        4.0 * gamma * center / square(square(center) + square(sigma))
    } else {
        let difference = 4.0 * x * center / (square(x - center) + square(sigma)) / (square(x + center) + square(sigma));
        difference / not_zero(-expm1(-x / floored(gamma)))
    };
    sigma / PI * lorentzians
}

pub fn doniach(dx: f64, sigma: f64, gamma: f64) -> f64 {
    let z = dx / floored(sigma);
    let power = 1.0 - gamma;
    cos(FRAC_PI_2 * gamma + power * atan(z)) / pow(1.0 + square(z), power / 2.0) / floored(pow(sigma, power))
}
