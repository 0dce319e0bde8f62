//! Horner's rule. Coefficients come constant term first, and there is at least one.

#[inline(always)]
pub fn polynomial(x: f64, coefficients: &[f64]) -> f64 {
    coefficients.iter().rev().copied().reduce(|sum, c| sum * x + c).unwrap_or(0.0)
}
