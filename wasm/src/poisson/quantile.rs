//! The Poisson quantile of one value, in double precision.

use crate::normal;
use crate::polynomial::polynomial;
use crate::random::Tail;

/// Below this mean, adding up the distribution from zero is quickest.
const SMALL_MEAN: f64 = 16.0;
/// A sum from zero is good to 1e-15 of 1, so it cannot resolve an upper tail much thinner than this.
const THIN_TAIL: f64 = 1e-4;
/// Above this mean, the expansion is closer to the truth than a sum of doubles is.
const HUGE_MEAN: f64 = 1e6;

/// A mean that is not positive, or is NaN, gives 0.
pub fn quantile(mean: f64, u: Tail) -> f64 {
    if mean >= SMALL_MEAN {
        from_expansion(mean, u)
    } else if mean > 0.0 {
        if u.upper && u.probability < THIN_TAIL { walk(mean, u, mean.floor()) } else { sum_from_zero(mean, u) }
    } else {
        0.0
    }
}

fn sum_from_zero(mean: f64, u: Tail) -> f64 {
    let mut term = libm::exp(-mean);
    let mut left = f64::from(u8::from(u.upper)) - u.sign() * u.probability - term;
    let mut k = 0.0;
    while left > 0.0 {
        k += 1.0;
        term *= mean / k;
        left -= term;
    }
    k
}

fn from_expansion(mean: f64, u: Tail) -> f64 {
    if mean == f64::INFINITY {
        return mean;
    }
    let w = normal::quantile(u);
    let (excess, error) = expansion(mean, w);
    // The whole part of the mean is added last, to keep the fraction's digits however large the mean is.
    let whole = mean.floor();
    let rest = mean - whole + excess;
    let guess = whole + rest.floor();
    let certain = w * w < mean && (rest - error).floor() == (rest + error).floor();
    if certain || mean > HUGE_MEAN { guess } else { walk(mean, u, guess.max(0.0)) }
}

/// The continuous quantile, whose floor is the count, less the mean; and a bound on its error while w^2 < mean.
///
/// w is the normal quantile of u. The series is Q_N3 of Giles, "Algorithm 955", ACM TOMS 42 (2016) 7. The bound follows
/// the first term left out, and the tests check it at the steps of the exact distribution.
pub(super) fn expansion(mean: f64, w: f64) -> (f64, f64) {
    let root = mean.sqrt();
    let (s, w2) = (1.0 / root, w * w);
    let terms = [
        1.0 / 3.0 + w2 * (1.0 / 6.0),
        -w * (1.0 / 36.0 + w2 * (1.0 / 72.0)),
        polynomial(w2, &[-8.0 / 405.0, 7.0 / 810.0, 1.0 / 270.0]),
    ];
    let error = s * s * s * (0.03 + 0.006 * w2 * w2 * w.abs());
    (root * w + polynomial(s, &terms), error)
}

/// Steps from a guess to the quantile. Each step sums its tail afresh, since subtracting terms would lose a thin one.
fn walk(mean: f64, u: Tail, mut k: f64) -> f64 {
    let reaches = |k| if u.upper { above(mean, k) <= u.probability } else { at_most(mean, k) >= u.probability };
    if reaches(k) {
        while k > 0.0 && reaches(k - 1.0) {
            k -= 1.0;
        }
    } else {
        k += 1.0;
        while !reaches(k) {
            k += 1.0;
        }
    }
    k
}

/// P(X = k).
fn mass(mean: f64, k: f64) -> f64 {
    libm::exp(k * libm::log(mean) - mean - libm::lgamma(k + 1.0))
}

/// P(X <= k).
fn at_most(mean: f64, mut k: f64) -> f64 {
    let (mut term, mut sum) = (mass(mean, k), 0.0);
    while term > sum * f64::EPSILON {
        sum += term;
        term *= k / mean;
        k -= 1.0;
    }
    sum
}

/// P(X > k).
fn above(mean: f64, mut k: f64) -> f64 {
    k += 1.0;
    let (mut term, mut sum) = (mass(mean, k), 0.0);
    while term > sum * f64::EPSILON {
        sum += term;
        k += 1.0;
        term *= mean / k;
    }
    sum
}
