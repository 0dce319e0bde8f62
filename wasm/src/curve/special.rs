//! The special functions that neither `libm` nor `errorfunctions` has.

use core::f64::consts::{PI, TAU};
use libm::{atan2, lgamma, log};
use num_complex::Complex64;

/// B(2n) / (2n (2n - 1)) of Stirling's series, DLMF 5.11.1.
const STIRLING: [f64; 6] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];
/// From here on those terms leave an error below 1e-16.
const STIRLING_FROM: f64 = 12.0;

/// ln |Gamma(x + iy)| for x > 0.
pub fn ln_abs_gamma(mut x: f64, y: f64) -> f64 {
    let mut shifted_by = 1.0;
    while x < STIRLING_FROM {
        shifted_by *= x * x + y * y;
        x += 1.0;
    }
    let inverse = Complex64::new(x, y).inv();
    let series = STIRLING.iter().rev().fold(Complex64::ZERO, |sum, c| sum * inverse * inverse + c) * inverse;
    (x - 0.5) * log(x * x + y * y) / 2.0 - y * atan2(y, x) - x + log(TAU / shifted_by) / 2.0 + series.re
}

/// ln B(a, 1/2).
pub fn ln_beta_with_half(a: f64) -> f64 {
    lgamma(a) + log(PI) / 2.0 - lgamma(a + 0.5)
}
