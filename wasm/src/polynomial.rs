use core::ops::{Add, Mul};

/// Horner's rule, for numbers and for SIMD vectors. The constant term comes first.
#[inline(always)]
pub fn polynomial<T: Copy + Add<Output = T> + Mul<Output = T>>(x: T, coefficients: &[T]) -> T {
    let (&leading, rest) = coefficients.split_last().expect("a polynomial has a coefficient");
    rest.iter().rev().fold(leading, |sum, &c| sum * x + c)
}
